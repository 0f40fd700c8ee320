"""Runs generated C on simulated AVRs, where its tables must stay in flash."""

import re
import subprocess
import tempfile
from pathlib import Path

from problems import C_FLAGS, HERE, HSCC, SYMBOLIC, run

TOO_LARGE = Path("tests/cases/code/avr_table.hsc")
# The second needs far addresses.
CHIPS = ("atmega328p", "atmega2560")


def generate(model: Path, folder: Path, *flags: str) -> Path:
    run(HSCC, "build", model, "-o", folder, "--emit", "c", *flags)
    (source,) = folder.glob("*.c")
    return source


def walks_as_on_a_pc(model: Path, *flags: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        source = generate(model, Path(name), *flags)
        header, compiled, program = (source.with_suffix(suffix) for suffix in (".h", ".o", ".elf"))
        prefix = source.stem.removesuffix("_controller")
        walk = [f"-DPREFIX={prefix}", f"-DCOUNT={prefix.upper()}_EVENT_COUNT", "-include", header, HERE / "walk.c"]
        run("gcc", *walk, source, "-o", program)
        expected = run(program).strip()
        for chip in CHIPS:
            for level in "-O0", "-Os":
                run("avr-gcc", f"-mmcu={chip}", *C_FLAGS, level, "-c", source, "-o", compiled)
                in_ram = re.findall(r"^\.(?:data|rodata|bss)\S* +[1-9].*", run("avr-size", "-A", compiled), re.M)
                assert not in_ram, f"{model.name} on {chip} with {level}: {in_ram}"
            run("avr-gcc", f"-mmcu={chip}", "-std=c99", "-Os", *walk, compiled, "-o", program)
            (address,) = re.findall(r"(\w+) \w NEXT_STATE", run("avr-nm", program))
            assert (int(address, 16) > 0xFFFF) == (chip == "atmega2560")
            simulator = ["simavr", "-m", chip, "-f", "16000000", str(program)]
            done = subprocess.run(simulator, capture_output=True, text=True, timeout=120, check=True)
            assert expected in done.stdout + done.stderr, f"{model.name} on {chip}: {done}, but a PC has {expected}"
        print(f"{' '.join([model.name, *flags])}: no RAM, and the {expected} of a PC")


def is_refused(states: int, chip: str, message: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        model, text = Path(name, "store.hsc"), TOO_LARGE.read_text(encoding="utf-8")
        model.write_text(text.replace("3000", str(states)).replace("2999", str(states - 1)), encoding="utf-8")
        source = generate(model, Path(name), "--engine", "explicit")
        command = ["avr-gcc", f"-mmcu={chip}", "-std=c99", "-fsyntax-only", str(source)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        first = next(line for line in done.stderr.splitlines() if "error" in line)
        assert done.returncode != 0 and re.search(message, first), done.stderr
        print(f"{states} states on {chip}: {first.split('#error ')[1]}")


if __name__ == "__main__":
    walks_as_on_a_pc(Path("examples/small_factory.hsc"))
    walks_as_on_a_pc(HERE / "models/long_count.hsc")
    walks_as_on_a_pc(HERE / "models/arithmetic.hsc", *SYMBOLIC)
    walks_as_on_a_pc(HERE / "models/hidden_wear.hsc", *SYMBOLIC)
    is_refused(3000, "atmega2560", r"hscc: the table NEXT_STATE takes \d+ bytes")
    is_refused(500, "atmega88", r"hscc: the tables take \d+ bytes")

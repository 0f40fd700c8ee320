"""The size and speed of a generated C controller, in CPU time.

python3 benches/generated_code.py [MODEL [FLAG...]]

The default model is ESCET's bridge, from ../shared.
"""

import re
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from process import HSCC, ROOT

BRIDGE = ROOT.parent / "shared/peers/escet/benchmarks/bridge/requirements.cif"
STRICT = "-std=c99 -Wall -Wextra -pedantic -Werror -Wconversion -Wshadow -O2".split()


def output(*command: str | Path) -> str:
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        output(HSCC, "build", *(sys.argv[1:] or [str(BRIDGE)]), "-o", folder, "--emit", "c")
        (source,) = folder.glob("*.c")
        header, compiled, program = source.with_suffix(".h"), folder / "controller.o", folder / "decisions"
        before = cpu_seconds()
        output("gcc", *STRICT, "-c", source, "-o", compiled)
        compiling = cpu_seconds() - before
        size = int(output("size", compiled).splitlines()[1].split()[3])

        count = len(re.findall(r"_EV_\w+, ", header.read_text(encoding="utf-8")))
        names = [f"-DPREFIX={source.stem.removesuffix('_controller')}", f"-DCOUNT={count}", "-include", str(header)]
        output("gcc", "-O2", *names, ROOT / "benches/decisions.c", compiled, "-o", program)
        state, enabled, observe = output(program).split()
        print(f"events            {count}")
        print(f"source            {len(source.read_bytes().splitlines())} lines")
        print(f"strict gcc -O2    {compiling:.1f} s")
        print(f"code and tables   {size / 1000:.0f} kB")
        print(f"state             {state} bytes")
        print(f"one enabled       {enabled} ns")
        print(f"one observe       {observe} ns")


if __name__ == "__main__":
    main()

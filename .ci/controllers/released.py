"""Runs the code that earlier releases wrote beside today's, through their names alone."""

import random
import re
import tempfile
from pathlib import Path

from problems import C_FLAGS, HERE, HSCC, SYMBOLIC, run
from structured_text import FunctionBlock

STORED = Path("tests/released")
BUILDS = [
    ("railroad.hsc",),
    ("airlock.hsc", "--modular"),
    ("small_factory.hsc", "--flat"),
    ("factory.cif",),
    ("waters.wmod",),
    ("words.hsc",),
    *((f"6c80358/{name}.hsc", *SYMBOLIC) for name in ("door", "lift", "press", "tank")),
    ("6c80358/line.hsc", "--modular", *SYMBOLIC),
]


def checksum(source: Path, program: Path) -> str:
    prefix = source.stem.removesuffix("_controller")
    names = [f"-DPREFIX={prefix}", f"-DCOUNT={prefix.upper()}_EVENT_COUNT", "-include", source.with_suffix(".h")]
    run("gcc", *C_FLAGS, *names, HERE / "walk.c", source, "-o", program)
    return run(program)


def compare(model: Path, flags: list[str], folder: Path) -> None:
    run(HSCC, "build", model, "-o", folder, "--emit", "c,st", *flags)
    (stored,) = model.with_suffix("").glob("*.st")
    files = stored, folder / stored.name
    then, now = (FunctionBlock(file.read_text(encoding="utf-8")) for file in files)
    assert (now.no_event, now.events, now.outputs) == (then.no_event, then.events, then.outputs), model
    generator = random.Random(1)
    for step in range(1_000):
        number = generator.randint(0, len(then.events)) if step % 100 < 99 else -1
        assert now.call(number) == then.call(number), f"{model}, step {step}"
    constants = [re.findall(r"\w+_EV_\w+(?=, )", file.with_suffix(".h").read_text(encoding="utf-8")) for file in files]
    assert constants[0] == constants[1] == then.events, model
    # Of 6c80358 the sources are not stored. `program.c` stands for those.
    if stored.with_suffix(".c").exists():
        assert len({checksum(file.with_suffix(".c"), folder / "walk") for file in files}) == 1, model
    print(f"{model}: the stored code and today's give the same answers")


if __name__ == "__main__":
    for file, *options in BUILDS:
        with tempfile.TemporaryDirectory() as name:
            compare(STORED / file, options, Path(name))

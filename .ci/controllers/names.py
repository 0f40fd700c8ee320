"""Compiles code whose file and events are named after its own identifiers, keywords and standard headers."""

import re
import tempfile
from pathlib import Path

from problems import C_FLAGS, HSCC, SYMBOLIC, run
from structured_text import FunctionBlock

KEYWORDS = """auto break case char class const continue default delete do double else enum extern float for goto if
inline int long namespace new operator register restrict return short signed sizeof static struct switch template this
typedef union unsigned void volatile while ACTION AND ARRAY AT BOOL BY CONFIGURATION CONSTANT DINT EN END_IF END_VAR ENO
EXIT FUNCTION_BLOCK INT_TO_DINT MOD NOT OF ON PROGRAM R_TRIG REPEAT RETAIN SEL STEP TASK TIME TO TON TYPE VAR XOR
""".split()
HEADERS = "assert errno inttypes limits math signal stdbool stddef stdint stdio stdlib string time".split()
# With all that code can have: variables, shared values and both kinds of division.
MODEL = """event {0}, zz: controllable;
plant P {{
  var a: -2..2 = 1; var b: -2..2 = -1; initial s;
  state s {{ {0} -> s; zz -> s if b != 0 do a := b / -2, b := a % -2; }}
}}"""


def identifiers(code: str) -> set[str]:
    return set(re.findall(r"\b[A-Za-z_]\w*", re.sub(r'/\*.*?\*/|\(\*.*?\*\)|"[^"\n]*"', "", code, flags=re.DOTALL)))


def generate(folder: Path, file: str, events: set[str]) -> Path:
    """Returns the source, beside which the other files lie."""
    model = folder / f"{file}.hsc"
    model.write_text(MODEL.format(", ".join(f"`{event}`" for event in sorted(events - {"", "zz"}))), encoding="utf-8")
    run(HSCC, "build", model, "-o", folder / file, "--emit", "c,st", *SYMBOLIC)
    (source,) = (folder / file).glob("*.c")
    return source


def main(folder: Path) -> None:
    plain = generate(folder, "zq", {"go"})
    own = identifiers("".join(file.read_text(encoding="utf-8") for file in plain.parent.iterdir()))
    splits = [(word[: at.start()], word[at.end() :]) for word in own for at in re.finditer("_", word)]
    files = {start.lower() for start, _ in splits if start.strip("_")} | {"int", "end", "var", "stdint", "NULL", "sig"}
    ends = {end.lower() for _, end in splits}
    includes = folder / "includes.h"
    includes.write_text("".join(f"#include <{header}.h>\n" for header in HEADERS), encoding="utf-8")
    standard = identifiers(run("gcc", "-std=c99", "-E", "-P", "-dD", includes))
    everything = ends | own | {word for word in standard if not word.startswith("_")} | set(KEYWORDS)

    sources = [generate(folder, file, ends) for file in sorted(files)] + [generate(folder, "all", everything)]
    run("gcc", *C_FLAGS, "-fsyntax-only", "-include", includes, *sources)
    run("avr-gcc", "-mmcu=atmega2560", *C_FLAGS, "-fsyntax-only", *sources)
    headers = [source.with_suffix(".h") for source in sources]
    run("g++", "-Wall", "-Wextra", "-pedantic", "-Werror", "-fsyntax-only", "-x", "c++", *headers)
    for source in sources:
        # It checks that the identifiers are legal and distinct.
        block = FunctionBlock(source.with_suffix(".st").read_text(encoding="utf-8"), use_full_names=True)
        assert set(block.call(0)) == {"1"}, source
    print(f"{len(files)} file names with {len(ends)} events each, and {len(everything)} events in one file, compile")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))

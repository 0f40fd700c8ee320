"""Every CIF file of ../shared/peers is read, and none is taken for one that ESCET would refuse."""

import re
import tempfile
from pathlib import Path

from common import CORPUS, expect, finish, hscc

# Its controllable `c2` has several outcomes, which ESCET's synthesis refuses too.
REFUSED = {"to_supremica/data.cif": ["nondeterminism"]}


def imports(path: Path) -> set[Path]:
    statements = re.findall(r"^import ([^;]*);", path.read_text(encoding="utf-8"), re.MULTILINE)
    return {path.parent / name for name in re.findall(r'"([^"]*)"', " ".join(statements))}


def main() -> None:
    peers = CORPUS.parent / "peers" / "escet"
    files = set(peers.rglob("*.cif"))
    models = sorted(files.difference(*map(imports, files)))
    expect("there are models", len(models) > 157, True)
    with tempfile.TemporaryDirectory() as folder:
        for model in models:
            name, done = model.relative_to(peers).as_posix(), hscc("convert", model, Path(folder, "model.hsc"))
            codes = re.findall(r"^(?:error|note(?=\[irregular-file))\[([\w-]+)\]", done.stderr, re.MULTILINE)
            expect(name, (done.returncode, codes), (int(name in REFUSED), REFUSED.get(name, [])))
    finish(f"{len(models)} models in {len(files)} files")


main()

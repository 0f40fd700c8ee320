"""ESCET's benchmarks keep their closed loop in each format, and so do their supervisors of guards."""

import csv
import tempfile
from pathlib import Path

from common import CORPUS, expect, finish, hscc, report, succeed

SHARED = CORPUS.parent
SYMBOLIC = ("--flat", "--engine", "symbolic")

# These take seconds each, and have no construct that the others lack.
SLOW = ("lithography_init", "sudoku", "wafer_scanner")


def states(model: Path) -> int:
    found = report("check", model, *SYMBOLIC)
    errors = [d["message"] for d in found["diagnostics"] if d["severity"] == "error"]
    expect(f"the errors of {model}", errors, [])
    return 0 if errors else int(found["supervisors"][0]["sizes"]["closed_loop"]["states"])


def check_conversions(model: Path, wanted: int, folder: Path) -> None:
    for extension in ("hsc", "cif", "wmod"):
        converted = folder / f"model.{extension}"
        done = hscc("convert", model, converted)
        expect(f"converting {model} to .{extension}", done.returncode, 0)
        # Written as ordinary events, the start events add the states before the start.
        if "start events are written" not in done.stderr:
            expect(f"{model} as .{extension}", states(converted), wanted)


def check_guards(model: Path, folder: Path) -> None:
    succeed("build", model, *SYMBOLIC, "--emit", "hsc,json,cif", "-o", folder)
    expect(f"the guards of {model} are formatted", hscc("fmt", "--check", folder / "Main.hsc").returncode, 0)
    for name in ("Main.hsc", "Main.json", "Main.cif"):
        root = folder / "both.hsc"
        root.write_text(f'import "{model}";\nimport controller Built from "{name}";\n', encoding="utf-8")
        found = report("verify", root, "--engine", "symbolic")["verification"]
        for key in ("controllable", "safe", "nonblocking", "maximally_permissive"):
            expect(f"{model} with {name} is {key}", found[key]["verdict"], "holds")


def main() -> None:
    with open(SHARED / "peers" / "answers.tsv", encoding="utf-8") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["set"] == "benchmarks"]
    rows = [row for row in rows if not any(name in row["path"] for name in SLOW)]
    expect("there are benchmarks", len(rows) >= 18, True)
    with tempfile.TemporaryDirectory() as folder:
        for row in rows:
            check_conversions(SHARED / row["path"], int(row["states"]), Path(folder))
            check_guards(SHARED / row["path"], Path(folder))
    finish(f"{len(rows)} benchmarks")


main()

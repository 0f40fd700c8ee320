"""A clean release build beside that of an earlier commit, and the speed of both programs.

    python3 benches/build_time.py 6c80358
    python3 benches/build_time.py --programs OLD NEW    # compares two programs that are built already

It builds the files that git tracks, as they are in the working tree. Let nothing else run meanwhile.
"""

import argparse
import csv
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from process import FAMILIES, ROOT, SHARED, Measured, measure

HOUR = 3600
ANSWERS = SHARED / "peers" / "answers.tsv"
# Each family with its size and its flags.
OWN = [
    ("philosophers", 11, "--flat --engine explicit"),
    ("transfer_line", 4, "--flat --engine explicit"),
    ("stations", 12, "--engine explicit"),
    ("stations", 1000, "--modular --emit c"),
    ("transfer_line", 300, "--modular --emit c"),
    ("philosophers", 200, "--engine symbolic"),
    ("worn_line", 10, "--engine symbolic"),
]
# Each program runs at least this often on a benchmark, and for at least this many seconds in all.
RUNS, SECONDS = 3, 0.5


def git(*arguments: str) -> str:
    return subprocess.run(["git", *arguments], cwd=ROOT, check=True, capture_output=True, text=True).stdout.strip()


def clean_build(commit: str, folder: Path) -> Measured:
    folder.mkdir()
    git("archive", "--output", str(folder / "source.tar"), commit)
    subprocess.run(["tar", "xf", "source.tar"], cwd=folder, check=True)
    flags: list[str | Path] = ["--quiet", "--locked", "--manifest-path", folder / "Cargo.toml"]
    subprocess.run(["cargo", "fetch", *flags], check=True)
    build = measure(["cargo", "build", "--release", "--target-dir", folder / "target", *flags], HOUR)
    if not build.succeeded:
        sys.exit(f"{commit} does not build")
    return build


def compare_builds(commit: str, scratch: Path) -> list[Path]:
    old = clean_build(commit, scratch / "old")
    # This makes a commit of the working tree, and changes neither it nor any branch.
    new = clean_build(git("stash", "create") or "HEAD", scratch / "new")
    print(f"| Clean release build | {commit} | Now | Ratio |\n|---|--:|--:|--:|")
    for name, then, now in [("Wall time", old.seconds, new.seconds), ("CPU time", old.cpu_seconds, new.cpu_seconds)]:
        print(f"| {name} | {then:.0f} s | {now:.0f} s | {now / then:.2f} |")
    print(flush=True)
    return [scratch / side / "target" / "release" / "hscc" for side in ("old", "new")]


def benchmarks() -> Iterator[tuple[str, list[str]]]:
    for family, size, flags in OWN:
        yield f"`{family}` N={size} `{flags}`", [str(FAMILIES / f"{family}.hsc"), f"-DN={size}", *flags.split()]
    if ANSWERS.exists():
        yield "MRI study", [str(SHARED / "models" / "mri" / "case_study.hsc")]
        with ANSWERS.open() as table:
            paths = [row["path"] for row in csv.DictReader(table, delimiter="\t") if row["set"] == "benchmarks"]
        for path in map(Path, paths):
            yield f"`{path.parent.name}/{path.stem}`", [str(SHARED / path), "--engine", "symbolic"]


def compare_programs(programs: list[Path], scratch: Path) -> None:
    """The two take turns, and the least CPU time of each counts."""
    print("| Benchmark | Before | Now | Ratio |\n|---|--:|--:|--:|")
    ratios: list[float] = []
    for name, arguments in benchmarks():
        times: list[list[float]] = [[], []]
        output = scratch / f"out{len(ratios)}"
        while len(times[0]) < RUNS or sum(times[0]) < SECONDS:
            for program, own in zip(programs, times, strict=True):
                run = measure([program, "build", *arguments, "--output", output, "--format", "json"], HOUR)
                if not run.succeeded:
                    sys.exit(f"{program} fails on {name}")
                own.append(run.cpu_seconds)
        then, now = map(min, times)
        ratios.append(now / then)
        print(f"| {name} | {then * 1000:.0f} ms | {now * 1000:.0f} ms | {ratios[-1]:.2f} |", flush=True)
    print(f"| Geometric mean | | | {statistics.geometric_mean(ratios):.2f} |\n| Worst | | | {max(ratios):.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    baseline = parser.add_mutually_exclusive_group(required=True)
    baseline.add_argument("commit", nargs="?")
    baseline.add_argument("--programs", type=Path, nargs=2, metavar=("OLD", "NEW"))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        compare_programs(arguments.programs or compare_builds(arguments.commit, scratch), scratch)


if __name__ == "__main__":
    main()

"""The symbolic engine beside ESCET's data-based synthesis, and on our own families.

    cargo build --release && python3 benches/versus_escet.py [--escet path/to/cifdatasynth]

Without `--escet`, ESCET's times are those recorded in `../shared/peers/answers.tsv`. Without that
folder, only our own families are measured.
"""

import argparse
import csv
import math
import statistics
import sys
import tempfile
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from process import FAMILIES, HSCC, SHARED, Measured, measure

ANSWERS = SHARED / "peers" / "answers.tsv"
SIZES = [("philosophers", 1000), ("transfer_line", 200), ("worn_line", 10), ("worn_line", 20), ("worn_line", 30)]
MINUTE = 60
ESCET_LIMIT = 600


def build(model: Path, flags: Sequence[str] = ()) -> Measured:
    with tempfile.TemporaryDirectory() as out:
        # A supervisor in CIF sees every event.
        form = "hsc" if model.stem == "worn_line" else "cif"
        command = ["build", str(model), "--engine", "symbolic", "--emit", form, "--output", out, "--format", "json"]
        return measure([HSCC, *command, *flags], MINUTE)


def typical(model: Path, flags: Sequence[str] = ()) -> Measured:
    """The median of five runs, or one run if it takes over a second."""
    runs = [build(model, flags)]
    if not runs[0].succeeded:
        sys.exit(f"failed: {model} {' '.join(flags)}")
    if runs[0].cpu_seconds < 1:
        runs += [build(model, flags) for _ in range(4)]
    return sorted(runs, key=lambda run: run.cpu_seconds)[len(runs) // 2]


def states(run: Measured) -> str:
    return str(run.report()["supervisors"][0]["sizes"]["closed_loop"]["states"])


def rounded(count: str) -> str:
    if len(count) <= 7:
        return f"{int(count):,}"
    digits, power = f"{Decimal(count):.1e}".split("e+")
    return f"{digits}·10" + power.translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))


def escet_seconds(program: Path, model: Path) -> float:
    """The better of its default and its forward mode. A run that is cut off counts as the limit."""
    times: list[float] = []
    for flags in ([], ["--forward-reach=true"]):
        with tempfile.TemporaryDirectory() as out:
            run = measure([program, model, f"--output-file={out}/supervisor.cif", *flags], ESCET_LIMIT)
        if not run.succeeded and run.seconds < ESCET_LIMIT:
            sys.exit(f"{program} failed on {model}")
        times.append(run.cpu_seconds if run.succeeded else ESCET_LIMIT)
    return min(times)


def benchmarks(escet: Path | None) -> None:
    baseline = "measured in this run" if escet else "as recorded"
    print(f"| Benchmark | Closed loop | hscc | Memory | ESCET, {baseline} | Ratio |\n|---|--:|--:|--:|--:|--:|")
    with ANSWERS.open() as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["set"] == "benchmarks"]
    ratios: list[float] = []
    for row in rows:
        model = SHARED / row["path"]
        run = typical(model)
        if states(run) != row["states"]:
            sys.exit(f"{model}: {states(run)} states, and ESCET has {row['states']}")
        theirs = escet_seconds(escet, model) if escet else float(row["escet_cpu_seconds"])
        ratios.append(theirs / run.cpu_seconds)
        name = model.parent.name if model.stem in ("mri", "requirements", "System") else model.stem
        print(
            f"| `{name}` | {rounded(row['states'])} | {run.cpu_seconds * 1000:.0f} ms | {run.megabytes:.0f} MB "
            f"| {theirs:.1f} s | {math.floor(ratios[-1])} |",
            flush=True,
        )
    print(f"| Geometric mean | | | | | **{math.floor(statistics.geometric_mean(ratios))}** |\n")


def print_size(family: str, n: int, run: Measured) -> None:
    cost = f"{run.cpu_seconds:.2f} s | {run.megabytes:.0f} MB"
    print(f"| `{family}` N={n} | {rounded(states(run))} | {cost} |", flush=True)


def families() -> None:
    print("| Model | Closed loop | Time | Memory |\n|---|--:|--:|--:|")
    for family, n in SIZES:
        run = typical(FAMILIES / f"{family}.hsc", ["-D", f"N={n}"])
        if family == "philosophers" and states(run) != str(3**n - 2):
            sys.exit("the philosophers' closed loop is wrong")
        print_size(family, n, run)


def largest_worn_line() -> None:
    """In steps of ten. After a run of 40 s the next would take over a minute, and is not tried."""
    for n in range(40, 1000, 10):
        run = build(FAMILIES / "worn_line.hsc", ["-D", f"N={n}"])
        if not run.succeeded:
            print(f"\n`worn_line` N={n} does not finish within a minute and the default limit.")
            return
        print_size("worn_line", n, run)
        if run.seconds > MINUTE * 2 / 3:
            return


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--escet", type=Path, help="the path of ESCET's cifdatasynth")
    arguments = parser.parse_args()
    if ANSWERS.exists():
        benchmarks(arguments.escet)
    else:
        print(f"There is no {ANSWERS}, so ESCET's benchmarks are left out.\n")
    families()
    largest_worn_line()


if __name__ == "__main__":
    main()

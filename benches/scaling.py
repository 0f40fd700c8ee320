"""How hscc scales: cost for each transition as models grow, and how far `--modular` reaches.

    cargo build --release && python3 benches/scaling.py [--reach]
"""

import sys
import tempfile

from process import FAMILIES, HSCC, Measured, measure, median_run

SERIES = [
    ("philosophers", ["--flat"], [10, 12, 14]),
    ("transfer_line", ["--flat"], [4, 5]),
    ("stations", [], [10, 12, 14]),
]
MINUTE = 60


def command(verb: str, family: str, n: int, flags: list[str]) -> list[str]:
    return [str(HSCC), verb, str(FAMILIES / f"{family}.hsc"), "-D", f"N={n}", "--format", "json", *flags]


def cost_per_transition() -> None:
    print("| Model | Transitions | Time | Memory | ns each | Bytes each |\n|---|--:|--:|--:|--:|--:|")
    for family, flags, sizes in SERIES:
        for n in sizes:
            run = median_run(command("check", family, n, flags), runs=3)
            count = run.report()["supervisors"][0]["sizes"]["supervisor"]["transitions"]
            print(
                f"| `{' '.join([family, *flags])}` N={n} | {count:,} | {run.seconds:.2f} s | {run.megabytes:.0f} MB "
                f"| {run.seconds * 1e9 / count:.0f} | {run.megabytes * 2**20 / count:.0f} |",
                flush=True,
            )


def reach(family: str, first: int) -> None:
    """Doubles N until a run fails or takes a minute, then halves the gap twice."""
    best: tuple[int, Measured] | None = None
    low, high, halvings = 0, 0, 0
    while halvings < 2:
        halvings += bool(high)
        n = (low + high) // 2 if high else max(2 * low, first)
        with tempfile.TemporaryDirectory() as folder:
            run = measure(command("build", family, n, ["--modular", "-o", folder]), MINUTE)
        if run.succeeded:
            low, best = n, (n, run)
        else:
            high = n
    result = f"{best[0]:,} | {best[1].seconds:.1f} s | {best[1].megabytes:.0f} MB" if best else "none | |"
    print(f"| `{family}` | {result} | {high:,} |", flush=True)


if __name__ == "__main__":
    if "--reach" in sys.argv:
        print("| Family | Largest N found | Time | Memory | Fails at |\n|---|--:|--:|--:|--:|")
        for name, first in (("stations", 10_000), ("transfer_line", 5000), ("philosophers", 8)):
            reach(name, first)
    else:
        cost_per_transition()

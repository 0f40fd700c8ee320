"""hscc beside libFAUDES on the same problems: checks that the results are equal, prints the ratios.

    pip install faudes==2.34.5 && cargo build --release && python3 benches/versus_faudes.py
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import faudes
from process import FAMILIES, HSCC, SHARED, measure, median_run

PROBLEMS = {
    "MRI study": ("mri/case_study.hsc", [], []),
    "MRI monolithic": ("mri/table.hsc", [], ["--flat"]),
    "philosophers N=9": ("philosophers.hsc", ["-D", "N=9"], ["--flat"]),
    "stations N=4": ("stations.hsc", ["-D", "N=4"], ["--flat"]),
    "transfer_line N=4": ("transfer_line.hsc", ["-D", "N=4"], ["--flat"]),
}
JOB = [sys.executable, str(Path(__file__).with_name("faudes_job.py"))]


def job_for(model: Path, defines: list[str], report: Any, folder: Path) -> list[Any]:
    """Each supervisor's problem, with every plant and spec as a file of its own."""

    def converted(name: str) -> str:
        path = folder / f"part-{name}.gen"
        subprocess.run([HSCC, "convert", model, path, "--only", name, *defines], check=True, capture_output=True)
        return str(path)

    def problem(entry: Any) -> Any:
        ours = faudes.System(entry["files"][0])
        return {
            "plants": [converted(name) for name in entry["plants"]],
            "specs": [converted(name) for name in entry["specs"]],
            "high": entry["high"],
            "observable": entry["observable"],
            "controllable": [name for name in entry["high"] if ours.Controllable(name)],
            "ours": entry["files"][0],
            "result": str(folder / f"theirs-{entry['name']}.gen"),
        }

    return [problem(entry) for entry in report["supervisors"]]


def compare(name: str, limit: float, baseline: float, folder: Path) -> tuple[float, float]:
    file, defines, flags = PROBLEMS[name]
    model = (SHARED / "models" if file.startswith("mri/") else FAMILIES) / file
    ours = median_run([HSCC, "build", model, *defines, *flags, "-o", folder, "--emit", "gen", "--format", "json"])
    job = job_for(model, defines, ours.report(), folder)
    (folder / "job.json").write_text(json.dumps(job))
    theirs = measure([*JOB, folder / "job.json"], limit)
    for problem in job:
        if not Path(problem["result"]).exists():
            sys.exit(f"{name}: libFAUDES had no result to compare within {limit} s")
        if not faudes.LanguageEquality(faudes.Generator(problem["ours"]), faudes.Generator(problem["result"])):
            sys.exit(f"{name}: the supervisors differ")
    # Past the limit, what it had used so far is a lower bound.
    seconds = float(theirs.output.split()[-1]) if theirs.succeeded else theirs.seconds
    mark = "" if theirs.succeeded else ">"
    megabytes = theirs.megabytes - baseline
    ratios = seconds / ours.seconds, megabytes / ours.megabytes
    print(
        f"| {name} | {ours.seconds:.3f} s | {mark}{seconds:.1f} s | {mark}{ratios[0]:.0f} "
        f"| {ours.megabytes:.0f} MB | {megabytes:.0f} MB | {ratios[1]:.1f} |",
        flush=True,
    )
    return ratios


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--limit", type=float, default=180, help="seconds that libFAUDES gets for one problem")
    limit = parser.parse_args().limit
    baseline = measure([sys.executable, "-c", "import faudes, json, pathlib"], limit).megabytes
    print("| Problem | hscc | libFAUDES | Ratio | hscc | libFAUDES | Ratio |\n|---|--:|--:|--:|--:|--:|--:|")
    ratios = []
    for name in PROBLEMS:
        with tempfile.TemporaryDirectory() as folder:
            ratios.append(compare(name, limit, baseline, Path(folder)))
    time, memory = map(geometric_mean, zip(*ratios, strict=True))
    print(f"| Geometric mean | | | {time:.0f} | | | {memory:.1f} |")


if __name__ == "__main__":
    main()

"""Verifies what we emit for ESCET's benchmarks, and the supervisors that Supremica's users stored."""

import csv
import json
import resource
import tempfile
from pathlib import Path
from typing import Any

from common import CORPUS, expect, finish, hscc, report

SHARED = CORPUS.parent
KEYS = ["controllable", "observable", "safe", "nonblocking", "maximally_permissive"]
ALL_HOLD = dict.fromkeys(KEYS, "holds")

# Its one supervisor was made for only one of its specs, as its name says.
UNSAFE = {"TransmittersSynthesis.wmod"}

# How many times as long as synthesis verification may take. The guards of `sudoku` are large and read
# the whole board, which slows every step of the verifier's search and none of synthesis.
USUAL_RATIO = 2
RATIOS = {"sudoku.cif": 6}

# Differences in CPU time below this are noise.
RESOLUTION = 0.01


def verdicts(found: Any) -> dict[str, str]:
    return {key: found["verification"][key]["verdict"] for key in KEYS}


def cpu_seconds(*arguments: object) -> float:
    """The least of three runs, or that of one long run."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    times: list[float] = []
    while len(times) < 3 and sum(times) < 1:
        before = spent()
        expect(f"exit status of {arguments}", hscc(*arguments).returncode, 0)
        times.append(spent() - before)
    return min(times)


def beside(model: Path, supervisor: Path) -> Path:
    both = supervisor.with_name(f"with_{supervisor.suffix[1:]}.hsc")
    both.write_text(f'import "{model}";\nimport controller Built from "{supervisor.name}";\n', encoding="utf-8")
    return both


def loosened(model: Path, supervisor: Path, states: str) -> str:
    """The optimum allows all that it can, so a looser guard is either wrong or changes nothing."""
    content = json.loads(supervisor.read_text(encoding="utf-8"))
    if not content["guards"]:
        return "no guard"
    content["guards"][len(content["guards"]) // 2]["if"] = True
    supervisor.write_text(json.dumps(content), encoding="utf-8")
    found = report("verify", beside(model, supervisor))
    if "violated" in [verdicts(found)[key] for key in KEYS[:-1]]:
        return "refuted"
    expect(f"{model} loosened", (verdicts(found), found["verification"].get("states")), (ALL_HOLD, states))
    return "unchanged"


def benchmark(model: Path, states: str, folder: Path) -> str:
    build = ["build", model, "--engine", "symbolic", "--flat", "-o", folder]
    expect(f"{model} second opinion", report(*build, "--emit", "hsc,json,cif").get("recheck"), "confirmed")
    both = beside(model, folder / "Main.hsc")
    for file in (both, beside(model, folder / "Main.cif")):
        found = report("verify", file)
        expect(f"{model} as {file.name}", (verdicts(found), found["verification"].get("states")), (ALL_HOLD, states))
    synthesis, verification = cpu_seconds(*build, "--emit", "hsc", "--recheck", "never"), cpu_seconds("verify", both)
    ratio = RATIOS.get(model.name, USUAL_RATIO)
    expect(f"{model} verifies in {ratio} times its synthesis", verification <= ratio * synthesis + RESOLUTION, True)
    outcome = loosened(model, folder / "Main.json", states)
    print(f"{model.parent.name}/{model.name}: {synthesis:.3f} s, verified in {verification:.3f} s, loosened: {outcome}")
    return outcome


def stored(module: Path) -> None:
    wanted = ALL_HOLD | ({"safe": "violated", "nonblocking": "unknown"} if module.name in UNSAFE else {})
    for engine in ("explicit", "symbolic"):
        found = report("verify", module, "--engine", engine)
        expect(f"{module.name}, {engine}", verdicts(found), wanted)
        expect(f"{module.name} has controllers", bool(found["verification"].get("controllers")), True)


if __name__ == "__main__":
    with (SHARED / "peers" / "answers.tsv").open(encoding="utf-8") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["set"] == "benchmarks"]
    outcomes = []
    for row in rows:
        with tempfile.TemporaryDirectory() as name:
            outcomes.append(benchmark(SHARED / row["path"], row["states"], Path(name)))
    expect("most loosened guards are refuted", outcomes.count("refuted") > len(rows) / 2, True)
    modules = [it for it in sorted((CORPUS / "wmod").glob("*.wmod")) if b'Kind="SUPERVISOR"' in it.read_bytes()]
    expect("modules with a supervisor", len(modules), 10)
    for module in modules:
        stored(module)
    finish(f"{len(rows)} benchmarks and {len(modules)} modules")

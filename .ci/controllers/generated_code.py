"""Drives the generated C and Structured Text through random runs of the closed loop."""

import re
import tempfile
from concurrent.futures import ProcessPoolExecutor
from itertools import islice
from pathlib import Path

from blark_syntax import syntax_error
from problems import C_FLAGS, HERE, HSCC, SYMBOLIC, build, run
from runs import Step, Visit, simulate, steps, walk_automata
from structured_text import FunctionBlock, numbers, without_comments

STEPS = 20_000
SIMULATED_RUNS = [12] * 25 + [400] * 3
STRUCTURED_TEXT_STEPS = 1_500
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
SHARED = Path("../shared/models")
# Their Structured Text is long and slow to parse, so it is made by one engine only.
SLOW = ("long_count", "paint_cell")
PER_EVENT = r"(?: +\w+,| +may_\w+ : .*| +\w+, \w+: observed_no := \d+;|\w+ := is_enabled\[\d+\];)\n"


class Code:
    """The code in a folder, with its C compiled into driver.c."""

    def __init__(self, folder: Path) -> None:
        (self.source,) = folder.glob("*.c")
        header, self.driver = self.source.with_suffix(".h"), folder / "driver"
        remarks = re.findall(r"_EV_\w+, +/\*(.*)\*/", header.read_text(encoding="utf-8"))
        self.is_needed = ["need not be" not in remark for remark in remarks]
        prefix = self.source.stem.removesuffix("_controller")
        names = [f"-DPREFIX={prefix}", f"-DDRIVER_COUNT={len(remarks)}", "-include", header]
        run("gcc", *C_FLAGS, *SANITIZERS, *names, HERE / "driver.c", self.source, "-o", self.driver)
        run("g++", "-Wall", "-Wextra", "-pedantic", "-Werror", "-fsyntax-only", "-x", "c++", header)
        declared = run(self.driver).splitlines()
        self.is_controllable = [line[0] == "1" for line in declared]
        self.names = [bytes.fromhex(line[1:]).decode() for line in declared]

    def check(self, label: str, visits: list[Visit], events: list[str]) -> None:
        """`events` are its own, as the visits spell them."""
        needed = {event for event, is_needed in zip(events, self.is_needed, strict=True) if is_needed}
        lines = steps(visits, events, needed)
        answers = run(self.driver, stdin=" ".join(str(step.number) for step in lines)).splitlines()[len(events) :]
        for at, (step, answer) in enumerate(zip(lines, answers, strict=True)):
            got = Step(step.number, answer[0] == "1", {n: answer[1 + n] == "1" for n in step.enabled})
            assert got == step, f"{label}, step {at}: the C gives {got}, the closed loop {step}"

        block_file = self.source.with_suffix(".st")
        text = block_file.read_text(encoding="utf-8")
        # blark reads only a few kilobytes a second, so long tables lose their full lines of numbers.
        shortened = re.sub(r"^(?: *-?\d+,){16}\n", "", text, flags=re.MULTILINE)
        # Likewise, of the lines that each event has, a few stand for the rest.
        shortened = re.sub(rf"^((?:{PER_EVENT}){{3}})(?:{PER_EVENT})+", r"\1", shortened, flags=re.MULTILINE)
        assert (error := syntax_error(shortened)) is None, f"{label}: {error}"
        if label == "small_factory.hsc":
            run("blark", "parse", block_file)
            assert syntax_error(text.replace("END_WHILE", "END_IF")) is not None
        assert not re.search(r"\bFOR\b|NOT \(|#-", without_comments(text)), f"{label}: some compilers fail on that"
        block = FunctionBlock(text)
        code = re.sub(r"/\*.*?\*/", "", self.source.read_text(encoding="utf-8"), flags=re.DOTALL)
        tables = {name: numbers(body) for name, body in re.findall(r"_t (\w+)\[\d+\] = \{(.*?)\}", code, re.DOTALL)}
        del tables["CONTROLLABLE"]
        assert len(tables) == 4 and block.tables == tables, f"{label}: the tables differ"
        for at, step in enumerate(lines[:STRUCTURED_TEXT_STEPS]):
            assert block.call(step.number) == answers[at], f"{label}, step {at}: the Structured Text differs"
        # The first call may already report an event.
        first = next(at for at, step in enumerate(lines) if at > 0 and step.accepted)
        assert FunctionBlock(text, use_full_names=True).call(lines[first].number) == answers[first]
        print(f"{label}: {len(lines)} steps agree", flush=True)


def against_automata(model: Path, *flags: str, engine: tuple[str, ...] = ()) -> None:
    """Compares with the unreduced supervisors of the explicit engine, whichever `engine` makes the code."""
    with tempfile.TemporaryDirectory() as name:
        problem = build(model, Path(name), "wmod", *flags)
        run(HSCC, "build", model, "-o", name, "--emit", "c,st", *flags, *engine)
        code = Code(Path(name))
        assert code.is_controllable == [event in problem.controllable for event in problem.observable]
        needed = {event for event, is_needed in zip(code.names, code.is_needed, strict=True) if is_needed}
        assert all(set(entry["observable"]) <= needed for entry in problem.report["supervisors"])
        visits = list(islice(walk_automata(problem), STEPS))
        code.check(" ".join([model.name, *flags, *engine]), visits, problem.observable)


def against_simulator(model: Path, *flags: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        run(HSCC, "build", model, "-o", name, "--emit", "c,st", *flags)
        code = Code(Path(name))
        visits = list(simulate(model, code.names, SIMULATED_RUNS, *flags))
        code.check(" ".join([model.name, *flags]), visits, code.names)


def is_plain(model: Path) -> bool:
    return re.search(r"^\s*(var|input) ", model.read_text(encoding="utf-8"), re.MULTILINE) is None


if __name__ == "__main__":
    own = sorted([*Path("examples").glob("*.hsc"), *HERE.glob("models/*.hsc")])
    plain, with_variables = [it for it in own if is_plain(it)], [it for it in own if not is_plain(it)]
    with ProcessPoolExecutor() as pool:
        jobs = [
            pool.submit(against_automata, SHARED / "mri/case_study.hsc"),
            pool.submit(against_automata, SHARED / "philosophers.hsc", "--modular"),
            pool.submit(against_automata, Path("examples/railroad.hsc"), "--flat"),
            pool.submit(against_simulator, SHARED / "philosophers.hsc", "--modular", *SYMBOLIC),
            pool.submit(against_simulator, HERE / "models/long_variable.hsc", "--engine", "explicit"),
            *(pool.submit(against_automata, model) for model in plain),
            *(pool.submit(against_automata, model, engine=SYMBOLIC) for model in plain if model.stem not in SLOW),
            *(pool.submit(against_simulator, model, *flags) for model in with_variables for flags in [(), SYMBOLIC]),
        ]
        for job in jobs:
            job.result()

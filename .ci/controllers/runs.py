"""Random runs of a closed loop, as lines for driver.c with the answers that they must get."""

import random
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from problems import HSCC, Automaton, Problem, run

RESET = -1
WORD = r"-?[^\W_]+"


@dataclass
class Visit:
    """A state of the closed loop."""

    event: str | None
    """The one that led here, unless the run starts here."""
    possible: set[str]
    allowed: set[str]


@dataclass
class Step:
    """A line for the driver, and what the answer must be."""

    number: int
    accepted: bool
    enabled: dict[int, bool]


class Network:
    def __init__(self, automata: list[Automaton]) -> None:
        self.automata = automata
        self.states = [automaton.initial for automaton in automata]

    def refused(self) -> set[str]:
        parts = zip(self.automata, self.states, strict=True)
        return {event for part, state in parts for event in part.alphabet - part.edges[state].keys()}

    def step(self, event: str) -> None:
        parts = zip(self.automata, self.states, strict=True)
        self.states = [part.edges[state].get(event, state) for part, state in parts]


def walk_automata(problem: Problem) -> Iterator[Visit]:
    """Endless runs of the plants with the unreduced supervisors."""
    generator = random.Random(1)
    events = set().union(*(plant.alphabet for plant in problem.plants))
    while True:
        plant, supervisors, event = Network(problem.plants), Network(problem.supervisors), None
        for _ in range(generator.choice([20, 2_000])):
            possible = events - plant.refused()
            allowed = possible - supervisors.refused()
            assert possible - allowed <= problem.controllable
            yield Visit(event, possible, allowed)
            if not allowed:
                break
            event = generator.choice(sorted(allowed))
            plant.step(event)
            supervisors.step(event)


def event_name(shown: str, names: list[str]) -> str:
    """The simulator shows the start event `start_Tank_level[2]` as `Tank.level=2`."""
    if "=" not in shown:
        return shown
    words = ["start", *re.findall(WORD, shown)]
    (name,) = (name for name in names if re.findall(WORD, name) == words)
    return name


def simulate(model: Path, names: list[str], lengths: list[int], *flags: str) -> Iterator[Visit]:
    """Runs of these lengths in `hscc simulate`, which interprets the model. No name may have a space."""
    script = "reset\n".join("random 1\n" * length for length in lengths)
    statuses = run(HSCC, "simulate", model, *flags, stdin=script).replace("`", "").strip().split("\n\n")
    # At a dead end the same status comes again.
    for heading, same in groupby(statuses, lambda status: status.splitlines()[0]):
        status, event = next(same), re.match(r"after step \d+, (\S+)", heading)
        (listed,) = re.findall(r"^  enabled (.*(?:\n {15}.*)*)", status, re.MULTILINE)
        allowed = set(re.sub(r"\d+\) |\(\w+\)|\bnothing\b", "", listed).split())
        disabled = set(re.findall(r"(\S+)(?: \(\w+\))? is disabled by", status))
        allowed, disabled = ({event_name(it, names) for it in shown} for shown in (allowed, disabled))
        yield Visit(event_name(event[1], names) if event else None, allowed | disabled, allowed)


def steps(visits: list[Visit], events: list[str], needed: set[str]) -> list[Step]:
    """With resets, and now and then a report that cannot be true. `events` are those of the code."""
    generator = random.Random(1)
    numbered = {event: number for number, event in enumerate(events)}
    # Where the code sees every event, it knows what the plant can do, too.
    knows_plant = all(visit.possible <= needed for visit in visits)
    lines = []
    for visit in visits:
        assert visit.possible - visit.allowed <= needed
        decided = (needed if knows_plant else visit.possible) & numbered.keys()
        enabled = {numbered[event]: event in visit.allowed for event in sorted(decided)}
        if visit.event is None:
            lines.append(Step(RESET, True, enabled))
        elif visit.event in needed or (visit.event in numbered and generator.random() < 0.5):
            lines.append(Step(numbered[visit.event], True, enabled))
        else:
            # The decisions before and after an unreported event are both checked.
            lines.append(Step(len(events), False, enabled))
        if generator.random() < 0.1:
            refused = [number for number, is_enabled in enabled.items() if not is_enabled]
            lines.append(Step(generator.choice([*refused, len(events)]), False, enabled))
    return lines

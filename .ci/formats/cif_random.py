"""Random CIF models with data: the closed loop must have as many states as by the definition.

cif_random.py [COUNT [SEED [flags for hscc check]]]
"""

import itertools
import random
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from common import expect, finish, report

# Each automaton `A` has the slots `A` for its location and `A.x`. An input is a slot too.
State = dict[str, int]
VALUES = range(3)
LOCATIONS = range(2)
EVENTS = ["c0", "c1", "u0", "u1"]
CHANNELS = ["c1", "u1"]


@dataclass
class Term:
    text: str
    value: Callable[[State], int]


TRUE = Term("true", lambda _: True)
RECEIVED = Term("?", lambda state: state["?"])


@dataclass
class Edge:
    source: int
    event: str
    guard: Term
    assigned: Term | None
    sent: Term
    target: int


@dataclass
class Automaton:
    name: str
    kind: str
    # For each of its events: `!`, `?`, or nothing where it synchronises.
    uses: dict[str, str]
    monitors: bool
    initial: list[int]
    initial_values: list[int]
    marked: list[int]
    edges: list[Edge] = field(default_factory=list)

    def enabled(self, state: State, event: str) -> list[Edge]:
        here = (edge for edge in self.edges if (edge.source, edge.event) == (state[self.name], event))
        return [edge for edge in here if edge.guard.value(state)]

    def text(self) -> str:
        shared = ", ".join(event for event, use in self.uses.items() if not use)
        lines = [f"{self.kind} {self.name}: alphabet {shared}; {'monitor;' * self.monitors}"]
        lines.append(f"  disc int[0..2] x in {{{', '.join(map(str, self.initial_values))}}};")
        for at in LOCATIONS:
            lines.append(f"  location l{at}: initial {at in self.initial}; marked {at in self.marked};")
            for edge in (edge for edge in self.edges if edge.source == at):
                use = f"!{edge.sent.text}" if self.uses[edge.event] == "!" else self.uses[edge.event]
                update = f"do x := {edge.assigned.text}" if edge.assigned else ""
                lines.append(f"    edge {edge.event}{use} when {edge.guard.text} {update} goto l{edge.target};")
        return "\n".join([*lines, "end"]).replace("True", "true").replace("False", "false")


@dataclass
class Model:
    automata: list[Automaton]
    inputs: list[str]
    channels: list[str]
    # By the words before the predicate, such as `plant`, `marked` or `requirement c0 needs`.
    predicates: dict[str, Term]

    def text(self) -> str:
        lines = [f"{'un' * (e[0] == 'u')}controllable {'int' * (e in self.channels)} {e};" for e in EVENTS]
        lines += [f"input int[0..2] {name};" for name in self.inputs]
        lines += [automaton.text() for automaton in self.automata]
        return "\n".join(lines + [f"{words} {term.text};" for words, term in self.predicates.items()])

    def holds(self, words: str, state: State) -> bool:
        return bool(self.predicates.get(words, TRUE).value(state))

    def steps(self, state: State, event: str) -> Iterator[State | None]:
        """What the plant can do. `None` is a step that is forbidden or leaves a range."""
        users = [automaton for automaton in self.automata if event in automaton.uses]
        if not users or not self.holds(f"plant {event} needs", state):
            return
        is_allowed = self.holds(f"requirement {event} needs", state)
        groups = []
        for use in "!?" if event in self.channels else "":
            groups.append([(it, edge) for it in users if it.uses[event] == use for edge in it.enabled(state, event)])
        for automaton in (it for it in users if not it.uses[event]):
            edges = automaton.enabled(state, event)
            if edges or (automaton.kind == "plant" and not automaton.monitors):
                groups.append([(automaton, edge) for edge in edges])
            is_allowed &= bool(edges) or automaton.monitors
        for taken in itertools.product(*groups):
            before = state | {"?": taken[0][1].sent.value(state)} if event in self.channels else state
            after = dict(state)
            for automaton, edge in taken:
                after[automaton.name] = edge.target
                if edge.assigned:
                    after[f"{automaton.name}.x"] = edge.assigned.value(before)
            if self.holds("plant", after):
                yield after if is_allowed and all(value in VALUES for value in after.values()) else None

    def closed_loop(self) -> int:
        slots = {name: list(VALUES) for name in self.inputs}
        for automaton in self.automata:
            slots |= {automaton.name: automaton.initial, f"{automaton.name}.x": automaton.initial_values}
        starts = [dict(zip(slots, values, strict=True)) for values in itertools.product(*slots.values())]
        states = [it for it in starts if self.holds("initial", it) and self.holds("plant", it)]
        numbers = {tuple(state.values()): at for at, state in enumerate(states)}
        start_count = len(states)
        successors: list[set[int]] = []
        unavoidable: list[set[int]] = []
        for state in states:
            moves = [(event[0], after) for event in EVENTS for after in self.steps(state, event)]
            changed = (state | {name: value} for name in self.inputs for value in VALUES)
            moves += [("u", after) for after in changed if self.holds("plant", after)]
            successors.append(set())
            unavoidable.append(set())
            for kind, after in moves:
                target = numbers.setdefault(tuple(after.values()), len(states)) if after else -1
                if after and target == len(states):
                    states.append(after)
                successors[-1].add(target)
                unavoidable[-1] |= {target} if kind == "u" else set()

        def is_marked(state: State) -> bool:
            return self.holds("marked", state) and all(state[it.name] in it.marked for it in self.automata)

        good = {at for at, state in enumerate(states) if self.holds("requirement", state)}
        while True:
            kept = {at for at in good if is_marked(states[at])}
            while more := {at for at in good - kept if successors[at] & kept}:
                kept |= more
            kept = {at for at in kept if unavoidable[at] <= kept}
            if kept == good:
                break
            good = kept
        reached = good & set(range(start_count))
        while more := set().union(*(successors[at] for at in reached)) & good - reached:
            reached |= more
        return len(reached)


def number(rng: random.Random, variables: list[str]) -> Term:
    a, b, constant = rng.choice(variables), rng.choice(variables), rng.choice(VALUES)
    return rng.choice(
        [
            Term(str(constant), lambda _: constant),
            Term(a, lambda state: state[a]),
            Term(f"{a} + 1", lambda state: state[a] + 1),
            Term(f"{a} - {constant}", lambda state: state[a] - constant),
            Term(f"({a} + {b} + 1) mod 3", lambda state: (state[a] + state[b] + 1) % 3),
        ]
    )


def condition(rng: random.Random, names: list[str], variables: list[str], is_atom: bool = False) -> Term:
    if not is_atom and rng.random() < 0.5:
        p, q = (condition(rng, names, variables, True) for _ in range(2))
        return Term(f"{p.text} or {q.text}", lambda state: p.value(state) or q.value(state))
    name, at, a, b = rng.choice(names), rng.choice(LOCATIONS), rng.choice(variables), number(rng, variables)
    return rng.choice(
        [
            Term(f"{name}.l{at}", lambda state: state[name] == at),
            Term(f"{a} != {b.text}", lambda state: state[a] != b.value(state)),
            Term(f"{a} <= {b.text}", lambda state: state[a] <= b.value(state)),
        ]
    )


def random_model(rng: random.Random) -> Model:
    names = ["A", "B", "C"][: rng.randint(2, 3)]
    inputs, channels = ["i"] * (rng.random() < 0.25), [it for it in CHANNELS if rng.random() < 0.4]
    variables = [f"{name}.x" for name in names] + inputs

    def some(values: range, chance: float) -> list[int]:
        return [value for value in values if value == 0 or rng.random() < chance]

    automata = []
    for name in names:
        kind = "plant" if name == "A" or rng.random() < 0.6 else "requirement"
        uses = {event: "" for event in EVENTS if rng.random() < 0.7}
        for event in channels if kind == "plant" else []:
            # A controllable channel gets one sender and one receiver, or it would have a choice.
            uses[event] = {"A": "!", "B": "?"}.get(name, rng.choice(["", "!", "?"]) if event[0] == "u" else "")
        monitors = rng.random() < (0.1 if kind == "plant" else 0.4)
        automaton = Automaton(name, kind, uses, monitors, some(LOCATIONS, 0.2), some(VALUES, 0.2), some(LOCATIONS, 0.7))
        for event, source in itertools.product(uses, LOCATIONS):
            for _ in range(rng.choice([0, 1, 1, 2 if event[0] == "u" else 1])):
                guard = rng.choice([TRUE, condition(rng, names, variables)])
                assigned = rng.choice([None, RECEIVED if uses[event] == "?" else number(rng, variables)])
                edge = Edge(source, event, guard, assigned, number(rng, variables), rng.choice(LOCATIONS))
                automaton.edges.append(edge)
        automata.append(automaton)
    needs = [f"{kind} {event} needs" for kind in ("plant", "requirement") for event in EVENTS]
    chosen = [it for it in ("requirement", "initial", "marked") if rng.random() < 0.3]
    chosen += [it for it in needs if rng.random() < 0.12]
    predicates = {words: condition(rng, names, variables) for words in chosen}
    if rng.random() < 0.4:
        plants = [it.name for it in automata if it.kind == "plant"]
        predicates["plant"] = condition(rng, plants, [f"{name}.x" for name in plants] + inputs)
    return Model(automata, inputs, channels, predicates)


def answer(path: Path, flags: list[str]) -> object:
    found = report("check", path, *flags)
    errors = [it for it in found["diagnostics"] if it["severity"] == "error"]
    if errors:
        return 0 if all(it["code"] == "no-supervisor" for it in errors) else errors[0]["message"]
    return int(found["supervisors"][0]["sizes"]["closed_loop"]["states"])


def main() -> None:
    count, seed = map(int, sys.argv[1:3] + ["400", "1"][len(sys.argv[1:3]) :])
    solvable = 0
    with tempfile.TemporaryDirectory() as folder:
        for at in range(count):
            model, path = random_model(random.Random(f"{seed}/{at}")), Path(folder, "model.cif")
            path.write_text(model.text(), encoding="utf-8")
            wanted = model.closed_loop()
            solvable += wanted > 0
            expect(model.text(), answer(path, sys.argv[3:] or ["--flat"]), wanted)
    expect("a quarter of the models have a supervisor", solvable > count / 4, True)
    finish(f"{count} random CIF models, of which {solvable} have a supervisor")


main()

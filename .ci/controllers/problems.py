"""Builds a model, and reads its plants and unreduced supervisors back from Supremica files."""

import json
import os
import re
import subprocess
import sys
import xml.etree.ElementTree as xml
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HSCC = Path(os.environ.get("HSCC", "target/release/hscc")).resolve()
HERE = Path(__file__).parent
SYMBOLIC = ("--engine", "symbolic")
C_FLAGS = "-std=c99 -Wall -Wextra -pedantic -Werror -Wconversion -Wshadow -O1".split()


@dataclass
class Automaton:
    alphabet: set[str]
    initial: str
    marked: set[str]
    edges: dict[str, dict[str, str]]


@dataclass
class Problem:
    report: Any
    observable: list[str]  # in the order of the generated code's events
    controllable: set[str]
    plants: list[Automaton]
    supervisors: list[Automaton]


def run(*command: object, stdin: str = "") -> str:
    words = [str(word) for word in command]
    done = subprocess.run(words, input=stdin, capture_output=True, encoding="utf-8", timeout=600, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(words)} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done.stdout


def automata(module: Path, kind: str) -> list[Automaton]:
    def names(element: xml.Element, path: str) -> set[str]:
        return {found.attrib["Name"] for found in element.iterfind(path)} - {":accepting"}

    found = []
    for part in xml.parse(module).iterfind(f".//{{*}}SimpleComponent[@Kind='{kind}']"):
        edges: dict[str, dict[str, str]] = {state: {} for state in sorted(names(part, ".//{*}SimpleNode"))}
        for edge in part.iterfind(".//{*}Edge"):
            for event in sorted(names(edge, ".//{*}SimpleIdentifier")):
                edges[edge.attrib["Source"]][event] = edge.attrib["Target"]
        (initial,) = names(part, ".//{*}SimpleNode[@Initial='true']")
        marked = names(part, ".//{*}SimpleNode/{*}EventList/..")
        found.append(Automaton(names(part, ".//{*}SimpleIdentifier"), initial, marked, edges))
    return found


def build(model: Path, folder: Path, emit: str, *flags: str) -> Problem:
    report = json.loads(run(HSCC, "build", model, "-o", folder / "out", "--emit", emit, "--format", "json", *flags))
    whole = folder / "model.wmod"
    run(HSCC, "convert", model, whole)
    events = [e.attrib for e in xml.parse(whole).iterfind(".//{*}EventDecl") if e.attrib["Kind"] != "PROPOSITION"]
    # Supremica has no `never`, so the file adds an event and a plant for each, which are not the model's.
    added = {event["Name"] for event in events if re.search(r"_broken(_\d+)?$", event["Name"])}
    events = [event for event in events if event["Name"] not in added]
    supervisors = [found for file in sorted(folder.glob("out/*.wmod")) for found in automata(file, "SUPERVISOR")]
    assert len(supervisors) == len(report["supervisors"]) > 0
    return Problem(
        report,
        observable=[event["Name"] for event in events if event.get("Observable") != "false"],
        controllable={event["Name"] for event in events if event["Kind"] == "CONTROLLABLE"},
        plants=[plant for plant in automata(whole, "PLANT") if not plant.alphabet & added],
        supervisors=supervisors,
    )

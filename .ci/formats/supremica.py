"""Supremica's modules are read, and those that ESCET exported mean what their CIF sources do."""

import json
import tempfile
from pathlib import Path

from common import CORPUS, Automaton, expect, finish, hscc, report, succeed

PEERS = CORPUS.parent / "peers"
EXPORTED = PEERS / "escet" / "to_supremica"

# For an invariant, ESCET adds this event, which no closed loop has.
ADDED_EVENT = "u_inv_bad"


def edited(path: Path, old: str, new: str, folder: Path) -> Path:
    text = path.read_text(encoding="utf-8")
    expect(f"{path} has `{old}`", old in text, True)
    (folder / path.name).write_text(text.replace(old, new), encoding="utf-8")
    return folder / path.name


def load(path: Path) -> Automaton:
    """An automaton of ours, with the events spelled as in CIF."""
    data = json.loads(path.read_text(encoding="utf-8").replace(":c", ".c").replace(":e", ".e"))
    path.write_text(json.dumps(data), encoding="utf-8")
    automaton = Automaton.load(path)
    automaton.events.discard(ADDED_EVENT)
    return automaton


def closed_loop(model: Path, folder: Path) -> Automaton | None:
    if hscc("build", model, "--flat", "--emit", "json", "-o", folder).returncode == 0:
        return load(folder / "Main.json")
    errors = [d["code"] for d in report("check", model, "--flat")["diagnostics"] if d["severity"] == "error"]
    expect(f"the errors of {model}", errors, ["no-supervisor"])
    return None


def compare(module: Path, folder: Path) -> None:
    source = module.with_suffix(".cif")
    if module.stem == "data":
        # Its `c2` has several outcomes, which CIF's synthesis allows only of an uncontrollable event.
        source = edited(source, "controllable c1, c2;", "controllable c1; uncontrollable c2;", folder)
        module = edited(module, '"CONTROLLABLE" Name="buf:c2"', '"UNCONTROLLABLE" Name="buf:c2"', folder)
    ours, theirs = closed_loop(module, folder), closed_loop(source, folder)
    same = ours.has_languages_of(theirs) if ours and theirs else ours is theirs
    expect(f"{module.name} has the closed loop of its source", same, True)


def compare_values(folder: Path) -> None:
    """The closed loop of `exprs` is empty, so compare the values that each step computes."""
    states = []
    for extension in ("wmod", "cif"):
        succeed("convert", EXPORTED / f"exprs.{extension}", folder / "p.fsm", "--only", "p")
        text = (folder / "p.fsm").read_text(encoding="utf-8")
        states.append(text.replace("true", "1").replace("false", "0").replace("p:c_e", "p.c_e"))
    expect("the values of exprs.wmod", states[0], states[1])
    expect("the last step of exprs.wmod gives 39", "i1_=_39" in states[0], True)


def main() -> None:
    modules, exported = sorted(PEERS.rglob("*.wmod")), sorted(EXPORTED.glob("*.wmod"))
    expect("there are exported modules", len(exported) >= 9, True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for module in modules:
            sizes = []
            for model in (module, folder / "m.hsc", folder / "m.cif", folder / "m.wmod"):
                if model != module:
                    succeed("convert", module, model)
                found = report("check", model, "--flat")
                sizes.append([supervisor["sizes"]["supervisor"] for supervisor in found["supervisors"]])
            expect(f"the supervisors of {module.name} in each format", sizes, [sizes[0]] * 4)
        for module in exported:
            compare(module, folder)
        compare_values(folder)
    finish(f"{len(modules)} modules, of which {len(exported)} are compared with CIF")


main()

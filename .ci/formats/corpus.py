"""Every file of the corpus loads and converts without loss, or is refused for a pinned reason."""

import tempfile
from pathlib import Path

from common import CORPUS, Automaton, expect, finish, hscc, report, size, succeed

# The first error of each refused file: its code, its line and part of its message.
REFUSED = {
    "fsm/G_t_obs.fsm": ("malformed-file", 1, "expected the number of states"),
    "fsm/nfa_test1.fsm": ("nondeterminism", 5, "`a` leads from `0`"),
    "fsm/nfa_test2.fsm": ("nondeterminism", 5, "`a` leads from `0`"),
    "fsm/prob_model.fsm": ("unsupported-construct", 4, "a probability"),
    "fsm/textbook/fig_2-25_nd.fsm": ("nondeterminism", 8, "`b` leads from `1`"),
    "gen/observer/ex_bisim/ex_bisim.gen": ("nondeterminism", 25, "`beta` leads from `1`"),
    "gen/observer/ex_synthesis/ex_closed_ds.gen": ("nondeterminism", 26, "`alpha` leads from `1`"),
    "gen/observer/ex_synthesis/ex_natural_closed_ds.gen": ("nondeterminism", 26, "`alpha` leads from `1`"),
    "gen/observer/ex_synthesis/ex_natural_lcc_ds.gen": ("nondeterminism", 26, "`alpha` leads from `1`"),
    "gen/observer/ex_synthesis/ex_natural_msa_ds.gen": ("nondeterminism", 26, "`alpha` leads from `1`"),
    "gen/observer/ex_synthesis/ex_natural_obs_ds.gen": ("nondeterminism", 26, "`alpha` leads from `1`"),
    "gen/tutorial/deterministic_nondet.gen": ("nondeterminism", 20, "`b` leads from `2`"),
    "gen/tutorial/noblo_gae.gen": ("nondeterminism", 11, "`a` leads from `24`"),
    "gen/tutorial/noblo_gae1.gen": ("nondeterminism", 11, "`a` leads from `24`"),
    "gen/tutorial/trimness_nottrim.gen": ("nondeterminism", 26, "`a` leads from `s7`"),
}

# Problems that take moments, whose supervisor must come out the same from every format.
SMALL = [
    "cif/benchmarks/agv/agv.cif",
    "cif/benchmarks/cat_mouse_tower/cat_mouse_tower_v1_n3_k2.cif",
    "cif/benchmarks/dining_philosophers/dining_philosophers.cif",
    "cif/benchmarks/mri_event/mri.cif",
    "cif/benchmarks/mri_state/mri.cif",
    "cif/benchmarks/multi_agent_formation/multi_agent_formation.cif",
    "wmod/4_MesaMontagem.wmod",
    "wmod/controleTrafego4vias.wmod",
]

# Modules in which Supremica stored the monolithic supervisor.
SOLVED = ["1_PequenaFabrica", "2_Labirinto", "3_syncTransferLine"]


def check_refusal(name: str) -> None:
    code, line, words = REFUSED[name]
    errors = [d for d in report("check", CORPUS / name)["diagnostics"] if d["severity"] == "error"]
    found = [(d["code"], d["line"], words if words in d["message"] else d["message"]) for d in errors]
    expect(name, found[:1], [(code, line, words)])


def check_loading(path: Path, folder: Path) -> None:
    source = folder / "model.hsc"
    succeed("convert", path, source)
    expect(f"{path} is formatted", hscc("fmt", "--check", source).returncode, 0)
    # With no initial state, `.hsc` is the empty language and has no use for the other states.
    if "initial;" in source.read_text(encoding="utf-8"):
        return
    # With its start events written out, it has another text, and only its supervisor can be compared.
    if "plant startup" in source.read_text(encoding="utf-8"):
        expect(f"{path} has its supervisor compared", path.relative_to(CORPUS).as_posix() in SMALL, True)
        return
    # CIF is a common form in which to compare what the two files lower to.
    for model, lowered in ((path, "direct.cif"), (source, "through.cif")):
        succeed("convert", model, folder / lowered)
    direct, through = ((folder / name).read_text(encoding="utf-8") for name in ("direct.cif", "through.cif"))
    expect(f"{path} is the same model in .hsc", sorted(direct.splitlines()) == sorted(through.splitlines()), True)


def check_supervisor(path: Path, folder: Path) -> None:
    wanted = size(report("check", path, "--flat")["supervisors"][0])
    for extension in ("hsc", "wmod", "cif"):
        converted = folder / f"model.{extension}"
        succeed("convert", path, converted)
        expect(f"{path} as .{extension}", size(report("check", converted, "--flat")["supervisors"][0]), wanted)


def check_stored_supervisor(path: Path, folder: Path) -> None:
    succeed("build", path, "--flat", "--emit", "json", "-o", folder)
    text = path.read_text(encoding="utf-8")
    text = text.replace('Kind="PLANT"', 'Kind="PROPERTY"').replace('Kind="SPEC"', 'Kind="PROPERTY"')
    (folder / "stored.wmod").write_text(text, encoding="utf-8")
    succeed("convert", folder / "stored.wmod", folder / "stored.json")
    ours, stored = Automaton.load(folder / "Main.json"), Automaton.load(folder / "stored.json")
    expect(f"{path} has Supremica's languages", ours.has_languages_of(stored), True)


def main() -> None:
    files = sorted(path for path in CORPUS.rglob("*") if path.suffix in (".gen", ".wmod", ".cif", ".fsm"))
    with tempfile.TemporaryDirectory() as folder:
        for name in REFUSED:
            check_refusal(name)
        for path in files:
            if path.relative_to(CORPUS).as_posix() not in REFUSED:
                check_loading(path, Path(folder))
        for name in SMALL:
            check_supervisor(CORPUS / name, Path(folder))
        for name in SOLVED:
            check_stored_supervisor(CORPUS / "wmod" / f"{name}.wmod", Path(folder))
    finish(f"{len(files)} files, of which {len(REFUSED)} are refused")


main()

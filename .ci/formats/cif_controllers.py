"""Our supervisors in CIF keep to what ESCET's controller checker and PLC generator take.

ESCET is not run. Its rules are tested on the text, for the models that its own synthesis takes. A model may break one
only by what it says itself, and then the build has to say so. Each supervisor is also verified beside its model.
"""

import csv
import re
import tempfile
from pathlib import Path

from common import CORPUS, expect, finish, hscc, report

SHARED = CORPUS.parent
KEYS = ("controllable", "observable", "safe", "nonblocking", "maximally_permissive")


def statements(text: str) -> list[str]:
    return [" ".join(statement.split()) for statement in text.split(";")]


def has_plain_arithmetic(statement: str) -> bool:
    """Sums, division by a number, and one subtraction at the top of each assigned value."""
    head, *values = re.split(r"\S+ := ", statement)
    for value in values:
        innermost = r"\([^()-]*\)|\bif\b((?!\bif\b|\bend\b)[^-])*\bend\b"
        while (shorter := re.sub(innermost, "0", value)) != value:
            value = shorter
        if "-" in value and not re.fullmatch(r"[^()-]+ - [^()+-]+", re.sub(r"\bif\b", "(", value)):
            return False
    return "-" not in head and not re.search(r"\*|\b(div|mod) (?![1-9])|\balg int \w", statement)


def objections(text: str) -> set[str]:
    """By the words with which a note names each."""
    lines = statements(text)
    automata = re.split(r"\bautomaton\b", text)
    found = {
        "takes no requirement": bool(re.search(r"(?<![\w$])requirement (automaton|invariant)", text)),
        "take no state invariant": any(re.search(r"(?<![\w$])invariant ", it) and " needs " not in it for it in lines),
        "takes no negative number": not all(map(has_plain_arithmetic, lines)),
        "takes one start": bool(re.search(r" in any;|^ *initial ", text, re.MULTILINE))
        or any(it.count(" initial;") > 1 for it in automata),
    }
    return {words for words, is_so in found.items() if is_so}


def check(model: Path, folder: Path) -> set[str] | None:
    done = hscc("build", model, "--flat", "--engine", "symbolic", "--emit", "cif", "-o", folder)
    expect(f"building {model}", done.returncode, 0)
    if done.returncode != 0:
        return None
    found = objections((folder / "Main.cif").read_text(encoding="utf-8"))
    expect(f"what {model} breaks without a note", {words for words in found if words not in done.stderr}, set())
    expect(f"what we brought into {model}", found - {"take no state invariant", "takes one start"}, set())
    both = folder / "both.hsc"
    both.write_text(f'import "{model}";\nimport controller Built from "Main.cif";\n', encoding="utf-8")
    verdicts = report("verify", both).get("verification", {})
    expect(f"{model} beside its supervisor", [verdicts.get(key, {}).get("verdict") for key in KEYS], ["holds"] * 5)
    return found


def main() -> None:
    with open(SHARED / "peers" / "answers.tsv", encoding="utf-8") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["set"] == "tests"]
    models = [SHARED / row["path"] for row in rows if row["states"] != "empty"]
    expect("there are models", len(models) > 100, True)
    with tempfile.TemporaryDirectory() as folder:
        found = [check(model, Path(folder)) for model in models]
    for_checker = sum(it is not None and it <= {"takes one start"} for it in found)
    finish(f"{len(models)} supervisors, {for_checker} fit the checker and {found.count(set())} the generator too")


main()

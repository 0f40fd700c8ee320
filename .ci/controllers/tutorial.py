"""Follows the manual's walkthroughs: writes their files, runs their commands and compares what they print."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from problems import HSCC

BLOCK = re.compile(r"(?:(Create|Add to|Replace) `([^`]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)
MODES = {"Create": "x", "Add to": "a", "Replace": "w"}


def follow(command: str, expected: str, folder: Path) -> None:
    environment = os.environ | {"PATH": f"{HSCC.parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        ["bash", "-c", f"exec 2>&1; {command}"],
        cwd=folder,
        env=environment,
        input="",
        capture_output=True,
        encoding="utf-8",
        timeout=60,
        check=False,
    )
    pattern = ".*".join(map(re.escape, expected.split("...\n")))
    status = 1 if command.startswith("hscc verify") and re.search(r"^error", expected, re.MULTILINE) else 0
    if done.returncode != status or not re.fullmatch(pattern, done.stdout, re.DOTALL):
        sys.exit(f"$ {command}\nended with {done.returncode} and printed\n{done.stdout}\nbut the page has\n{expected}")
    print(f"$ {command}")


def walk_through(page: str, folder: Path, ignored: tuple[str, ...] = ()) -> None:
    """Blocks in the `ignored` languages are only shown."""
    for verb, file, language, text in BLOCK.findall(Path(page).read_text(encoding="utf-8")):
        if verb:
            with (folder / file).open(MODES[verb], encoding="utf-8") as source:
                source.write(text)
            continue
        if language in ignored:
            continue
        assert language == "console", f"a block is neither a file nor a session:\n{text}"
        for session in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
            command, expected = session.split("\n", 1)
            follow(command, expected, folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        walk_through("README.md", Path(name), ignored=("sh", "text"))
    with tempfile.TemporaryDirectory() as name:
        walk_through("docs/verification.md", Path(name))
    with tempfile.TemporaryDirectory() as name:
        walk_through("docs/tutorial.md", Path(name))
        picture = Path("docs/images/tutorial-controller.svg")
        if picture.read_bytes() != Path(name, "controller.svg").read_bytes():
            sys.exit(f"{picture} is not what the tutorial's command draws")

"""Latency and memory of `hscc lsp`, measured through the protocol. Exits with 1 if a target is missed."""

import argparse
import json
import math
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

Json = dict[str, Any]

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = 300
EDITS = 10_000
BRIDGE_EDITS = 40
# Memory is flat if its peak in the last third of the edits is at most this times that in the first.
FLAT = 1.15


class Server:
    def __init__(self, hscc: Path, folder: Path) -> None:
        self.process = subprocess.Popen([hscc, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.counter = 0
        self.settled = 0
        self.request("initialize", {"rootUri": folder.as_uri(), "capabilities": {}})
        self.notify("initialized", {})

    def notify(self, method: str, params: Json, **more: int) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def wait_for(self, wanted: Callable[[Json], bool]) -> Json:
        assert self.process.stdout
        while True:
            length = int(self.process.stdout.readline().split()[1])
            message: Json = json.loads(self.process.stdout.read(length + 2))
            if message.get("method") == "hscc/settled":
                self.settled = message["params"]["token"]
            if wanted(message):
                return message

    def request(self, method: str, params: Json) -> Any:
        self.counter += 1
        self.notify(method, params, id=self.counter)
        return self.wait_for(lambda message: message.get("id") == self.counter)["result"]

    def ask_to_settle(self) -> int:
        self.counter += 1
        self.notify("hscc/settle", {"token": self.counter})
        return self.counter

    def settle(self) -> None:
        token = self.ask_to_settle()
        self.wait_for(lambda _: self.settled == token)

    def processor_milliseconds(self) -> float:
        user, system = Path(f"/proc/{self.process.pid}/stat").read_text().rsplit(")", 1)[1].split()[11:13]
        return 1000 * (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def resident_mebibytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmRSS:")[1].split()[0]) / 1024


@contextmanager
def running(hscc: Path, folder: Path) -> Iterator[Server]:
    server = Server(hscc, folder)
    with server.process:
        try:
            yield server
        finally:
            server.process.kill()


class Buffer:
    """An open file, which is edited a line at a time and never saved."""

    def __init__(self, server: Server, path: Path, prefix: str = "") -> None:
        self.server, self.uri, self.version = server, path.as_uri(), 0
        text = prefix + path.read_text(encoding="utf-8")
        self.lines = text.split("\n")
        self.edges = [at for at, line in enumerate(self.lines) if re.fullmatch(r"[\w ,]+ -> \w+;", line)]
        item = {"uri": self.uri, "languageId": "hsc", "version": 0, "text": text}
        server.notify("textDocument/didOpen", {"textDocument": item})

    def set_line(self, line: int, text: str) -> None:
        self.version += 1
        whole = {"start": {"line": line, "character": 0}, "end": {"line": line + 1, "character": 0}}
        document = {"uri": self.uri, "version": self.version}
        changes = [{"range": whole, "text": text + "\n"}]
        self.server.notify("textDocument/didChange", {"textDocument": document, "contentChanges": changes})

    def request(self, method: str, **params: Json) -> Any:
        return self.server.request(f"textDocument/{method}", {"textDocument": {"uri": self.uri}, **params})

    def wait_for_code(self, code: str) -> None:
        def has_code(message: Json) -> bool:
            params = message.get("params", {})
            is_current = (params.get("uri"), params.get("version")) == (self.uri, self.version)
            return is_current and any(it["code"] == code for it in params["diagnostics"])

        self.server.wait_for(has_code)


@contextmanager
def timed(samples: list[float]) -> Iterator[None]:
    start = time.perf_counter()
    yield
    samples.append((time.perf_counter() - start) * 1000)


@contextmanager
def synthesis(model: Buffer, chance: random.Random) -> Iterator[tuple[int, int]]:
    """Starts synthesis without two random edges. Gives a third edge, and the token of the work's end."""
    lines = chance.sample(model.edges, 3)
    for line in lines[1:]:
        model.set_line(line, "")
    token = model.server.ask_to_settle()
    time.sleep(0.003)
    yield lines[0], token
    for line in lines:
        model.set_line(line, model.lines[line])


def mistakes(model: Buffer, code: str, arrow: str, chance: random.Random) -> list[float]:
    samples: list[float] = []
    for _ in range(SAMPLES):
        with synthesis(model, chance) as (line, _token), timed(samples):
            model.set_line(line, model.lines[line].replace("-> ", arrow))
            model.wait_for_code(code)
    return samples


def requests(model: Buffer, method: str, chance: random.Random) -> list[float]:
    """Counts only the answers that came while the checker was still at work."""
    samples: list[float] = []
    for _ in range(20 * SAMPLES):
        with synthesis(model, chance) as (line, token), timed(samples):
            answer = model.request(method, position={"line": line, "character": model.lines[line].index(" ->")})
        assert answer.get("contents") or answer["items"]
        if model.server.settled == token:
            samples.pop()
        if len(samples) == SAMPLES:
            return samples
    sys.exit("synthesis ends too soon to measure requests during it")


def verdicts(hscc: Path, example: Path) -> list[float]:
    """From mending a syntax error to the verdict's lens, in a server that has solved nothing yet."""
    samples: list[float] = []
    for _ in range(40):
        with running(hscc, example.parent) as server:
            model = Buffer(server, example, prefix="mistake here\n")
            server.settle()
            with timed(samples):
                model.set_line(0, "")
                while "MOC" not in str(model.request("codeLens")):
                    time.sleep(0.001)
    return samples


def bridge(hscc: Path, requirements: Path, chance: random.Random) -> list[bool]:
    """Takes out one rule after another, so that each model is new, and hovers until its verdict is there."""
    waits: list[float] = []
    work: list[float] = []
    hovers: list[float] = []
    with tempfile.TemporaryDirectory() as folder, running(hscc, Path(folder)) as server:
        path = Path(folder, "bridge.hsc")
        subprocess.run([hscc, "convert", requirements, path], check=True, capture_output=True)
        model = Buffer(server, path)
        server.settle()
        rules = [at for at, line in enumerate(model.lines) if re.fullmatch(r"  allow .* if (?!true).*;", line)]
        for line in chance.sample(rules, BRIDGE_EDITS):
            before = server.processor_milliseconds()
            with timed(waits):
                model.set_line(line, "")
                token = server.ask_to_settle()
                while server.settled != token:
                    # Not by `chance`, or the edits would depend on how long each takes.
                    place = {"line": rules[rules.index(line) - 1], "character": len("  allow ")}
                    with timed(hovers):
                        assert model.request("hover", position=place)["contents"]
                    time.sleep(0.02)
                lenses = model.request("codeLens")
            work.append(server.processor_milliseconds() - before)
            if not any(" · nonblocking" in lens["command"]["title"] for lens in lenses):
                sys.exit(f"without line {line + 1} the bridge has no verdict: {lenses}")
            model.set_line(line, model.lines[line])
    return [
        report("Edit to verdict, `bridge`", waits, 1000),
        report("The server's processor time for that", work, 1000),
        report("Hover meanwhile", hovers, 100),
    ]


def memory(model: Buffer, chance: random.Random) -> list[float]:
    """Resident memory after every ten edits, half way through which a new model is checked in full."""
    samples = []
    for count in range(EDITS // 10):
        first, second, third = chance.sample(model.edges, 3)
        for line, text in [
            (first, ""),
            (second, ""),
            (third, model.lines[third].replace("-> ", f"-> typo{count}")),
            (third, model.lines[third].replace("-> ", "")),
            (third, f"{model.lines[third]} // {count}"),
        ]:
            model.set_line(line, text)
            model.request("semanticTokens/full")
        model.server.settle()
        for line, suffix in [(first, ""), (second, ""), (third, " /"), (third, " //"), (third, "")]:
            model.set_line(line, model.lines[line] + suffix)
        samples.append(model.server.resident_mebibytes())
    return samples


def report(name: str, samples: list[float], target: int) -> bool:
    median, high = (sorted(samples)[math.ceil(share * len(samples)) - 1] for share in (0.5, 0.95))
    print(f"| {name} | {median:.1f} ms | {high:.1f} ms | {target} ms |", flush=True)
    return high < target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hscc", type=Path, default=ROOT / "target/release/hscc")
    parser.add_argument("--study", type=Path, default=ROOT.parent / "shared/models/mri/case_study.hsc")
    parser.add_argument("--bridge", type=Path, default=ROOT.parent / "shared/peers/escet/benchmarks/bridge")
    parser.add_argument("--only-bridge", action="store_true")
    arguments = parser.parse_args()
    hscc, study, chance = arguments.hscc, arguments.study.resolve(), random.Random(1)

    print("| Measure | Median | 95th percentile | Target |\n|---|---:|---:|---:|")
    met = bridge(hscc, arguments.bridge / "requirements.cif", chance)
    if arguments.only_bridge:
        sys.exit(0 if all(met) else 1)
    with running(hscc, study.parent) as server:
        Buffer(server, study)
        table = Buffer(server, study.with_name("table.hsc"))
        server.settle()
        met += [
            report("Edit to syntax error", mistakes(table, "syntax-error", "", chance), 20),
            report("Edit to name error", mistakes(table, "unknown-name", "-> typo_", chance), 20),
            report("Hover during synthesis", requests(table, "hover", chance), 20),
            report("Completion during synthesis", requests(table, "completion", chance), 20),
        ]
        server.settle()
        for example in sorted((ROOT / "examples").glob("*.hsc")):
            met.append(report(f"Edit to MOC verdict, `{example.name}`", verdicts(hscc, example), 100))
        sizes = memory(table, chance)
    third = len(sizes) // 3
    first, middle, last = max(sizes[:third]), max(sizes[third:-third]), max(sizes[-third:])
    print(f"\nPeak resident memory in each third of {EDITS:,} edits: {first:.0f}, {middle:.0f} and {last:.0f} MiB.")
    sys.exit(0 if all(met) and last <= FLAT * first else 1)


if __name__ == "__main__":
    main()

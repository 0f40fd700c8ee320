"""Runs a whole process and measures it."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
HSCC = Path(os.environ.get("HSCC", ROOT / "target" / "release" / "hscc"))
FAMILIES = ROOT / "benches" / "models"
SHARED = ROOT.parent / "shared"


@dataclass
class Measured:
    seconds: float
    cpu_seconds: float
    megabytes: float
    """Peak resident memory."""
    succeeded: bool
    output: str

    def report(self) -> Any:
        return json.loads(self.output)


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command: Sequence[str | Path], limit: float) -> Measured:
    """Ends the process after `limit` seconds."""
    with tempfile.TemporaryFile("w+") as output, tempfile.NamedTemporaryFile("w+") as peak:
        # A child of Python would inherit its parent's peak memory; one of GNU time does not.
        timed = ["time", "-f", "%M", "-o", peak.name, "timeout", str(limit), *map(str, command)]
        start, cpu_start = time.perf_counter(), children_cpu_seconds()
        status = subprocess.run(timed, stdout=output, check=False).returncode
        seconds, cpu_seconds = time.perf_counter() - start, children_cpu_seconds() - cpu_start
        output.seek(0)
        return Measured(seconds, cpu_seconds, int(peak.read().split()[-1]) / 1024, status == 0, output.read())


def median_run(command: Sequence[str | Path], runs: int = 5) -> Measured:
    results = sorted((measure(command, 600) for _ in range(runs)), key=lambda result: result.seconds)
    if not all(result.succeeded for result in results):
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return results[runs // 2]

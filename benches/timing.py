"""What the scripts share: one timed run of the command, and the summary of a comparison."""

import os
import statistics
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    """The CPU time and the peak memory of a whole process."""

    seconds: float
    megabytes: float


def run(hodograph: str, job: str, model: Path, *flags: str) -> Cost:
    """Runs a job on one thread. Its peak memory starts from ours, so measure that before the peer is loaded."""
    command = [hodograph, job, str(model), "--threads", "1", *flags]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode != 0:
        sys.exit(f"`{' '.join(command)}` ended with status {child.returncode}")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def print_speeds(times: list[tuple[float, float]]) -> None:
    """Sums up our seconds and the peer's, given for each model."""
    ours, theirs = map(sum, zip(*times, strict=True))
    gains = [other / own for own, other in times]
    print(f"in all: {ours:.2f} s against {theirs:.2f} s, {theirs / ours:.1f}× as fast; ", end="")
    print(f"by file: median {statistics.median(gains):.1f}×, least {min(gains):.1f}×")

"""How long `hexbeat fleet` takes on the demo, from the start of its process to its answer."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import psutil

from benchmarks.measuring import print_header, print_row

TARGET_SECONDS = 30
STANDARDS = (
    "--target-minutes 15 --share 90%",
    "--target-minutes 10 --share 75%",
    "--target-minutes 10 --share 90% --priority Emergency",
    "--target-minutes 5 --share 90%",
)


def hexbeat(*words: str) -> Any:
    command = [sys.executable, "-m", "hexbeat", *words, "--json"]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def _cpu_seconds() -> float:
    times = psutil.Process().cpu_times()
    return times.children_user + times.children_system


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        study = str(Path(folder, "demo"))
        hexbeat("new", study, "--demo")
        hexbeat("simulate", study, "current", "--runs", "1")  # compiles, on a first start
        seconds = f"Seconds (target: under {TARGET_SECONDS})"
        print_header("Standard", "Vehicles", "In time on the later days", seconds, "CPU seconds")
        for standard in STANDARDS:
            started, cpu = time.perf_counter(), _cpu_seconds()
            answer = hexbeat("fleet", study, "current", *standard.split())
            times = (time.perf_counter() - started, _cpu_seconds() - cpu)
            vehicles = f"{answer['vehicles']:g}" if answer["vehicles"] else "none is enough"
            share = f"{answer['within_target_share']:.1%}"
            print_row([f"`{standard}`", vehicles, share, *(f"{each:.1f}" for each in times)])


if __name__ == "__main__":
    main()

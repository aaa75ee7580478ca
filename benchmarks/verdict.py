"""How long a comparison of the demo takes: the plain figures, then with each kind of check.

python -m benchmarks.verdict
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import hexbeat
from benchmarks.measuring import print_header, print_row
from hexbeat.model.presets import DEMO_PRESET

STEPS = {
    "Plain figures": {"checks": False},
    "With other assumptions and growth": {},
    "With those and 20 samples of days": {"sites": True},
}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        study = hexbeat.new_demo(Path(folder) / "demo")
        hexbeat.solve(study, "moved", hexbeat.preset_settings(DEMO_PRESET, study.data.region))
        for name in study.names():
            hexbeat.simulate(study, name)
        print("Target: under 15 s with all checks.")
        print_header("Comparison of the demo", "Seconds", "CPU seconds", "Best")
        for label, options in STEPS.items():
            shutil.rmtree(study.folder / "checks", ignore_errors=True)
            _time(study, label, options)
        _time(study, "Again, from the kept results", {"sites": True})
        shutil.rmtree(study.folder / "checks")
        _time_command(study)


def _time_command(study: hexbeat.Study) -> None:
    """In a new process, which has to start up and to fit the service again."""
    command = [sys.executable, "-m", "hexbeat", "compare", str(study.folder), "moved", "--sites"]
    started, used = time.perf_counter(), os.times().children_user
    done = subprocess.run([*command, "--json"], capture_output=True, check=True)
    seconds = (time.perf_counter() - started, os.times().children_user - used)
    best = json.loads(done.stdout)["best"]
    print_row(["All checks, as a command", *(f"{each:.2f}" for each in seconds), best or "–"])


def _time(study: hexbeat.Study, label: str, options: dict[str, bool]) -> None:
    started, used = time.perf_counter(), time.process_time()
    best = hexbeat.compare(study, ["moved"], **options).best
    seconds = (time.perf_counter() - started, time.process_time() - used)
    print_row([label, *(f"{each:.2f}" for each in seconds), best or "–"])


if __name__ == "__main__":
    main()

"""Hamburg's published case here and in an earlier checkout: the same results, and how fast.

Both run in processes of their own and take turns. The speed is that of the quickest of several
calls of `simulate` on one thread, in CPU time, with staffing and all measures included.
"""

import argparse
import pickle
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

CASES: dict[str, dict[str, Any]] = {
    "As published": {},
    "A spread of 20%": {"traffic_spread": 0.2},
    "The nearest vehicle": {"traffic_spread": 0.2, "policy": "nearest"},
    "A third on patrol": {"traffic_spread": 0.2, "patrol_share": 0.3, "turnout_minutes": 1},
}
_SERVE = "import runpy, sys; runpy.run_path(sys.argv[1])['serve'](*sys.argv[2:])"


def serve(instance: str, layout: str) -> None:
    """Simulate each of the settings that come on standard input, with the code of this folder."""
    from hexbeat.reading.geodata import read_instance, read_plan
    from simulation import SimulationSettings, simulate, warm_up

    region = read_instance(Path(instance)).region
    plan = read_plan(Path(layout), region).plan
    warm_up()
    while (given := pickle.load(sys.stdin.buffer)) is not None:
        started = time.process_time()
        outcome = simulate(region, plan, SimulationSettings(vehicles=50, **given), threads=1)
        seconds = time.process_time() - started
        arrays = [outcome.samples, outcome.state_hours, outcome.cells, outcome.staffing.on_duty]
        pickle.dump((outcome.incidents * outcome.runs / seconds, arrays), sys.stdout.buffer)
        sys.stdout.buffer.flush()


def _ask(server: subprocess.Popen[bytes], given: dict[str, Any] | None) -> Any:
    assert server.stdin and server.stdout
    pickle.dump(given, server.stdin)
    server.stdin.flush()
    return server.wait() if given is None else pickle.load(server.stdout)


def main() -> None:
    from benchmarks.measuring import print_header, print_row
    from benchmarks.regions import real_data

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="the folder of an earlier commit")
    parser.add_argument("--runs", type=int, default=20)
    parser.add_argument("--repeats", type=int, default=9)
    given = parser.parse_args()
    files = ("hamburg/0510", "hamburg/published/district_layout_0510_twelve_locations_C0.csv")
    command = [sys.executable, "-c", _SERVE, __file__, *(str(real_data(name)) for name in files)]
    servers = [
        subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        for folder in (given.checkout, Path(__file__).parents[1])
    ]
    speeds = ("Million incidents a CPU second, earlier", "The same, now", "Now to earlier")
    print_header("Case", *speeds, "Results")
    for name, case in CASES.items():
        asked = {"runs": given.runs, **case}
        turns = [[_ask(server, asked) for server in servers] for _ in range(given.repeats)]
        earlier, now = (max(turn[side][0] for turn in turns) / 1e6 for side in range(2))
        same = all(
            np.array_equal(old, new[..., : old.shape[-1]], equal_nan=True)  # less the new measures
            for old, new in zip(turns[0][0][1], turns[0][1][1], strict=True)
        )
        verdict = "identical" if same else "DIFFERENT"
        print_row([name, f"{earlier:.2f}", f"{now:.2f}", f"{now / earlier:.0%}", verdict])
    for server in servers:
        _ask(server, None)


if __name__ == "__main__":
    main()

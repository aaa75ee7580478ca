"""Times the dashboard in Chromium: the way into the demo, and redrawing on 2,040 cells.

Times run from the click: until the page is complete, and until the browser has come to rest.
Maps are drawn in software, which is far slower than on any graphics card.
"""

import argparse
import statistics
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from tempfile import TemporaryDirectory
from typing import NamedTuple

import h3
import numpy as np
import psutil

from benchmarks.measuring import print_header, print_row
from districting import PlanSettings, Station
from hexbeat import compiling, work
from hexbeat.building import build_study_data
from hexbeat.demo import demo_study_data
from hexbeat.studies import Library, Study
from tests.browser.harness import Dashboard, chromium, serve
from tests.builders import nearest_plan

RESOLUTION = 9
STATIONS = 12
_QUIET_SECONDS = 0.6
_LAST_ON_PAGE = {
    "Data": "What was assumed or changed",
    "Districts": "Mean drive",
    "Simulation": "What the simulation assumed",
    "Compare": "What the vehicles are doing",
    "Export": "The whole study",
    "Start": "Your studies",
}


class Times(NamedTuple):
    server: float
    shown: float
    painted: float


def large_study(library: Library, cells: int) -> Study:
    """The demo's roads and incidents on finer cells, with two simulated scenarios."""
    demo = demo_study_data()
    lon, lat = demo.region.centres.mean(axis=0)
    middle = h3.latlng_to_cell(lat, lon, RESOLUTION)
    rings = (h3.grid_ring(middle, ring) for ring in range(int(np.sqrt(cells))))
    centres = np.array([h3.cell_to_latlng(cell) for ring in rings for cell in ring][:cells])
    random = np.random.default_rng(0)
    where = random.permutation(len(demo.region.incidents)) % cells
    incidents = replace(demo.region.incidents, lat=centres[where, 0], lon=centres[where, 1])
    data = build_study_data(incidents, resolution=RESOLUTION)
    sites = random.choice(len(data.region), STATIONS, replace=False).tolist()
    stations = tuple(Station(f"Station {n + 1}", cell) for n, cell in enumerate(sites))
    data = replace(data, region=replace(data.region, stations=stations), backdrop=demo.backdrop)
    study = library.create("Large")
    work.store(study, work.building.with_layout(data, nearest_plan(data.region, sites)))
    work.solve(study, "Optimised", PlanSettings(stations=STATIONS), work.Effort(gap=0.05))
    for name in study.names():
        work.simulate(study, name)
    return study


def cpu_seconds(argument: str) -> float:
    """Of the processes started here that have this in their command line."""
    seconds = 0.0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            if argument in " ".join(process.cmdline()):
                seconds += sum(process.cpu_times()[:2])
    return seconds


def painted_at() -> float:
    """When the browser last worked on a frame."""
    used, last = cpu_seconds("--type="), time.perf_counter()
    while time.perf_counter() - last < _QUIET_SECONDS:
        time.sleep(0.1)
        before, used = used, cpu_seconds("--type=")
        if used - before > 0.025:
            last = time.perf_counter()
    return last


def timed(window: Dashboard, act: Callable[[], object], sign: str) -> Times:
    """From an action until the page has the selector `sign` and is at rest."""
    used, started = cpu_seconds("--studies"), time.perf_counter()
    act()
    window.page.locator(sign).first.wait_for()
    window.rest()
    shown = time.perf_counter()
    return Times(cpu_seconds("--studies") - used, shown - started, painted_at() - started)


def time_demo(window: Dashboard) -> Times:
    window.visit()
    window.rest()
    return timed(window, partial(window.press, "Open the demo"), "text=With 95% confidence")


def time_steps(window: Dashboard, turn: int) -> dict[str, Times]:
    """Once through all pages, with a change on those that have settings."""
    stations, other = STATIONS + 1 + turn, turn % 2 == 0
    changes = {
        "Districts": {
            "Change the number of stations": (
                partial(window.enter, "Number of stations (p)", stations),
                f'[placeholder^="{stations} stations"]',
            ),
            "Change what the map shows": (
                partial(window.press, "Drive" if other else "Incidents"),
                f"text={'Drive from the station' if other else 'Incidents in a cell'}",
            ),
        }
    }
    times = {}
    for page, sign in _LAST_ON_PAGE.items():
        link = window.page.locator(".st-key-bar").get_by_role("link", name=page)
        times[f"Switch to {page}"] = timed(window, link.click, f"text={sign}")
        for step, (act, changed) in changes.get(page, {}).items():
            times[step] = timed(window, act, changed)
    return times


def print_times(step: str, repeats: list[Times], first: Times) -> None:
    medians = map(statistics.median, zip(*repeats, strict=True))
    print_row([step, *(f"{each:.2f}" for each in (*medians, first.painted))])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, default=2040)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    for part in compiling.PARTS:
        compiling.load_kernels(part)
    with TemporaryDirectory() as folder:
        study = large_study(Library(folder), options.cells)
        with serve(folder) as url, chromium() as browser:
            window = Dashboard(browser, url)
            demo = time_demo(window)
            window.visit(study=study.id)
            first, *later = (time_steps(window, turn) for turn in range(1 + options.repeats))
        cells = len(study.data.region)
    print_header("Step", "Server CPU (s)", "Page shown (s)", "Maps painted (s)", "First time (s)")
    print_times("One click to the demo's simulated comparison", [demo], demo)
    for step, times in first.items():
        print_times(f"{step}, {cells:,} cells", [each[step] for each in later], times)


if __name__ == "__main__":
    main()

"""Times the dashboard in Chromium: the way into the demo, and redrawing on 2,040 cells.

A time runs from the click until the server is done and the browser has painted what it sent.
Maps are drawn in software, which is far slower than on any graphics card.
"""

import argparse
import statistics
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from tempfile import TemporaryDirectory

import h3
import numpy as np
import psutil

from districting import PlanSettings, Station
from hexbeat import compiling, work
from hexbeat.building import build_study_data
from hexbeat.demo import demo_study_data
from hexbeat.studies import Library, Study
from tests.browser.harness import Dashboard, chromium, serve
from tests.builders import nearest_plan

RESOLUTION = 9
STATIONS = 12
_PAINTED = "() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
_LAST_ON_PAGE = {
    "Data": "What was assumed or changed",
    "Districts": "Mean drive",
    "Simulation": "What the simulation assumed",
    "Compare": "What the vehicles are doing",
    "Export": "The whole study",
    "Start": "Your studies",
}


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


def timed(window: Dashboard, act: Callable[[], object], sign: str) -> tuple[float, float]:
    """Seconds until the selector `sign` matches and all is drawn, and the server's CPU time."""
    server = next(each for each in psutil.Process().children() if "--studies" in each.cmdline())
    used, started = sum(server.cpu_times()[:2]), time.perf_counter()
    act()
    window.page.locator(sign).first.wait_for()
    window.rest()
    window.page.evaluate(_PAINTED)
    return time.perf_counter() - started, sum(server.cpu_times()[:2]) - used


def time_demo(window: Dashboard) -> tuple[float, float]:
    window.visit()
    return timed(window, partial(window.press, "Open the demo"), "text=With 95% confidence")


def time_steps(window: Dashboard, turn: int) -> dict[str, tuple[float, float]]:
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
            demo, _ = time_demo(window)
            window.visit(study=study.id)
            first, *later = (time_steps(window, turn) for turn in range(1 + options.repeats))
        cells = len(study.data.region)
    print(f"One click from the first screen to the demo's simulated comparison: {demo:.1f} s\n")
    print(f"| On {cells:,} cells | First time (s) | Median after (s) | Of that, server CPU (s) |")
    print("|---|---:|---:|---:|")
    for step, (seconds, _) in first.items():
        clock, server = map(statistics.median, zip(*(each[step] for each in later), strict=True))
        print(f"| {step} | {seconds:.2f} | {clock:.2f} | {server:.2f} |")


if __name__ == "__main__":
    main()

"""Times the dashboard in Chromium with no graphics card: pages, panning, strokes and presses.

Times are taken in the browser, from the click or the movement to the frame that shows its effect.
"""

import argparse
import random
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from statistics import median
from tempfile import TemporaryDirectory

import h3
import numpy as np
import psutil

from benchmarks.measuring import print_header, print_row
from districting import PlanSettings, Station
from hexbeat import work
from hexbeat.background import jobs
from hexbeat.building import build_study_data
from hexbeat.building.demo import demo_study_data
from hexbeat.common import compiling
from hexbeat.studies import Library, Study
from tests.browser.harness import AT_REST, Dashboard, chromium, eventually, serve
from tests.builders import nearest_plan
from tests.hexbeat import towns

RESOLUTION = 9
STATIONS = 12
PARTS = ("demo", "pages", "editing", "presses")

_LOST_AFTER_SECONDS = 20
_PAGES = {  # the key of a page's last map, and a text at its end
    "Data": ("demand", "What was assumed or changed"),
    "Districts": ("plan", "Mean drive"),
    "Simulation": (None, "What the simulation assumed"),
    "Compare": ("side-1", "Baseline"),
    "Export": (None, "The whole study"),
    "Start": (None, "Your studies"),
}
# Seconds from the next click until the map is painted, and until the page is complete.
_WATCH_CLICK = f"""([key, text]) => {{
    window.measured = new Promise((resolve) => addEventListener("click", ({{timeStamp}}) => {{
        let painted;
        const map = `.st-key-map-${{key}} .hb-map[aria-busy="false"]`;
        const look = () => {{
            const seconds = (performance.now() - timeStamp) / 1000;
            if (document.querySelector(map)) painted ??= seconds;
            const isThere = (painted || !key) && document.body.textContent.includes(text);
            if (isThere && ({AT_REST})()) resolve([painted ?? null, seconds]);
            else requestAnimationFrame(look);
        }};
        look();
    }}, {{once: true, capture: true}}));
}}"""
# Seconds from the next movement until the frame after the map was painted, until the figures
# changed, and until the server has saved the stroke.
_WATCH_STROKE = """() => {
    const [list, map, saved] = [".hb-districts", ".hb-map", ".hb-saved"].map(
        (name) => document.querySelector(name));
    const before = list.textContent;
    window.measured = new Promise((resolve) => addEventListener("pointermove", ({timeStamp}) => {
        const times = [];
        const tests = [
            () => map.ariaBusy === "false",
            () => list.textContent !== before,
            () => saved.textContent === "Saved",
        ];
        const look = () => requestAnimationFrame(() => setTimeout(() => {
            while (tests[times.length]?.()) times.push((performance.now() - timeStamp) / 1000);
            if (times.length < tests.length) look();
            else resolve(times);
        }));
        look();
    }, {once: true}));
}"""
# Frames a second while the held pointer circles for three seconds, and the longest frame.
_PAN = """async ([x, y]) => {
    const surface = document.querySelector(".hb-surface");
    const frames = [await new Promise(requestAnimationFrame)];
    while (frames.at(-1) - frames[0] < 3000) {
        const angle = frames.at(-1) / 300;
        const [clientX, clientY] = [x + 80 * Math.cos(angle), y + 80 * Math.sin(angle)];
        surface.dispatchEvent(new PointerEvent("pointermove", {clientX, clientY, pointerId: 1}));
        frames.push(await new Promise(requestAnimationFrame));
    }
    const longest = Math.max(...frames.slice(1).map((time, at) => time - frames[at]));
    return [(1000 * (frames.length - 1)) / (frames.at(-1) - frames[0]), longest / 1000];
}"""


def large_study(library: Library, cells: int) -> Study:
    """The demo's roads and incidents on finer cells, with two simulated scenarios."""
    title = f"{cells} cells"
    if kept := [entry.id for entry in library.entries() if entry.name == title]:
        return library.open(kept[0])
    demo = demo_study_data()
    lon, lat = demo.region.centres.mean(axis=0)
    middle = h3.latlng_to_cell(lat, lon, RESOLUTION)
    rings = (h3.grid_ring(middle, ring) for ring in range(int(np.sqrt(cells))))
    centres = np.array([h3.cell_to_latlng(cell) for ring in rings for cell in ring][:cells])
    chance = np.random.default_rng(0)
    where = chance.permutation(len(demo.region.incidents)) % cells
    incidents = replace(demo.region.incidents, lat=centres[where, 0], lon=centres[where, 1])
    data = build_study_data(incidents, resolution=RESOLUTION)
    sites = chance.choice(len(data.region), STATIONS, replace=False).tolist()
    stations = tuple(Station(f"Station {n + 1}", cell) for n, cell in enumerate(sites))
    data = replace(data, region=replace(data.region, stations=stations), backdrop=demo.backdrop)
    study = library.create(title)
    work.store(study, work.updating.with_layout(data, nearest_plan(data.region, sites)))
    effort = work.Effort(time_limit=20, gap=0.2)
    work.solve(study, "Optimised", PlanSettings(stations=STATIONS), effort)
    for name in study.names():
        work.simulate(study, name)
    work.compare(study, study.names(), "current")
    return study


def timed(window: Dashboard, click: Callable[[], object], key: str | None, text: str) -> list:
    window.page.evaluate(_WATCH_CLICK, [key, text])
    click()
    times = window.page.evaluate("window.measured")
    window.rest()
    return times


def time_demo(window: Dashboard) -> None:
    window.visit()
    window.rest()
    time.sleep(5)  # she reads the first screen, while the server's worker gets ready
    times = timed(window, partial(window.press, "Open the demo"), "side-1", "is better than")
    print_header("From the first screen", "Maps painted (s)", "Verdict checked (s)")
    print_row(["The demo's comparison", *(f"{each:.1f}" for each in times)])


def time_pages(window: Dashboard, study: Study, repeats: int) -> None:
    window.visit(study=study.id)
    window.rest()
    times: dict[str, list] = {page: [] for page in _PAGES}
    for _ in range(1 + repeats):
        for page, (key, text) in _PAGES.items():
            link = window.page.locator(".st-key-bar").get_by_role("link", name=page)
            times[page].append(timed(window, link.click, key, text))
    cells = f"{len(study.data.region):,} cells"
    print_header(cells, "Maps painted (s)", "First time (s)", "Page complete (s)")
    for page, (first, *later) in times.items():
        painted = [median(each[0] for each in later), first[0]] if first[0] else [None, None]
        figures = [*painted, median(each[1] for each in later)]
        print_row([page, *(f"{each:.2f}" if each else "" for each in figures)])
    plain = median(each[1] for page in _PAGES if not _PAGES[page][0] for each in times[page][1:])
    ratios = (median(each[at] for each in times["Compare"][1:]) / plain for at in (0, 1))
    print("\nCompare over a page without a map: {:.1f} painted, {:.1f} complete".format(*ratios))


def time_editing(window: Dashboard, study: Study) -> None:
    mouse, region = window.page.mouse, study.data.region
    print_header(f"Panning on {len(region):,} cells", "Frames a second", "Longest frame (s)")
    for page in ("compare", "districts"):
        window.visit(page, study=study.id, scenario="Optimised")
        window.map().wait_for()
        window.rest()
        window.map().hover()
        box = window.map().bounding_box()
        mouse.down()
        middle = [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2]
        rate, longest = window.page.evaluate(_PAN, middle)
        mouse.up()
        window.map().get_by_label("Show the whole city").click()
        print_row([page.capitalize(), f"{rate:.0f}", f"{longest:.2f}"])
    window.edit()
    places, strokes = window.places(region), []
    plan = study.scenario("Optimised").plan
    for start in _far_from_stations(plan.assignment, np.array(places) - middle):
        mouse.move(*places[start])
        mouse.down()
        window.rest()
        window.page.evaluate(_WATCH_STROKE)
        mouse.move(*middle)
        mouse.up()
        strokes.append(window.page.evaluate("window.measured"))
        window.rest()
    print_header(f"{len(strokes)} strokes", "Shown (s)", "Figures (s)", "Saved (s)")
    for name, summary in (("Median", median), ("Slowest", max)):
        print_row([name, *(f"{summary(each):.3f}" for each in zip(*strokes, strict=True))])
    study.delete(study.names()[-1])


def _far_from_stations(assignment: np.ndarray, places: np.ndarray) -> list[int]:
    """The outermost cell of each district but the middle one, at which `places` are zero."""
    stations = np.setdiff1d(assignment, assignment[np.linalg.norm(places, axis=1).argmin()])
    out = np.linalg.norm(places, axis=1) * (assignment != np.arange(len(places)))
    return [int((out * (assignment == station)).argmax()) for station in stations]


def count_presses(window: Dashboard, library: Library, presses: int) -> None:
    """Each press must start its job, while another job ends at about the same moment."""
    study = library.create("Presses")
    work.store(study, towns.town())
    towns.add_plan(study, "Other")
    window.visit("simulation", study=study.id, scenario="current")
    chance, lost, seen = random.Random(0), 0, set()

    def hers() -> list[jobs.Job]:
        return [job for job in jobs.jobs_of(study) if job.id not in seen]

    for _ in range(presses):
        other = jobs.start_simulate(study, ["Other"], towns.QUICK)
        seen.add(other.id)
        ending = threading.Timer(chance.uniform(0, 0.4), _end, [other])
        ending.start()
        window.press("Simulate")
        started = []
        with suppress(AssertionError):
            started = eventually(hers, "her job", _LOST_AFTER_SECONDS)
        lost += not started
        for job in started:
            seen.add(job.id)
            _end(job)
        ending.join()
    print(f"\nPresses lost while jobs start and end: {lost} of {presses}")


def _end(job: jobs.Job) -> None:
    """At once: a worker would take seconds to load before it heeds a request to stop."""
    with suppress(psutil.Error):
        psutil.Process(job.pid).kill()
    job.wait(_LOST_AFTER_SECONDS)
    job.dismiss()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS[:3])
    parser.add_argument("--cells", type=int, default=2040)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--presses", type=int, default=200)
    parser.add_argument("--studies", help="a folder that keeps the generated study for next time")
    options = parser.parse_args()
    for part in compiling.PARTS:
        compiling.load_kernels(part)
    with TemporaryDirectory() as scratch:
        library = Library(options.studies or scratch)
        large = partial(large_study, library, options.cells)
        with serve(library.root) as url, chromium() as browser:
            window = Dashboard(browser, url)
            parts = {
                "demo": lambda: time_demo(window),
                "pages": lambda: time_pages(window, large(), options.repeats),
                "editing": lambda: time_editing(window, large()),
                "presses": lambda: count_presses(window, library, options.presses),
            }
            for part in options.parts:
                parts[part]()


if __name__ == "__main__":
    main()

"""Makes the pictures in assets/ from the synthetic demo: `python -m tests.browser.pictures`."""

import io
from tempfile import TemporaryDirectory

from PIL import Image

from hexbeat.common.locations import ASSETS
from hexbeat.model.presets import DEMO_SCENARIO
from tests.browser.harness import Dashboard, chromium, eventually, serve
from tests.browser.shapes_picture import shapes_svg


def save(window, path, element=None):
    """A picture of the page or a part of it, once two in a row are the same."""
    window.rest()
    window.page.mouse.move(0, 0)
    window.page.evaluate("document.activeElement.blur()")
    shots = [b""]

    def still():
        shots.append((element or window.page).screenshot())
        return shots[-1] == shots[-2]

    eventually(still, "a still picture")
    picture = Image.open(io.BytesIO(shots[-1])).convert("RGB")
    palette = picture.quantize(
        method=Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE
    )
    palette.save(ASSETS / path, optimize=True)


def walk_through(window):
    window.visit()
    window.press("Open the demo")
    window.see("very likely")
    window.drawn(1)
    save(window, "pictures/dashboard.png")

    window.go("Data")
    window.drawn()
    save(window, "pictures/data.png")

    window.go("Districts")
    window.press("Use the settings of the scenario shown")
    window.page.get_by_placeholder(DEMO_SCENARIO).wait_for()
    window.drawn()
    save(window, "pictures/districts.png")
    bare = window.page.add_style_tag(content=".hb-buttons { display: none }")
    save(window, "dashboard/demo-map.png", window.map())
    bare.evaluate("style => style.remove()")

    window.go("Simulation")
    window.see("What the vehicles are doing")
    save(window, "pictures/simulation.png")

    window.go("Compare")
    window.tab("Sweep")
    window.press("Optimise 5 plans")
    window.see("Keep it as a scenario")
    save(window, "pictures/sweep.png")

    window.go("Districts")
    window.edit()
    box = window.map().bounding_box()
    window.page.get_by_label("Brush").fill("1")
    stroke = [(0.45, 0.14), (0.56, 0.12)]
    window.drag(*((box["x"] + x * box["width"], box["y"] + y * box["height"]) for x, y in stroke))
    window.see("Optimise around the edits")
    save(window, "pictures/editing.png")


def main():
    (ASSETS / "dashboard" / "shapes.svg").write_text(shapes_svg(), encoding="utf-8")
    with TemporaryDirectory() as folder, serve(folder) as url, chromium() as browser:
        walk_through(Dashboard(browser, url, (1366, 840)))


if __name__ == "__main__":
    main()

"""A real server and a real Chromium, for the browser tests, the benchmark and the pictures."""

import io
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import numpy as np
import psutil
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from hexbeat.results.maps.frame import Frame

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
PATIENCE_SECONDS = 240
"""Only a failure waits this long: on a first start, the kernels compile meanwhile."""

_FLAGS = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-gpu-compositing",  # as on a desktop with no graphics card: only maps use GL
    "--disable-background-networking",
    "--disable-component-update",
]
AT_REST = """() =>
    document.querySelector('[data-test-script-state="notRunning"] .st-key-bar') &&
    !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"], .st-key-running') &&
    ![...document.querySelectorAll('[class*="st-key-map-"]')].some(
        (place) => !place.querySelector('.hb-map[aria-busy="false"]'))"""

_HOLD_REQUESTS = """() => {
    const send = WebSocket.prototype.send;
    window.held = [];
    WebSocket.prototype.send = function (data) {
        if (held) held.push(send.bind(this, data.slice()));
        else send.call(this, data);
    };
}"""


def eventually(condition, what, seconds=PATIENCE_SECONDS):
    """The first true value of `condition`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.1)
    return value


@contextmanager
def serve(studies, **environment):
    """The address of the `hexbeat` command, serving a folder of studies."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    url = f"http://127.0.0.1:{port}"
    options = ["--port", str(port), "--studies", str(studies), "--no-browser"]
    server = subprocess.Popen(
        [sys.executable, "-m", "hexbeat", *options],
        stdout=subprocess.DEVNULL,
        env=os.environ | environment,
    )

    def answers():
        assert server.poll() is None, "The server has ended."
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with suppress(OSError), direct.open(f"{url}/_stcore/health", timeout=5):
            return True
        return False

    try:
        eventually(answers, "the server")
        yield url
    finally:
        with suppress(psutil.Error):
            for worker in psutil.Process(server.pid).children(recursive=True):
                with suppress(psutil.Error):
                    worker.kill()
        server.kill()
        server.wait()


@contextmanager
def chromium():
    expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_FLAGS)
        yield browser
        browser.close()


class Dashboard:
    """One planner's window. It notes every request that is meant for another host, and every
    fault in a script."""

    def __init__(self, browser, url, size=(1366, 768)):
        self.url = url
        self.context = browser.new_context(viewport={"width": size[0], "height": size[1]})
        self.context.set_default_timeout(PATIENCE_SECONDS * 1000)
        self.elsewhere = []
        self.context.on("request", self._note)
        self.page = self.context.new_page()
        self.page.on("websocket", self._note)
        self.faults = []
        self.page.on("pageerror", lambda fault: self.faults.append(fault.stack))

    def _note(self, request):
        address = urlsplit(request.url)
        if address.scheme not in ("data", "blob") and address.netloc != urlsplit(self.url).netloc:
            self.elsewhere.append(request.url)

    def visit(self, page="", **query):
        self.page.goto(f"{self.url}/{page}?{urlencode(query)}")
        expect(self.page.locator("h1")).to_be_visible()

    def go(self, title):
        """Switch pages by the bar."""
        self.page.locator(".st-key-bar").get_by_role("link", name=title).click()
        expect(self.page.get_by_role("heading", name=title, exact=True, level=1)).to_be_visible()
        self.page.locator(".st-key-here").get_by_role("link", name=title).wait_for()

    def rest(self):
        """Wait until no job runs and the page is drawn."""
        self.page.wait_for_function(AT_REST)
        assert not self.page.get_by_test_id("stException").all_inner_texts()

    def see(self, text):
        """Wait for some text. A crashed page fails at once."""
        crash = self.page.get_by_test_id("stException")
        wanted = self.page.get_by_text(text).filter(visible=True)
        expect(wanted.or_(crash).first).to_be_visible()
        assert not crash.all_inner_texts()
        return wanted.first

    def button(self, label):
        """By its label alone, whatever its icon."""
        text = self.page.get_by_text(label, exact=True)
        return self.page.locator("button").filter(has=text).filter(visible=True)

    def press(self, label):
        self.button(label).last.click()

    def tab(self, label):
        self.page.get_by_role("tab", name=label).click()

    def unfold(self, label):
        self.page.locator("summary").filter(has_text=label).click()

    def enter(self, label, value):
        field = self.page.get_by_label(label, exact=True).and_(self.page.locator("input"))
        field.fill(str(value))
        field.press("Tab")

    def choose(self, label, option):
        """Pick from a select box."""
        box = self.page.get_by_role("combobox", name=label, exact=True)
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option).first.click()

    def upload(self, kind, *paths):
        self.page.locator(f".st-key-upload-{kind} input[type=file]").set_input_files(paths)

    def download(self, label):
        """The name and the content of the file that a button gives."""
        with self.page.expect_download() as started:
            self.press(label)
        return started.value.suggested_filename, Path(started.value.path()).read_bytes()

    def map(self, number=0):
        return self.page.locator(".hb-map").nth(number)

    def pixels(self, number=0):
        """A map as the screen has it."""
        shown = self.map(number)
        return np.asarray(Image.open(io.BytesIO(shown.screenshot())).convert("RGB"))

    def drawn(self, number=0):
        """Wait until a tenth of a map has colour: its background and its land are grey."""
        eventually(lambda: (np.ptp(self.pixels(number), axis=2) > 25).mean() > 0.1, "the cells")

    def hover_map(self, x, y):
        """The tooltip of the cell at shares of the map's width and height."""
        tooltip = self.page.locator(".hb-tip").first

        def hovers():
            box = self.map().bounding_box()
            for nudge in (1, 0):
                left, top = box["x"] + x * box["width"], box["y"] + y * box["height"]
                self.page.mouse.move(left + nudge, top)
            return tooltip.is_visible()

        eventually(hovers, "a tooltip")
        return tooltip

    def places(self, region, positions=None):
        """The window's pixel of each cell, or of other positions, on a map that is not zoomed."""
        box = self.map().bounding_box()
        frame = Frame.around(region, box["width"], box["height"])
        pixels = frame.pixels(region.centres if positions is None else np.array(positions))
        return (pixels + np.array([box["x"], box["y"]])).tolist()

    def drag(self, start, *way):
        mouse = self.page.mouse
        mouse.move(*start)
        mouse.down()
        for place in way:
            mouse.move(*place)
        mouse.up()

    def edit(self):
        """Open the editor on the Districts page."""
        self.tab("Edit on the map")
        self.page.locator(".hb-districts tbody tr").first.wait_for()
        self.rest()

    def tool(self, label):
        self.page.get_by_role("toolbar", name="Tools").get_by_role("button", name=label).click()

    def saved(self):
        """Wait until the server has every edit."""
        expect(self.page.locator(".hb-saved")).not_to_have_text("Saving…")
        self.rest()

    def hold_requests(self):
        """Keep back what the page sends, as a slow line does."""
        self.page.evaluate(_HOLD_REQUESTS)

    def wait_for_requests(self, count):
        self.page.wait_for_function(f"held.length >= {count}")

    def let_one_request_go(self):
        self.page.evaluate("held.shift()()")

    def let_all_requests_go(self):
        self.page.evaluate("held.splice(0).forEach((send) => send()); held = undefined")

    def labels(self, number=0):
        """All the names that are written on a map."""
        return self.map(number).locator(".hb-names")

    def close(self):
        self.context.close()

"""A matplotlib page measured in points from its top left corner, on which text stays text."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.textpath import text_to_path

from hexbeat.results.maps.style import INK

POINTS_AN_INCH = 72
LEADING = 1.4

# DejaVu comes with matplotlib. The others stand in, where installed, for scripts that it lacks.
_FONTS = (
    "DejaVu Sans",
    "Noto Sans CJK JP",
    "Microsoft YaHei",
    "Malgun Gothic",
    "Nirmala UI",
    "Arial Unicode MS",
)
_one_at_a_time = threading.RLock()  # matplotlib's settings are global, and each browser a thread


@contextmanager
def drawing() -> Iterator[None]:
    """Everything that draws or measures runs inside this, whatever the user's matplotlibrc."""
    settings = {
        "font.family": _installed_fonts(),
        "text.parse_math": False,  # or $a$ becomes a formula
        "text.hinting": "no_hinting",  # so that text is as wide in a PNG as it was measured
        "pdf.fonttype": 42,
        "svg.hashsalt": "hexbeat",
    }
    with _one_at_a_time, matplotlib.style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        yield


def figure_bytes(figure: Figure, kind: str, dpi: int) -> bytes:
    """A figure as `png`, `webp`, `svg` or `pdf`."""
    buffer = io.BytesIO()
    options: dict[str, Any] = {"pil_kwargs": {"quality": 90, "method": 2}} if kind == "webp" else {}
    figure.savefig(buffer, format=kind, dpi=dpi, **options)
    return buffer.getvalue()


@lru_cache(maxsize=4096)
def text_width(text: str, size: float, *, bold: bool = False) -> float:
    """In points."""
    font = FontProperties(size=size, weight="bold" if bold else "normal")
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0])


def wrap(text: str, size: float, width: float, *, bold: bool = False) -> list[str]:
    """Lines no wider than `width`. A word that is wider on its own is broken."""
    lines: list[str] = []
    for word in text.split():
        if lines and text_width(f"{lines[-1]} {word}", size, bold=bold) <= width:
            lines[-1] += f" {word}"
            continue
        while len(word) > 1 and (excess := text_width(word, size, bold=bold) / width) > 1:
            cut = max(1, int(0.9 * len(word) / excess))
            lines.append(word[:cut])
            word = word[cut:]
        lines.append(word)
    return lines


class Page:
    """As wide as it is told, and as long as what is put on it."""

    def __init__(self, width: float) -> None:
        self.width = width
        self.figure = Figure()
        self.axes = self.figure.add_axes((0, 0, 1, 1))
        self.axes.set_axis_off()
        self.axes.set_autoscale_on(False)

    def text(self, x: float, y: float, text: str, size: float, **look: Any) -> None:
        """One line whose middle is at the height `y`."""
        look = {"color": INK, "zorder": 20, **look}
        self.axes.text(x, y + 0.36 * size, text, fontsize=size, va="baseline", **look)

    def paragraph(
        self, x: float, top: float, width: float, text: str, size: float, **look: Any
    ) -> float:
        """Wrapped text. Returns where it ends."""
        for line in wrap(text, size, width, bold=look.get("weight") == "bold"):
            self.text(x, top + LEADING * size / 2, line, size, **look)
            top += LEADING * size
        return top

    def finish(self, height: float, *, trim: float = 0) -> Figure:
        """Cut the page off at a height, and by `trim` at both sides."""
        width = self.width - 2 * trim
        self.figure.set_size_inches(width / POINTS_AN_INCH, height / POINTS_AN_INCH)
        self.axes.set(xlim=(trim, trim + width), ylim=(height, 0))
        return self.figure


@cache
def _installed_fonts() -> list[str]:
    installed = set(fontManager.get_font_names())
    return [font for font in _FONTS if font in installed]

"""The files that an export offers, each made only when it is asked for."""

from dataclasses import dataclass
from functools import partial
from io import BytesIO
from typing import Any

import streamlit as st
from PIL import Image
from streamlit.delta_generator import DeltaGenerator

from hexbeat import work
from hexbeat.common.text import safe_file_name
from hexbeat.dashboard.shell import layout
from hexbeat.model.scenario import Scenario
from hexbeat.results.comparison import Comparison
from hexbeat.results.exports import FORMATS, export_bytes, file_name, formats_for
from hexbeat.studies import Study
from hexbeat.work.presenting import comparison_so_far

_PREVIEW_PIXELS = 1440
_BRIEFS = {".pdf": "Brief as PDF", ".html": "Brief as HTML"}
_GROUPS = {
    "image": "The map, with legend, scale bar and credits",
    "report": "Maps, figures and assumptions, for any browser",
    "table": "For a spreadsheet",
    "gis": "For a GIS",
}


@dataclass(frozen=True)
class Request:
    """What is to be exported. Of several scenarios, the first is the baseline."""

    study: Study
    scenarios: list[Scenario]
    view: str
    title: str | None

    def content(self, extension: str, *, checks: bool = True, **options: Any) -> bytes:
        """A file waits for the checks, so that it never holds half a verdict."""
        return export_bytes(
            self.study.data,
            self.scenarios,
            extension,
            view=self.view,
            among=self.study.plans(),
            title=self.title,
            comparison=compared(self.study, self.scenarios, checks=checks),
            **options,
        )

    def identity(self, comparison: Comparison | None) -> object:
        """Equal for two requests that give the same files."""
        saved = [(scenario.name, scenario.saved, scenario.stale) for scenario in self.scenarios]
        study = (self.study.id, self.study.version, self.study.names())
        return study, saved, self.view, self.title, comparison and comparison.to_json()


def compared(study: Study, scenarios: list[Scenario], *, checks: bool = False) -> Comparison | None:
    """None for a single scenario."""
    names = [scenario.name for scenario in scenarios]
    if len(names) < 2:
        return None
    return work.compare(study, names, names[0]) if checks else comparison_so_far(study, names)


def row(heading: str) -> DeltaGenerator:
    """A place for buttons, under a small heading."""
    group = st.container(gap="xxsmall")
    group.markdown(f":small[{heading}]")
    return group.container(horizontal=True, gap="xsmall")


def buttons(request: Request) -> None:
    formats = formats_for(request.study.data, request.scenarios)
    if is_comparison := len(request.scenarios) > 1:
        with row("The verdict on one page, for a chief"):
            for suffix, label in _BRIEFS.items():
                st.download_button(
                    label,
                    partial(request.content, suffix, brief=True),
                    f"Brief - {file_name(request.scenarios, suffix)}",
                    formats[suffix].mime,
                    key=f"brief{suffix}",
                    on_click="ignore",
                    type="primary" if suffix == ".pdf" else "secondary",
                )
    for group, heading in _GROUPS.items():
        offered = {suffix: each for suffix, each in formats.items() if each.group == group}
        if not offered:
            continue
        with row(heading):
            for suffix, kind in offered.items():
                st.download_button(
                    kind.label,
                    partial(request.content, suffix),
                    file_name(request.scenarios, suffix, request.view),
                    kind.mime,
                    key=f"export{suffix}",
                    on_click="ignore",
                    type="primary" if suffix == ".png" and not is_comparison else "secondary",
                )


def dispatch_buttons(request: Request) -> None:
    """For one scenario."""
    data, (scenario,) = request.study.data, request.scenarios
    offered = {"run_order": "Run order"}
    if data.current and scenario.origin != "current":
        offered["changes"] = "What changes hands"
    with row("For dispatch, as CSV"):
        for option, label in offered.items():
            st.download_button(
                label,
                partial(request.content, ".csv", **dict.fromkeys([option], True)),
                safe_file_name(scenario.name, f" - {label.lower()}.csv"),
                FORMATS[".csv"].mime,
                key=f"export.{option}",
                on_click="ignore",
            )
    if data.region.cell_kind == "areas":
        st.caption("Excel reads ids such as 2E47 in a CSV file as numbers: take the workbook.")


def preview(request: Request, comparison: Comparison | None) -> None:
    brief = comparison is not None and layout.tab(["Map", "Brief"], key="previewing")[0] == "Brief"
    picture = _picture(request, request.identity(comparison), brief)
    with st.container(key="sheet", border=True):
        st.image(picture, width="stretch", alt=f"The {'brief' if brief else 'map'} as exported")


@st.cache_data(max_entries=12, show_spinner="Drawing the map")
def _picture(_request: Request, identity: object, brief: bool) -> bytes:
    """At the size of a screen: Streamlit would scale the full one down again at every run."""
    picture, scaled = (
        Image.open(BytesIO(_request.content(".png", brief=brief, checks=False))),
        BytesIO(),
    )
    picture.thumbnail((_PREVIEW_PIXELS, _PREVIEW_PIXELS))
    picture.save(scaled, "PNG")
    return scaled.getvalue()

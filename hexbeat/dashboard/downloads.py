"""The files that an export offers, each made only when it is asked for."""

from dataclasses import dataclass
from functools import partial
from io import BytesIO

import streamlit as st
from PIL import Image
from streamlit.delta_generator import DeltaGenerator

from hexbeat.exports import export_bytes, file_name, formats_for
from hexbeat.scenario import Scenario
from hexbeat.studies import Study

_PREVIEW_PIXELS = 1440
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

    def content(self, extension: str) -> bytes:
        return export_bytes(
            self.study.data,
            self.scenarios,
            extension,
            view=self.view,
            baseline=self.scenarios[0] if len(self.scenarios) > 1 else None,
            among=self.study.plans(),
            title=self.title,
        )

    @property
    def identity(self) -> object:
        """Equal for two requests that give the same files."""
        saved = [(scenario.name, scenario.saved, scenario.stale) for scenario in self.scenarios]
        return self.study.id, self.study.version, self.study.names(), saved, self.view, self.title


def row(heading: str) -> DeltaGenerator:
    """A place for buttons, under a small heading."""
    group = st.container(gap="xxsmall")
    group.markdown(f":small[{heading}]")
    return group.container(horizontal=True, gap="xsmall")


def buttons(request: Request) -> None:
    formats = formats_for(request.study.data, request.scenarios)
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
                    type="primary" if suffix == ".png" else "secondary",
                )


def preview(request: Request) -> None:
    with st.container(key="sheet", border=True):
        st.image(_picture(request, request.identity), width="stretch", alt="The map as exported")


@st.cache_data(max_entries=12, show_spinner="Drawing the map")
def _picture(_request: Request, identity: object) -> bytes:
    """At the size of a screen: Streamlit would scale the full one down again at every run."""
    picture, scaled = Image.open(BytesIO(_request.content(".png"))), BytesIO()
    picture.thumbnail((_PREVIEW_PIXELS, _PREVIEW_PIXELS))
    picture.save(scaled, "PNG")
    return scaled.getvalue()

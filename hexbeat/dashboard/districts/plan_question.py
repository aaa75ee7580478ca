"""The question that the optimiser is asked, in the planner's words."""

from typing import Any

import streamlit as st

from districting import PlanSettings, Region
from hexbeat.dashboard.widgets.forms import Form
from hexbeat.model.presets import AIMS, Aim, Preset, default_settings, preset_settings, presets_for

_OWN = Aim("My own numbers", "", "", {})
_PLAIN = {"objective": "drive", "max_change": None}
_NUMBERS = ("stations", "moves")


def aim_in(values: dict[str, Any]) -> str | None:
    """The key in `AIMS` of what the settings ask besides the shortest drive."""
    if values["objective"] != "drive":
        return values["objective"]
    return None if values["max_change"] is None else "change"


def draw(form: Form[PlanSettings], region: Region) -> str:
    """Show the question that the settings amount to. Picking another sets them.
    Returns a name for the scenario, if the question has one."""
    presets = presets_for(region)
    aims = {key: aim for key, aim in AIMS.items() if key != "change" or form.study.data.current}
    implied = {key: _numbers(key, region) | _PLAIN for key in presets}
    implied |= {key: _PLAIN | aim.changes(form.values) for key, aim in aims.items()}
    if band := default_settings(region).balance:  # that of beats goes with the plain questions
        implied |= {key: implied[key] | {"balance": None} for key in aims}
        implied |= {
            key: implied[key] | {"balance": form.values["balance"] or band} for key in presets
        }
    offered: dict[str, Preset | Aim] = {**presets, **aims}
    asked = aim_in(form.values) or _preset_in(form.values, {key: implied[key] for key in presets})
    offered |= {} if asked in offered else {asked: _OWN}
    key = form.key(f"question.{asked}")
    st.selectbox(
        "Your question",
        list(offered),
        list(offered).index(asked),
        lambda each: offered[each].label,
        key=key,
        on_change=lambda: form.load(**implied.get(st.session_state[key], {})),
        help="\n".join(
            f"- **{each.label}:** {each.help}" for each in offered.values() if each.help
        ),
    )
    return "" if asked == "afresh" else offered[asked].scenario_name


def _numbers(preset: str, region: Region) -> dict[str, Any]:
    return preset_settings(preset, region).model_dump(include=set(_NUMBERS))


def _preset_in(values: dict[str, Any], presets: dict[str, dict[str, Any]]) -> str:
    for key, implied in presets.items():
        if all(values[name] == implied[name] for name in _NUMBERS):
            return key
    return "afresh" if values["moves"] is None else "own"

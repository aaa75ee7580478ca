"""What a planner sets about a comparison. It is kept with the study, so reports follow it."""

from typing import Any

import streamlit as st

from hexbeat.common.text import escape_markdown
from hexbeat.dashboard.widgets import fields, messages
from hexbeat.results.comparison import ComparisonSettings, Standard
from hexbeat.results.comparison.settings import PUBLISHED, read_standards
from hexbeat.studies import Study
from hexbeat.work.presenting import area_names, comparison_settings, keep_comparison_settings

_CHOICES: dict[str, dict[Any, str]] = {
    "clock": {"call": "The call", "dispatch": "Dispatch", "en-route": "Setting off"},
    "until": {"first": "The first vehicle", "all": "All vehicles"},
}


def what_matters(study: Study) -> None:
    with st.popover("What counts as a gain", icon=":material/tune:"):
        _form(study, "matters", {"least_gain_seconds": {}, "least_gain_share": {}}, "Apply")


def growth(study: Study) -> None:
    shown: dict[str, dict[str, Any]] = {"growth": {}}
    if names := area_names(study):
        shown["growth_areas"] = {"choices": {n: n for n in names}, "placeholder": "Everywhere"}
    with st.popover("Try other growth", icon=":material/trending_up:"):
        _form(study, "growth", shown, "Try it")


def _form(study: Study, name: str, shown: dict[str, dict[str, Any]], action: str) -> None:
    kept = comparison_settings(study)
    values = kept.model_dump(mode="json")
    with st.form(f"judging.{name}", border=False, width=340):
        entered = {
            each: fields.widget(
                ComparisonSettings.model_fields[each],
                values[each],
                f"judging.{study.id}.{each}.{values[each]}",
                **options,
            )
            for each, options in shown.items()
        }
        if st.form_submit_button(action, type="primary"):
            with messages.reporting():
                _keep(study, kept.replace(**entered))


def standards(study: Study) -> None:
    kept, incidents = comparison_settings(study), study.data.region.incidents
    most_urgent = incidents.priority_names[incidents.priority.min() - 1]
    label = "Change the standards" if kept.standards else "Set your standards"
    with st.popover(label, icon=":material/flag:"), st.container(width=520), messages.reporting():
        chosen = kept.standards
        for at, standard in enumerate(kept.standards):
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                st.markdown(escape_markdown(standard.label), width="stretch")
                if st.button("Remove", key=f"standard.remove.{at}", type="tertiary"):
                    chosen = tuple(each for each in chosen if each != standard)
        chosen += _own_standard(study, most_urgent)
        for key, (title, *_) in PUBLISHED.items():
            if st.button(title, key=f"standard.{key}", icon=":material/add:", type="tertiary"):
                chosen += read_standards(key, most_urgent)
        if (chosen := tuple(dict.fromkeys(chosen))) != kept.standards:
            _keep(study, kept.replace(standards=chosen))


def _own_standard(study: Study, most_urgent: str) -> tuple[Standard, ...]:
    names = study.data.region.incidents.priority_names
    choices = _CHOICES | {"priority": {name: name for name in names}}
    blanks = {"priority": "All", "share": "The mean"}
    usual = Standard(priority=most_urgent if names[1:] else None, minutes=8, share=0.9)
    with st.form("standard", border=False):
        with st.grid(3, gap="xsmall"):
            entered = {
                name: fields.widget(
                    field,
                    getattr(usual, name),
                    f"standard.{study.id}.{name}",
                    blank=blanks.get(name),
                    choices=choices.get(name),
                )
                for name, field in Standard.model_fields.items()
            }
        return (Standard(**entered),) if st.form_submit_button("Add", type="primary") else ()


def _keep(study: Study, settings: ComparisonSettings) -> None:
    keep_comparison_settings(study, settings)
    st.rerun()

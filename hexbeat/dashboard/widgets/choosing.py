"""Choices that several pages share."""

from collections.abc import Mapping
from typing import TypeVar

import streamlit as st

from hexbeat.dashboard.widgets import picks, session, window
from hexbeat.model.scenario import CURRENT, Scenario
from hexbeat.studies import Study

T = TypeVar("T")

_MOST_COMPARED = 4


def one_of(label: str, options: Mapping[T, str], *, key: str, width: int | None = None) -> T:
    """A select box of values with labels, which stays as it is across pages."""
    return st.selectbox(
        label,
        list(options),
        format_func=options.__getitem__,
        key=key,
        width=width or "stretch",
        persist_state="session",
    )


def switch(label: str, options: Mapping[T, str], *, key: str) -> T:
    """`one_of` for a few short labels, all in sight."""
    first = next(iter(options))
    chosen = st.segmented_control(
        label,
        list(options),
        default=first,
        required=True,
        format_func=options.__getitem__,
        key=key,
        label_visibility="collapsed",
        persist_state="session",
    )
    return first if chosen is None else chosen


def compared(study: Study, names: list[str]) -> list[Scenario]:
    """Up to four scenarios, the baseline first. At first: today's layout and the one shown."""
    shown = session.shown_name(names)
    usual = [names[0], names[-1] if shown == names[0] else shown]
    kept = [name for name in session.recall(study, "compared", []) if name in names]
    key = f"compared.{study.id}.{session.revision('compared')}.{hash(tuple(names))}"
    chosen = picks.several(
        "Scenarios",
        names,
        kept[:_MOST_COMPARED] if len(kept) > 1 else usual,
        key=key,
        then=lambda picked: session.keep(study, "compared", picked),
        max_selections=_MOST_COMPARED,
        placeholder="Choose two to four",
    )
    if not chosen:
        return []
    wanted = [name for name in (session.recall(study, "baseline"), CURRENT) if name in chosen]
    baseline = picks.one(
        "Baseline",
        chosen,
        chosen.index(wanted[0]) if wanted else 0,
        key=f"{key}.baseline.{hash(tuple(chosen))}",
        then=lambda picked: session.keep(study, "baseline", picked),
        help="What the others are measured against.",
        width=window.page_width() // 5,
    )
    return [study.scenario(name) for name in dict.fromkeys([baseline, *chosen])]


def compare_next(study: Study, names: list[str] | None) -> None:
    """Set what is compared. None is today's layout and the scenario shown."""
    session.keep(study, "compared", names)
    session.revise("compared")


def show_new(study: Study, name: str) -> None:
    """Draw the page again with a new scenario, which the next comparison then includes."""
    compare_next(study, None)
    session.show_scenario(name)
    st.rerun()


def then_simulate(study: Study, label: str, *, key: str) -> bool:
    """Whether to simulate what is optimised, where the incidents allow it."""
    return study.data.region.incidents.has_time_of_day and st.checkbox(
        label,
        value=True,
        key=key,
        persist_state="session",
        help="With the settings of the Simulation page, and today's layout as well.",
    )

"""What a browser tab is looking at. The address says which study; the rest is on disk."""

from typing import Any

import streamlit as st

from districting import InputError
from hexbeat.studies import Library, Study


def open_study() -> Study | None:
    """The study in the address. Raises `InputError` if there is one and it does not open."""
    study_id = st.query_params.get("study")
    return Library().open(study_id) if study_id else None


def study_if_any() -> Study | None:
    """For the parts around a page, which leave it to the page to report a damaged study."""
    try:
        return open_study()
    except InputError:
        return None


def close(study_id: str) -> None:
    """Take a study out of the address, if it is the open one."""
    if st.query_params.get("study") == study_id:
        st.query_params.clear()


def shown_name(names: list[str]) -> str:
    """The scenario in the address, or else the newest."""
    name = st.query_params.get("scenario")
    return name if name in names else names[-1]


def show_scenario(name: str) -> None:
    """Make this the scenario that every page shows."""
    st.query_params["scenario"] = name


def want_tab(label: str) -> None:
    """Open this tab on the next page that has it."""
    st.session_state["wanted-tab"] = label


def wanted_tab(labels: list[str]) -> str | None:
    """The one of these that `want_tab` asked for, once."""
    is_here = st.session_state.get("wanted-tab") in labels
    return st.session_state.pop("wanted-tab") if is_here else None


def recall(study: Study, key: str, default: Any = None) -> Any:
    """A choice made in this tab, or else the last one made anywhere."""
    own = st.session_state.setdefault(f"choices.{study.id}", {})
    if key not in own:
        own[key] = study.preferences.get(key)
    return default if own[key] is None else own[key]


def keep(study: Study, key: str, value: Any) -> None:
    """Save a choice for the next page and the next visit. None forgets it."""
    if recall(study, key) != value:
        st.session_state[f"choices.{study.id}"][key] = value
        study.remember(**{key: value})


def revision(name: str) -> int:
    """Part of a widget's key: Streamlit resets a widget only when its key changes."""
    return st.session_state.get(f"revision.{name}", 0)


def revise(name: str) -> None:
    """Reset the widgets that have `revision(name)` in their keys."""
    st.session_state[f"revision.{name}"] = revision(name) + 1

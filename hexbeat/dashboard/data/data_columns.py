"""Confirming or correcting what the columns of an incident file mean."""

import pandas as pd
import streamlit as st

from hexbeat.background import jobs
from hexbeat.common.text import counted, escape_markdown, quoted
from hexbeat.dashboard.data import data_choices, data_overview
from hexbeat.dashboard.widgets import messages, presses
from hexbeat.dashboard.widgets.forms import Form
from hexbeat.reading import ColumnMapping, Reading, SettingNeeded
from hexbeat.reading.incidents.mapping import CHOICE_FIELDS
from hexbeat.studies import Study
from hexbeat.studies.inputs import fingerprint

_USUAL = (
    "time",
    "position",
    "call_id",
    "priority",
    "call_type",
    "dispatched",
    "arrived",
    "cleared",
)
_CHOICES = {
    "repeated_rows": {
        "vehicles": "Its vehicles",
        "one-incident": "One incident, not its vehicles",
        "separate-incidents": "Separate incidents",
    },
    "day_order": {"day-first": "Day first: 31/12/2024", "month-first": "Month first: 12/31/2024"},
    "axis_order": {"lat-lon": "Latitude first", "lon-lat": "Longitude first"},
}
# What was guessed for one column need not hold for another.
_GUESSED_FROM: dict[str, dict[str, object]] = {
    "time": {"day_order": None, "time_zone": None},
    "position": {"crs": None, "axis_order": None},
    "priority": {"priority_order": []},
    "call_type": {"type_priority": []},
    "self_initiated": {"self_initiated_value": None},
}


def draw(study: Study) -> bool:
    """Returns whether the reading is up to date with the widgets."""
    question, reading = study.draft.question, study.draft.reading
    found = question or reading
    assert found is not None
    basis = fingerprint(found.mapping.model_dump(mode="json"), found.columns)
    form = Form(study, "columns", found.mapping, basis=basis)
    asked = question.setting if question else None
    if question:
        _ask(form, question)
    elif reading:
        data_overview.reading_figures(reading)
        st.caption(f"Median minutes as read: {reading.typical}. Check them against your own.")
        for warning in reading.warnings:
            messages.warning(warning)
        data_overview.set_aside(reading)
    _preview(found.preview, found.mapping)

    shown = [name for name in ColumnMapping.COLUMN_FIELDS if _matters(name, found)]
    with st.grid(4, min_column_width=240):
        for name in shown:
            _column(form, name, found)
    if reading and not question and form.values["priority"] == reading.mapping.priority:
        _priorities(form, reading)
    if data_choices.draw(form, found):
        _read_again(form, found.mapping)
    with st.expander("More columns, dates, coordinates and assumed values"):
        for hint in reading.hints if reading and not question else ():
            messages.caption(hint)
        _rare_settings(form, found, drawn=(*shown, *CHOICE_FIELDS, "priority_order", asked))
    if reading and not question:
        messages.notes("What was assumed", reading.assumptions)

    changed = form.values != found.mapping.model_dump(mode="json")
    if presses.button(
        "Confirm columns and priorities",
        type="primary" if changed or question else "secondary",
        icon=":material/check:",
    ):
        _read_again(form, found.mapping)
    return not changed


def _matters(name: str, found: Reading | SettingNeeded) -> bool:
    """Whether a column is one that most files have, or that this file has or is asked for."""
    asked = found.setting if isinstance(found, SettingNeeded) else None
    instead = name == "area" and asked == "position"
    return name in (*_USUAL, asked) or instead or bool(found.mapping.columns(name))


def _rare_settings(
    form: Form[ColumnMapping], found: Reading | SettingNeeded, drawn: tuple[str | None, ...]
) -> None:
    with st.grid(4, min_column_width=220):
        for name in (name for name in ColumnMapping.model_fields if name not in drawn):
            if name in ColumnMapping.COLUMN_FIELDS:
                _column(form, name, found)
            elif name == "from_dispatch":
                _from_dispatch(form)
            else:
                _setting(form, name)


def _from_dispatch(form: Form[ColumnMapping]) -> None:
    columns = (form.values["arrived"], form.values["cleared"], *form.values["from_dispatch"])
    form.field("from_dispatch", choices={n: n for n in columns if n}, placeholder="None")


def _ask(form: Form[ColumnMapping], question: SettingNeeded) -> None:
    messages.warning(str(question))
    elsewhere = (*ColumnMapping.COLUMN_FIELDS, *CHOICE_FIELDS)
    if question.setting in elsewhere or question.setting not in form.values:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if question.setting == "from_dispatch":
            _from_dispatch(form)
        else:
            _setting(form, question.setting, blank="Your answer", width=340)
        if presses.button("Read with this", type="primary"):
            _read_again(form, question.mapping)
        if question.suggestion and presses.button(f"Use {escape_markdown(question.suggestion)}"):
            form.load(**{question.setting: question.suggestion})
            _read_again(form, question.mapping)


def _setting(form: Form[ColumnMapping], name: str, blank: str = "Automatic", **width: int) -> None:
    form.field(name, blank=blank, choices=_CHOICES.get(name), **width)


def _preview(rows: pd.DataFrame, mapping: ColumnMapping) -> None:
    if not rows.empty:
        used = [name for name in mapping.columns() if name in rows]
        st.caption("The first rows as written, with the columns in use at the front.")
        order = [*used, *(name for name in rows if name not in used)]
        st.dataframe(rows[order].head(5), hide_index=True, placeholder="", alt="The first rows")


def _column(form: Form[ColumnMapping], name: str, found: Reading | SettingNeeded) -> None:
    columns = {column: column for column in (*found.columns, *found.mapping.columns(name))}
    guessed = getattr(found.mapping, name)
    if isinstance(guessed, tuple):
        if name == "position" and found.mapping.area:
            columns[""] = "Not used"
        form.field(name, choices=columns, placeholder="Choose columns")
    elif guessed is None:
        form.field(name, choices=columns, blank="None found")
    else:
        form.field(name, choices={"": "Not used", **columns}, blank=None)


def _priorities(form: Form[ColumnMapping], reading: Reading) -> None:
    order, counts = form.values["priority_order"], reading.summary()["priorities"]
    if len(order) < 2:
        return
    st.markdown(":small[Priorities, the most urgent first. Click one to move it forward.]")
    with st.container(horizontal=True, gap="xsmall", key="priorities"):
        for at, name in enumerate(order):
            moved = [*order[: at - 1], name, order[at - 1], *order[at + 1 :]] if at else order
            st.button(
                f"**{escape_markdown(quoted(name))}**, {counted(counts.get(name, 0), 'incident')}",
                key=f"priority.{at}",
                icon=":material/arrow_back:" if at else ":material/e911_emergency:",
                on_click=form.set,
                args=("priority_order", moved),
            )
        reverse = ("priority_order", order[::-1])
        st.button("Reverse", icon=":material/swap_horiz:", on_click=form.set, args=reverse)


def _read_again(form: Form[ColumnMapping], before: ColumnMapping) -> None:
    was = before.model_dump(mode="json")
    same = {name for name, value in form.values.items() if value == was[name]}
    afresh = {
        name: blank
        for column, guesses in _GUESSED_FROM.items()
        for name, blank in guesses.items()
        if was[column] and column not in same and name in same
    }
    replaced = {was[name] for name in ("arrived", "cleared") if name not in same}
    if "from_dispatch" in same:
        afresh["from_dispatch"] = [name for name in was["from_dispatch"] if name not in replaced]
    groups = afresh.get("type_priority", form.values["type_priority"])
    if not form.values["priority"] and groups != was["type_priority"] and "priority_order" in same:
        afresh["priority_order"] = []
    with messages.reporting():
        jobs.start_read(form.study, form.settings(**afresh))
        form.forget()
        st.rerun()

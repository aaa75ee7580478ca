"""The widget for a setting, from its declaration: label, unit, bounds and help."""

from collections.abc import Callable, Mapping
from datetime import datetime
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

import streamlit as st
from pydantic.fields import FieldInfo

from hexbeat.common.text import escape_markdown

_EARLIEST, _LATEST = datetime(1900, 1, 1), datetime(2200, 1, 1)


def _label(field: FieldInfo) -> str:
    """The label with its unit. Shares are entered in per cent."""
    unit = {"share": "%", "o'clock": ""}.get(_unit(field), _unit(field))
    return f"{field.title}, {unit}" if unit else str(field.title)


def widget(
    field: FieldInfo,
    value: Any,
    key: str,
    *,
    blank: str | None = "Not set",
    choices: Mapping[Any, str] | None = None,
    label: str | None = None,
    say: Callable[[str], str] = str,
    **options: Any,
) -> Any:
    """Draw a setting and return its value. Values are as in JSON, both ways.

    `blank` says what leaving it empty means. `choices` are the values to offer, with labels.
    `say` puts the declared label and help into the planner's words.
    """
    kind, optional = _kind(field)
    options = {"key": key, "help": escape_markdown(say(field.description or "")), **options}
    label = label or say(_label(field))
    if choices is None and get_origin(kind) is Literal:
        choices = {choice: choice.replace("-", " ").capitalize() for choice in get_args(kind)}
    if choices is not None:
        return _choice(label, value, choices, kind, blank if optional else None, options)
    if kind is bool:
        return st.checkbox(label, bool(value), **options)
    if kind is str:
        return st.text_input(label, value or "", placeholder=blank, **options).strip() or None
    if kind is datetime:
        return _moment(label, value, options)
    return _number(field, label, value, kind, blank if optional else None, options)


def _unit(field: FieldInfo) -> str:
    extra = field.json_schema_extra
    return str(extra["unit"]) if isinstance(extra, dict) else ""


def _kind(field: FieldInfo) -> tuple[Any, bool]:
    """The type of a setting, and whether it may be left out."""
    if get_origin(field.annotation) not in (Union, UnionType):
        return field.annotation, False
    return next(kind for kind in get_args(field.annotation) if kind is not NoneType), True


def _choice(
    label: str,
    value: Any,
    choices: Mapping[Any, str],
    kind: Any,
    blank: str | None,
    options: dict[str, Any],
) -> Any:
    if get_origin(kind) is tuple:
        chosen = [each for each in value or () if each in choices]
        return st.multiselect(
            label,
            list(choices),
            chosen,
            choices.__getitem__,
            select_all=False,
            wrap=True,
            **options,
        )
    offered = {**({None: blank} if blank else {}), **choices}
    # Positions, since Streamlit takes a chosen None for no choice.
    values, labels = list(offered), list(offered.values())
    start = values.index(value) if value in offered else 0
    return values[st.selectbox(label, range(len(values)), start, labels.__getitem__, **options)]


def _moment(label: str, value: str | None, options: dict[str, Any]) -> str | None:
    start = datetime.fromisoformat(value) if value else None
    day = st.date_input(label, start, _EARLIEST, _LATEST, format="YYYY-MM-DD", **options)
    if start and day == start.date():
        return value  # with the time of day that the command line may have given it
    return f"{day.isoformat()}T00:00:00" if day else None


def _number(
    field: FieldInfo, label: str, value: Any, kind: Any, blank: str | None, options: dict[str, Any]
) -> Any:
    scale = 100 if _unit(field) == "share" else 1
    bounds = {
        side: kind(getattr(rule, name) * scale)
        for rule in field.metadata
        for side, names in (("min_value", ("ge", "gt")), ("max_value", ("le", "lt")))
        for name in names
        if hasattr(rule, name)
    }
    shown = None if value is None else kind(round(value * scale, 9))
    if blank and options["key"] not in st.session_state:
        st.session_state[options["key"]] = shown  # only an input that starts empty can be cleared
    number = st.number_input(
        label,
        value=None if blank else shown,
        step=kind(1),
        format="%d" if kind is int else "%g",
        placeholder=blank,
        **bounds,
        **options,
    )
    return number if number is None or scale == 1 else round(number / scale, 11)

"""A group of settings as widgets, whose values outlive a page switch and a refresh."""

import json
from collections.abc import Sequence
from functools import cache
from typing import Annotated, Any, Generic, TypeVar

import streamlit as st
from pydantic import TypeAdapter, ValidationError

from districting.settings import Settings
from hexbeat.common.text import escape_markdown
from hexbeat.common.words import words_for
from hexbeat.dashboard.widgets import fields, session
from hexbeat.studies import Study

S = TypeVar("S", bound=Settings)


class Form(Generic[S]):
    """Holds what was entered, valid or not. `basis` names what that was entered for: under
    another basis, the form starts again from the defaults."""

    def __init__(self, study: Study, name: str, defaults: S, *, basis: str = "") -> None:
        self.study, self._name, self._basis = study, f"form.{name}", basis
        self._model = type(defaults)
        self.values: dict[str, Any] = defaults.model_dump(mode="json")
        saved = session.recall(study, self._name)
        if isinstance(saved, dict) and saved.get("basis") == basis:
            known = (name for name in self.values if name in saved)
            self.values |= {n: saved[n] for n in known if _fits(self._model, n, saved[n])}

    def key(self, name: str) -> str:
        """For a widget that `load` resets."""
        return f"{self._name}.{self.study.id}.{self._basis}.{session.revision(self._name)}.{name}"

    def field(self, name: str, **options: Any) -> Any:
        """Draw one setting. `options` are those of `fields.widget`."""
        declared = self._model.model_fields[name]
        if self.study.has_data:
            options["say"] = words_for(self.study.data.region).say
        self.set(name, fields.widget(declared, self.values[name], self.key(name), **options))
        return self.values[name]

    def by_priority(self, name: str, priorities: Sequence[str], usual: float) -> None:
        """Draw a setting that has a number for each priority, and is empty while all are usual."""
        declared, given = self._model.model_fields[name], self.values[name] or [usual]
        st.markdown(f":small[{declared.title}]", help=declared.description)
        with st.grid(3, min_column_width=80, gap="xsmall"):
            numbers = [
                st.number_input(
                    escape_markdown(priority if len(priority) > 2 else f"Priority {priority}"),
                    min_value=type(usual)(0),
                    value=type(usual)(given[min(at, len(given) - 1)]),
                    format="%g" if isinstance(usual, float) else "%d",
                    key=self.key(f"{name}.{at}"),
                )
                for at, priority in enumerate(priorities)
            ]
        self.set(name, [] if set(numbers) == {usual} else numbers)

    def set(self, name: str, value: Any) -> None:
        if self.values[name] != value:
            self.values[name] = value
            self.save()

    def load(self, **values: Any) -> None:
        """Put values into the widgets. Call it before they are drawn, or rerun afterwards."""
        self.values |= values
        self.save()
        session.revise(self._name)

    def forget(self) -> None:
        """Back to the defaults, from the next run on."""
        session.keep(self.study, self._name, None)
        session.revise(self._name)

    def settings(self, **changes: Any) -> S:
        """Raises `InputError` where the values do not go together."""
        return self._model(**{**self.values, **changes})

    def save(self) -> None:
        session.keep(self.study, self._name, {"basis": self._basis, **self.values})


@cache
def _validator(model: type[Settings], name: str) -> TypeAdapter[Any]:
    declared = model.model_fields[name]
    bounded: Any = Annotated[declared.annotation, None, *declared.metadata]
    return TypeAdapter(bounded)


def _fits(model: type[Settings], name: str, value: Any) -> bool:
    """Whether a widget could show a saved value: a study may come from anywhere."""
    try:
        _validator(model, name).validate_json(json.dumps(value), strict=True)
    except ValidationError:
        return False
    return True

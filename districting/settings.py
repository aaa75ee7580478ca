"""Settings declared once, with label, unit, default, bounds and help, for every front end."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from districting.errors import InputError


def setting(default: Any = ..., *, label: str, help: str, unit: str = "", **bounds: float) -> Any:
    """Declare a field of a `Settings` class. `bounds` are pydantic's `ge`, `gt`, `le` and `lt`."""
    limits: dict[str, Any] = dict(bounds)
    return Field(default, title=label, description=help, json_schema_extra={"unit": unit}, **limits)


class Settings(BaseModel):
    """A frozen, validated group of settings. Bad values raise one `InputError` that lists all."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def __init__(self, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            faults = (self._describe(fault) for fault in error.errors())
            raise InputError("\n".join(faults)) from None

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some values changed."""
        return type(self)(**{**dict(self), **changes})

    @classmethod
    def _describe(cls, fault: Any) -> str:
        message = fault["msg"].removeprefix("Value error, ")
        if not fault["loc"]:
            return message
        name = str(fault["loc"][0])
        label = cls.model_fields[name].title if name in cls.model_fields else None
        if fault["type"] == "missing":
            return f"{label or name} needs a value."
        remedy = message.replace("Input should", "It should").rstrip(".")
        return f"{label or name} cannot be {fault['input']!r}. {remedy}."

"""A flag for every setting, made from the setting's one declaration."""

from collections.abc import Callable, Collection, Mapping
from datetime import datetime
from functools import wraps
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import click
from pydantic.fields import FieldInfo

from districting.settings import Settings

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

_METAVARS = {int: "N", float: "X", str: "TEXT"}


class _Moment(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    name = "date"

    def convert(self, value: Any, param: Any, ctx: Any) -> datetime:
        try:
            moment = datetime.fromisoformat(value)
        except ValueError:
            self.fail(f"{value!r} is no date. Write it as 2024-03-01 or 2024-03-01T06:00.")
        if moment.tzinfo:
            self.fail("Give the region's local time, without a time zone.")
        return moment


class _Share(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    name = "share"

    def convert(self, value: Any, param: Any, ctx: Any) -> float:
        try:
            return float(value.removesuffix("%")) / (100 if value.endswith("%") else 1)
        except ValueError:
            self.fail(f"{value!r} is no share. Write it as 0.1 or 10%.")


def stacked(*decorators: Decorator) -> Decorator:
    def decorate(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def flags_for(
    settings: type[Settings],
    into: str,
    *,
    without: Collection[str] = (),
    names: Mapping[str, tuple[str, ...]] | None = None,
    verbatim: Collection[str] = (),
) -> Decorator:
    """Give a command the argument `into`: the fields of `settings` that were set by flags.

    `names` replaces a field's flag. Lists are separated by commas, except those in `verbatim`.
    """
    fields = {name: field for name, field in settings.model_fields.items() if name not in without}

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(function)
        def gather(**arguments: Any) -> Any:
            values = {name: arguments.pop(f"{into}_{name}") for name in fields}
            given = {name: value for name, value in values.items() if value not in (None, ())}
            return function(**arguments, **{into: given})

        for name, field in reversed(fields.items()):
            flags = (names or {}).get(name, (f"--{name.replace('_', '-')}",))
            click.option(*flags, f"{into}_{name}", **_option(field, name not in verbatim))(gather)
        return gather

    return decorate


def _bare(annotation: Any) -> Any:
    """A type without its bounds and its None."""
    if get_origin(annotation) in (Annotated, Union, UnionType):
        return _bare(next(each for each in get_args(annotation) if each is not NoneType))
    return annotation


def _option(field: FieldInfo, split: bool) -> dict[str, Any]:
    kind, text = _bare(field.annotation), help_for(field)
    if kind is bool:
        return {"is_flag": True, "default": None, "help": text}
    if kind is datetime:
        return {"type": _Moment(), "help": text}
    if kind is float and _unit(field) == "share":
        return {"type": _Share(), "help": text}
    if get_origin(kind) is Literal:
        choices = get_args(kind)
        choice = click.Choice(choices, case_sensitive=False)
        return {"type": choice, "metavar": "|".join(choices), "help": text}
    if get_origin(kind) is not tuple:
        return {"type": kind, "metavar": _unit(field).upper() or _METAVARS[kind], "help": text}
    item = _bare(get_args(kind)[0])
    if not split:
        return {"multiple": True, "help": f"{text} Repeat the flag for each."}
    has_pairs = get_origin(item) is tuple
    return {
        "multiple": True,
        "metavar": "A:B,..." if has_pairs else f"{_METAVARS[item]},...",
        "callback": _pairs if has_pairs else _items,
        "help": text,
    }


def _unit(field: FieldInfo) -> str:
    extra = field.json_schema_extra
    unit = str(extra.get("unit", "")) if isinstance(extra, dict) else ""
    return unit.partition(" ")[0].replace("o'clock", "hour")


def help_for(field: FieldInfo) -> str:
    """A setting's label, help and default."""
    has_default = not field.is_required() and type(field.default) in (int, float, str)
    default = f"  [default: {field.default}]" if has_default else ""
    return f"{field.title}. {field.description}{default}"


def _items(ctx: Any, param: Any, values: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(item.strip() for value in values for item in value.split(",") if item.strip())


def _pairs(ctx: Any, param: Any, values: tuple[str, ...]) -> tuple[tuple[str, ...], ...]:
    pairs = tuple(tuple(item.split(":")) for item in _items(ctx, param, values))
    if any(len(pair) != 2 for pair in pairs):
        raise click.BadParameter("Write each pair with a colon between the two, such as 17:42.")
    return pairs

"""What a planner can set about a comparison: what matters, her standards, and growth."""

import re

from districting import InputError
from districting.settings import Settings, setting
from hexbeat.common.text import quoted
from simulation.standard import Standard

PUBLISHED = {
    "nfpa-1710": (
        "NFPA 1710: travel of the first engine, and of the first alarm",
        Standard(minutes=4, share=0.9, clock="en-route"),
        Standard(minutes=8, share=0.9, clock="en-route", until="all"),
    ),
    "england-c1": (
        "England's most urgent ambulance calls",
        Standard(minutes=7),
        Standard(minutes=15, share=0.9),
    ),
}
"""A title, then its standards, which hold for the most urgent priority."""


class ComparisonSettings(Settings):
    """How scenarios are judged."""

    least_gain_seconds: float = setting(
        5.0,
        label="A gain matters from",
        unit="seconds",
        help="A plan is better only if it surely gains at least this much.",
        ge=0,
    )
    least_gain_share: float = setting(
        0.01,
        label="And from this share of the time",
        unit="share",
        help="The gain must also be this share of the baseline's time.",
        ge=0,
        le=1,
    )
    standards: tuple[Standard, ...] = setting(
        (), label="Standards", help="Each is shown as met or missed."
    )
    growth: float = setting(
        0.2,
        label="Growth in demand",
        unit="share",
        help="The comparison is repeated with this many more incidents and the same vehicles. "
        "0 leaves that out.",
        ge=0,
        le=3,
    )
    growth_areas: tuple[str, ...] = setting(
        (),
        label="Growth only in",
        help="Neighbourhoods, or today's districts where there are none. Without any, everywhere.",
    )
    resamples: int = setting(
        20,
        label="Samples of days",
        help="How often a plan is optimised again, when you ask how firm its sites are.",
        ge=2,
        le=1000,
    )


def read_standards(text: str, most_urgent: str) -> tuple[Standard, ...]:
    """From a key of `PUBLISHED`, or from `priority=1,minutes=4,share=90%,clock=en-route`."""
    if text.casefold() in PUBLISHED:
        published = PUBLISHED[text.casefold()][1:]
        return tuple(standard.replace(priority=most_urgent) for standard in published)
    pairs = [part.partition("=") for part in re.split(r",\s*(?=\w+\s*=)", text)]
    values: dict[str, object] = {key.strip(): value.strip() for key, _, value in pairs}
    if not values.keys() <= Standard.model_fields.keys():
        raise InputError(
            f"{quoted(text)} is no standard. Name {' or '.join(PUBLISHED)}, or write it as "
            "priority=1,minutes=4,share=90%,clock=en-route,until=first. Only minutes is needed."
        )
    if per_cent := re.fullmatch(r"(\d+(?:\.\d+)?)\s*%", str(values.get("share"))):
        values["share"] = float(per_cent[1]) / 100
    return (Standard(**values),)

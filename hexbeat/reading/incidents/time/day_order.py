"""Whether 03/04/2024 has the day or the month first, decided over a whole file."""

from collections.abc import Sequence

import numpy as np

from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.mapping import DayOrder, SettingNeeded
from hexbeat.reading.incidents.time.stamps import DAY, HOUR, Stamps
from hexbeat.reading.text import Text

_SLIPS = 0.02
"""The share of dates that may contradict the others, as slips of the hand."""


def decide_day_order(
    text: Text,
    stamps: Stamps,
    others: Sequence[Stamps],
    given: DayOrder | None,
    account: Account,
) -> DayOrder | None:
    """The order that the dates allow, those in `others` included; None if it does not matter."""
    day_first, month_first = _only_possible(stamps)
    either = np.flatnonzero(np.abs(stamps.day_first - stamps.month_first) > 0)
    if not (len(either) or day_first or month_first):
        return given
    if not (day_first or month_first or given):
        day_first, month_first = np.sum([(0, 0), *map(_only_possible, others)], axis=0)
    shown: DayOrder = "day-first" if day_first > month_first else "month-first"
    if given:
        if given != shown and (day_first or month_first) and not (day_first and month_first):
            raise SettingNeeded(
                f"The day order is set to {given}, but some dates can only be {shown}. "
                "Change the day order.",
                "day_order",
                shown,
            )
        order, reason = given, "as set"
    elif min(day_first, month_first) > _SLIPS * max(day_first, month_first):
        raise SettingNeeded(
            f"{day_first:,} dates can only have the day first, and {month_first:,} only the month. "
            "A spreadsheet may have turned some of them round. Export the file again, or say "
            "which day order to use; dates that do not fit it will be set aside.",
            "day_order",
            shown,
        )
    elif day_first or month_first:
        order, reason = shown, "as those after the 12th of a month show"
    elif stamps.dotted[either].all():
        order, reason = "day-first", "as is usual with dots"
    elif settled := _across_midnight(stamps, others):
        order, reason = settled, "as calls that run past midnight show"
    else:
        raise SettingNeeded(
            f"Dates such as {quoted(text[either[0]].as_py())} can be read with the day or the "
            "month first, and none in the file settles it. Say which day order it is: "
            "day-first or month-first.",
            "day_order",
            _more_compact(stamps),
        )
    account.say(f"Dates have the {order.replace('-', ' ')}, {reason}.")
    return order


def _only_possible(stamps: Stamps) -> tuple[int, int]:
    """How many dates exist only with the day first, and how many only with the month first."""
    day_first, month_first = np.isfinite(stamps.day_first), np.isfinite(stamps.month_first)
    return int((day_first & ~month_first).sum()), int((month_first & ~day_first).sum())


def _more_compact(stamps: Stamps) -> DayOrder | None:
    """An export covers days in a row rather than the same day of several months."""
    day_first, month_first = (
        np.nanmax(times) - np.nanmin(times) for times in (stamps.day_first, stamps.month_first)
    )
    if day_first == month_first:
        return None
    return "day-first" if day_first < month_first else "month-first"


def _across_midnight(call: Stamps, others: Sequence[Stamps]) -> DayOrder | None:
    """A call that runs past midnight ends on the next day, and not in the next month."""
    day_first = month_first = 0
    for later in others:
        spans = np.array([later.day_first - call.day_first, later.month_first - call.month_first])
        soon, late = (spans > 0) & (spans < 6 * HOUR), spans > 27 * DAY
        day_first += (soon[0] & late[1]).sum()
        month_first += (soon[1] & late[0]).sum()
    if bool(day_first) == bool(month_first):
        return None
    return "day-first" if day_first else "month-first"

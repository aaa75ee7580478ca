"""Whether durations that name no unit are seconds, minutes or hours, decided for a whole file."""

from typing import get_args

import numpy as np

from districting.arrays import Floats
from hexbeat.reading.incidents.account import Account, quoted
from hexbeat.reading.incidents.mapping import ColumnMapping, DurationUnit, SettingNeeded
from hexbeat.reading.incidents.time.durations import MINUTES_IN, USUAL_UNITS, Amounts

USUAL_MINUTES = {
    **{"handling": 1.5, "dispatched": 2, "en_route": 1, "travel": 5, "arrived": 9},
    **{"cleared": 45, "scene": 30, "paperwork": 20},
}
"""Only the order of magnitude matters: it tells seconds from minutes where nothing else does."""

_FAR_OFF = float(np.log(20))
_CLEARLY_BETTER = np.log(3)
_TOO_CLOSE = np.log(2)
_SECONDS_WITH_DECIMALS = 2


def choose_units(
    amounts: dict[str, Amounts],
    moments: dict[str, Floats],
    mapping: ColumnMapping,
    account: Account,
) -> dict[str, str]:
    """The unit of each column: as it says or as set; else one for all, unless another fits well."""
    units = {role: each.units[0] for role, each in amounts.items()}
    open_ = {role: each for role, each in amounts.items() if len(each.units) > 1}
    given = mapping.duration_unit
    if given and not any(given in each.units for each in open_.values()):
        account.warn(
            f"The unit of durations, {given}, is not used: no column of durations leaves it open."
        )
    units |= {role: given for role, each in open_.items() if given and given in each.units}
    usual = _usual(moments)
    misfits = {
        role: _misfits(each, usual[role])
        for role, each in open_.items()
        if given not in each.units and (each.numbers > 0).any()
    }
    if not misfits:
        return units
    total = {
        unit: sum(each.get(unit, _FAR_OFF) for each in misfits.values()) for unit in USUAL_UNITS
    }
    shared, second = sorted(total, key=total.__getitem__)[:2]
    for role, each in misfits.items():
        own = min(each, key=each.__getitem__)
        units[role] = shared if each.get(shared, np.inf) < each[own] + _CLEARLY_BETTER else own
    # A wait for dispatch may be of any length, and goes with the response that it is part of.
    if (
        "dispatched" in misfits
        and "arrived" in misfits
        and units["arrived"] in misfits["dispatched"]
    ):
        units["dispatched"] = units["arrived"]
    alike = len({units[role] for role in misfits}) == 1
    can_be_set = {shared, second} <= set(get_args(DurationUnit)) and not given
    if alike and can_be_set and total[second] - total[shared] < _TOO_CLOSE:
        raise SettingNeeded(
            f"The numbers in {quoted(mapping.columns(*misfits))} could be {shared} or {second}, "
            "and nothing in the file settles it. Give the unit of durations.",
            "duration_unit",
            shared,
        )
    return units


def _usual(moments: dict[str, Floats]) -> dict[str, float]:
    """What each duration should be about, by the file's own time stamps where it has them."""
    usual: dict[str, float] = dict(USUAL_MINUTES)
    for role, start, end in (("scene", "arrived", "cleared"), ("travel", "dispatched", "arrived")):
        if start in moments and end in moments:
            usual[role] = _typical(moments[end] - moments[start]) or usual[role]
    if "dispatched" in moments:
        usual["arrived"] += _typical(moments["dispatched"])
    if "arrived" in moments:
        usual["dispatched"] = _typical(moments["arrived"]) / 3 or usual["dispatched"]
    return usual


def _typical(numbers: Floats) -> float:
    some = numbers[:: len(numbers) // 10_000 + 1]
    positive = some[some > 0] if (some > 0).any() else numbers[numbers > 0]
    return float(np.median(positive)) if len(positive) else 0


def _misfits(amounts: Amounts, usual: float) -> dict[str, float]:
    """For each possible unit, the logarithm of how far it puts the column from what is usual."""
    typical = _typical(amounts.numbers)
    misfits = {
        unit: abs(np.log(typical) + np.log(MINUTES_IN[unit] / usual)) for unit in amounts.units
    }
    if "seconds" in misfits and (amounts.numbers % 1 > 0).sum() > (amounts.numbers % 1 == 0).sum():
        misfits["seconds"] += _SECONDS_WITH_DECIMALS
    return misfits

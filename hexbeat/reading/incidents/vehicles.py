"""Whether the several rows of a call are its vehicles, rather than its people or updates."""

import numpy as np
import pandas as pd

from districting.arrays import Bools, Floats, Ints
from hexbeat.common.text import counted
from hexbeat.reading.incidents.account import Account
from hexbeat.reading.incidents.coincidence import FEW, SAY_WHAT_ROWS_ARE
from hexbeat.reading.incidents.details import labels_of
from hexbeat.reading.incidents.mapping import ColumnMapping
from hexbeat.reading.incidents.time.stages import MOMENTS
from hexbeat.reading.incidents.time.stamps import MINUTE


def least(groups: Ints, values: Floats) -> Floats:
    """For each group, the smallest of its values that is known."""
    smallest = np.full(groups.max() + 1, np.nan)
    np.fmin.at(smallest, groups, values)
    return smallest


def number_vehicles(
    rows: pd.DataFrame,
    calls: Ints,
    given: ColumnMapping,
    used: dict[str, tuple[str, ...]],
    account: Account,
) -> Ints | None:
    """The vehicle that each row is about; None if a call's rows are not its vehicles."""
    insists = given.repeated_rows == "vehicles"
    if given.repeated_rows == "one-incident" or (given.vehicles == "" and not insists):
        account.say("The rows of a call are not counted as vehicles, as set.")
        return None
    units = labels_of(rows["unit"]).codes
    named, unnamed = (units >= 0).any(), np.flatnonzero(units < 0)
    # Files that overlap repeat a call's rows, and add no vehicles.
    within = pd.DataFrame({"call": calls[unnamed], "file": rows["file"].to_numpy()[unnamed]})
    units[unnamed] = -1 - within.groupby(["call", "file"]).cumcount().to_numpy()
    vehicles = pd.factorize(calls * (np.ptp(units) + 1) + units)[0]
    if vehicles.max() == calls.max():
        return None
    several = np.bincount(least(vehicles, calls.astype(float)).astype(np.int64)) > 1
    if insists or named or _differ(rows, calls)[several].mean() > 0.5:
        return vehicles
    if not used["vehicles"]:
        (account.warn if several.mean() > FEW else account.say)(
            f"Nothing shows the several rows of {counted(several.sum(), 'call')} to be different "
            f"vehicles, so they are not counted as such. If they are, {SAY_WHAT_ROWS_ARE}."
        )
    return None


def _differ(rows: pd.DataFrame, calls: Ints) -> Bools:
    """For each call, whether its rows differ in what belongs to a vehicle."""
    values = [
        np.round(rows["time"].to_numpy() + rows[role].to_numpy() * MINUTE) for role in MOMENTS
    ]
    for role in {"unit_type", "unit_station"} & set(rows.columns):
        codes = labels_of(rows[role]).codes
        values.append(np.where(codes < 0, np.nan, codes))
    return np.any([least(calls, each) < -least(calls, -each) for each in values], axis=0)

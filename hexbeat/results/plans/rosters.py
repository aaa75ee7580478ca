"""A plan's vehicles as tables: by station and hour, and by type."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from districting.arrays import Ints
from hexbeat.common.figures import amount
from hexbeat.common.text import escape_formula
from hexbeat.results.plans.lineage import Districts
from simulation import Outcome
from simulation.measures import TYPE_MEASURES

_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def roster_csv(rosters: Mapping[str, Ints], named: Districts) -> bytes:
    """`Outcome.rosters` in the layout of a staffing table, to be changed and uploaded."""
    levels = [list(map(escape_formula, rosters)), _DAYS, range(24)]
    rows = pd.MultiIndex.from_product(levels, names=["type", "day", "hour"])
    table = pd.DataFrame(np.vstack([*rosters.values()]), rows, [*map(escape_formula, named.names)])
    table = table if len(rosters) > 1 else table.droplevel("type")
    return table.iloc[:, named.order].to_csv().encode("utf-8-sig")


def roster_overview(on_duty: Ints, named: Districts) -> pd.DataFrame:
    """The mean, fewest and most vehicles on duty at each station."""
    columns = {
        "On average": on_duty.mean(axis=0).round(1),
        "Fewest": on_duty.min(axis=0),
        "Most": on_duty.max(axis=0),
    }
    return pd.DataFrame(columns, list(named.names)).iloc[list(named.order)]


def type_table(outcome: Outcome) -> pd.DataFrame:
    """`Outcome.by_type` as text."""
    types = outcome.by_type()
    columns = {
        measure.label: [amount(value, measure.unit) for value in types[key]]
        for key, measure in TYPE_MEASURES.items()
    }
    on_duty = [f"{count:.1f}" for count in types["vehicles"]]
    return pd.DataFrame({"On duty": on_duty, **columns}, types.index.rename("Type"))

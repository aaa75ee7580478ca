"""Tables with a row for each hour of the week, as files to edit and upload again."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from districting.arrays import Floats, Ints
from districting.incidents import WEEK_HOURS
from hexbeat.charts.style import DAYS
from hexbeat.studies import Study
from hexbeat.text import escape_formula
from simulation import SimulationSettings


def week_csv(values: Floats | Ints, headings: Sequence[str]) -> bytes:
    hours = pd.MultiIndex.from_product([DAYS, range(24)], names=["day", "hour"])
    table = pd.DataFrame(values, hours, [escape_formula(heading) for heading in headings])
    return table.to_csv().encode("utf-8-sig")


def staffing_template(study: Study) -> bytes:
    names = [station.name for station in study.data.region.stations]
    least = np.full((WEEK_HOURS, len(names)), SimulationSettings().minimum_vehicles)
    return week_csv(least if study.staffing is None else study.staffing, names)


def traffic_template(study: Study) -> bytes:
    even = np.tile([1.0, 0.2], (WEEK_HOURS, 1))
    return week_csv(even if study.traffic is None else study.traffic, ["factor", "spread"])

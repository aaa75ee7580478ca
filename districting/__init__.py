"""Station sites and districts: region, travel times, demand -> problem -> plan."""

from districting.errors import InputError
from districting.incidents import Incidents
from districting.plan import Plan
from districting.problem import PlanSettings, Problem
from districting.region import Region, Station
from districting.result import Result

__all__ = [
    "Incidents",
    "InputError",
    "Plan",
    "PlanSettings",
    "Problem",
    "Region",
    "Result",
    "Station",
]

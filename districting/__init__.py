"""Station sites and districts: region, travel times, demand -> problem -> plan."""

from districting.checker import Violation, check
from districting.errors import InputError
from districting.incidents import Incidents
from districting.plan import Plan
from districting.problem import PlanSettings, Problem
from districting.region import Region, Station
from districting.result import Result
from districting.solving import solve

__all__ = [
    "Incidents",
    "InputError",
    "Plan",
    "PlanSettings",
    "Problem",
    "Region",
    "Result",
    "Station",
    "Violation",
    "check",
    "solve",
]

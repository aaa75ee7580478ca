"""Station sites and districts: region, travel times, demand -> problem -> plan."""

from districting.checker import Violation, check
from districting.errors import InputError
from districting.incidents import Incidents
from districting.measures import changed_share, covered_share, imbalance
from districting.plan import Plan
from districting.plan_settings import PlanSettings
from districting.problem import Problem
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
    "changed_share",
    "check",
    "covered_share",
    "imbalance",
    "solve",
]

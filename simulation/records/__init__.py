"""A service as its records show it: the clock, the fleet, and a check of both."""

from simulation.records.check import self_check
from simulation.records.choice import choose_service, todays_fleet
from simulation.records.grades import SelfCheck

__all__ = ["SelfCheck", "choose_service", "self_check", "todays_fleet"]

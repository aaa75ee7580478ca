"""Vehicles on duty at each station in each hour of the week."""

from simulation.staffing.choice import choose_staffing
from simulation.staffing.fleet import default_vehicles
from simulation.staffing.model import Staffing
from simulation.staffing.tables import staffing_from_table

__all__ = ["Staffing", "choose_staffing", "default_vehicles", "staffing_from_table"]

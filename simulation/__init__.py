"""Incidents replayed against a plan: staffing, traffic, dispatch rules -> outcome."""

from simulation.differences import Difference, difference, difference_table
from simulation.fleet_size import FleetSize
from simulation.incident_records import IncidentRecords
from simulation.intervals import Estimate
from simulation.measures import MEASURES, STATES
from simulation.outcome import Outcome
from simulation.records import SelfCheck, self_check
from simulation.runs import simulate
from simulation.settings import SimulationSettings
from simulation.sizing import size_fleet
from simulation.staffing import Staffing, default_vehicles, staffing_from_table
from simulation.standard import Standard
from simulation.traffic import (
    Traffic,
    choose_traffic,
    fit_traffic,
    traffic_from_routes,
    traffic_from_table,
)
from simulation.warming import warm_up

__all__ = [
    "MEASURES",
    "STATES",
    "Difference",
    "Estimate",
    "FleetSize",
    "IncidentRecords",
    "Outcome",
    "SelfCheck",
    "SimulationSettings",
    "Staffing",
    "Standard",
    "Traffic",
    "choose_traffic",
    "default_vehicles",
    "difference",
    "difference_table",
    "fit_traffic",
    "self_check",
    "simulate",
    "size_fleet",
    "staffing_from_table",
    "traffic_from_routes",
    "traffic_from_table",
    "warm_up",
]

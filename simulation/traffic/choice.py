"""Which traffic a simulation meets, given its settings and what the study has."""

from dataclasses import replace

import numpy as np

from districting import InputError, Region
from districting.arrays import Floats
from districting.incidents import WEEK_HOURS
from simulation.settings import SimulationSettings
from simulation.traffic.fit import fit_traffic, obstacle_to_fitting
from simulation.traffic.model import Traffic
from simulation.traffic.tables import traffic_from_table
from simulation.traffic.trips import recorded_travel

DEFAULT_SPREAD = 0.2


def choose_traffic(
    region: Region, settings: SimulationSettings, traffic: Traffic | Floats | None = None
) -> Traffic:
    """The traffic that `simulate` would use. It does not depend on the plan.

    `traffic` is the study's own, from a table or from sample routes.
    """
    chosen = _from_source(region.during(*settings.staffing_period), settings, traffic)
    notes = list(chosen.notes)
    if settings.traffic_spread is not None:
        chosen = replace(chosen, spreads=chosen.factors * settings.traffic_spread)
        notes.append(f"The spread of driving times is set to {settings.traffic_spread:.0%}.")
    if settings.turnout_minutes is not None:
        chosen = replace(
            chosen,
            turnout_minutes=settings.turnout_minutes,
            priority_turnouts=(),
            turnout_spreads=(),
        )
    return replace(chosen, notes=(*notes, _turnout_note(chosen, region.incidents.priority_names)))


def _turnout_note(traffic: Traffic, priority_names: tuple[str, ...]) -> str:
    _, turnouts, spreads = traffic.by_priority(len(priority_names))
    if not turnouts.any():
        return "Vehicles leave the moment that they are sent, with no turnout time."
    usually = "typically " if spreads.any() else ""
    if np.ptp(turnouts.round(1)) == 0:
        return f"Vehicles {usually}leave their station {turnouts[0]:.1f} minutes after dispatch."
    pairs = zip(turnouts, priority_names, strict=True)
    listed = ", ".join(f"{minutes:.1f} minutes for priority {name}" for minutes, name in pairs)
    return f"Turnout, from dispatch until a vehicle leaves, {usually}takes {listed}."


def _from_source(
    region: Region, settings: SimulationSettings, own: Traffic | Floats | None
) -> Traffic:
    source = settings.traffic
    if source in ("auto", "table") and own is not None:
        own = own if isinstance(own, Traffic) else traffic_from_table(own)
        return own if own.spreads.any() else _with_default_spread(own, region, settings)
    if source == "table":
        raise InputError(
            "Traffic is set to come from a table, and this study has none. Add a table of "
            "factors or of sample routes, or choose another source of traffic."
        )
    if source == "none":
        return _steady(region, settings)
    obstacle = obstacle_to_fitting(region)
    if source == "recorded" or obstacle is None:
        return fit_traffic(region, settings.turnout_minutes)
    steady = _steady(region, settings)
    if np.isnan(recorded_travel(region.incidents)).all():
        return steady
    note = f"Driving times are not fitted to the recorded ones: {obstacle}."
    return replace(steady, notes=(*steady.notes, note))


def _steady(region: Region, settings: SimulationSettings) -> Traffic:
    note = "Traffic is taken to be the same at all hours."
    steady = Traffic(factors=np.ones(WEEK_HOURS), spreads=np.zeros(WEEK_HOURS), notes=(note,))
    return _with_default_spread(steady, region, settings)


def _with_default_spread(traffic: Traffic, region: Region, settings: SimulationSettings) -> Traffic:
    # Cells that are not H3 come from an instance folder, whose published results have no spread.
    if region.resolution is None or settings.traffic_spread is not None:
        return traffic
    note = f"Driving times are assumed to have a spread of {DEFAULT_SPREAD:.0%}."
    return replace(traffic, spreads=traffic.factors * DEFAULT_SPREAD, notes=(*traffic.notes, note))

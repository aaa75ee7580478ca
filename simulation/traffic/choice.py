"""Which traffic a simulation meets, given its settings and what the study has."""

from dataclasses import replace

import numpy as np

from districting import InputError, Region
from districting.arrays import Floats
from districting.incidents import WEEK_HOURS
from simulation.settings import SimulationSettings, is_instance
from simulation.traffic.by_hand import as_set, clock_notes, setting_notes
from simulation.traffic.durations import fit_handling, fit_turnout
from simulation.traffic.fit import fit_traffic, obstacle_to_fitting
from simulation.traffic.model import Traffic
from simulation.traffic.tables import traffic_from_table
from simulation.traffic.trips import minutes_to_fit

DEFAULT_SPREAD = 0.2


def choose_traffic(
    region: Region, settings: SimulationSettings, traffic: Traffic | Floats | None = None
) -> Traffic:
    """The clock of one pool of vehicles, whatever the plan. Where it is fitted, `simulate` goes
    on to adjust it to the fleet.

    `traffic` is the study's own, from a table or from sample routes.
    """
    settings, period = settings.for_region(region), region.during(*settings.staffing_period)
    names = region.incidents.priority_names
    chosen = unfitted_traffic(period, settings, traffic) or fit_traffic(period)
    chosen = as_set(chosen, settings, len(names))
    described = clock_notes({"": chosen}, names)
    return replace(chosen, notes=(*chosen.notes, *setting_notes(settings), *described))


def unfitted_traffic(
    region: Region, settings: SimulationSettings, own: Traffic | Floats | None
) -> Traffic | None:
    """The table's or steady traffic, with the recorded handling and turnout. None where it is
    to be fitted."""
    chosen = _from_source(region, settings, own)
    if chosen is None or chosen.handlings or chosen.priority_turnouts:
        return chosen
    handlings, spreads = fit_handling(region.incidents)
    chosen = replace(chosen, handlings=handlings, handling_spreads=spreads)
    turnouts, spreads = fit_turnout(region.incidents)
    if chosen.turnout_minutes or not turnouts or region.service == "patrol":
        return chosen
    return replace(
        chosen,
        turnout_minutes=turnouts[0],
        priority_turnouts=turnouts,
        turnout_spreads=spreads,
        start_ups=chosen.start_ups or (0.0,) * len(turnouts),
        independent_turnout=True,
    )


def _from_source(
    region: Region, settings: SimulationSettings, own: Traffic | Floats | None
) -> Traffic | None:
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
        return None
    steady = _steady(region, settings)
    if np.isnan(minutes_to_fit(region.incidents)).all():
        return steady
    note = f"Driving times are not fitted to the recorded ones: {obstacle}."
    return replace(steady, notes=(*steady.notes, note))


def _steady(region: Region, settings: SimulationSettings) -> Traffic:
    note = "Traffic is taken to be the same at all hours."
    steady = Traffic(factors=np.ones(WEEK_HOURS), spreads=np.zeros(WEEK_HOURS), notes=(note,))
    return _with_default_spread(steady, region, settings)


def _with_default_spread(traffic: Traffic, region: Region, settings: SimulationSettings) -> Traffic:
    # An instance's published results have no spread.
    if is_instance(region) or settings.traffic_spread is not None:
        return traffic
    note = f"Driving times are assumed to have a spread of {DEFAULT_SPREAD:.0%}."
    return replace(traffic, spreads=traffic.factors * DEFAULT_SPREAD, notes=(*traffic.notes, note))

"""The self-check: today's layout, fitted on the earlier days and judged on the later ones."""

from datetime import datetime

import numpy as np
import pandas as pd

from districting import InputError, Plan, Region
from districting.arrays import Floats, Ints
from simulation.recorded import SPANS
from simulation.records.choice import WHAT_IFS, choose_service, todays_fleet
from simulation.records.distance import judge_distance
from simulation.records.grades import SelfCheck, graded, unchecked
from simulation.records.memo import remembered
from simulation.records.model import StaffingTable, TrafficTable
from simulation.records.trial import try_out
from simulation.records.vehicle_types import names_vehicles
from simulation.settings import SimulationSettings
from simulation.traffic.trips import call_minutes, recorded_response, recorded_travel

_FEWEST_DAYS = 3
_FEWEST_RECORDS = 100
"""On each side of the split."""
_INCIDENTS_TO_SIMULATE = 30_000
_BANDS = 8
_STRETCH_MINUTES = 8 * 60
_PERIODS = ("start", "end", "staff_start", "staff_end")


def self_check(
    region: Region,
    today: Plan | None = None,
    settings: SimulationSettings | None = None,
    traffic: TrafficTable = None,
    staffing: StaffingTable = None,
) -> SelfCheck:
    """How well these settings give the recorded times, on days that the fit has not seen.

    `today` is the plan under which the records were made; without it, the nearest station serves
    each cell. Where today's fleet is known, settings that try another fleet do not count.
    """
    left_out = {*WHAT_IFS, *_PERIODS}
    if staffing is not None or names_vehicles(region.incidents):
        left_out |= {"vehicles", "staffing"}
    own = SimulationSettings(**(settings or SimulationSettings()).model_dump(exclude=left_out))
    own = own.for_region(region)
    inputs = ("check", today and today.assignment, own.model_dump_json(), traffic, staffing)
    return remembered(region, inputs, lambda: _check(region, today, own, traffic, staffing))


def _check(
    region: Region,
    today: Plan | None,
    settings: SimulationSettings,
    traffic: TrafficTable,
    staffing: StaffingTable,
) -> SelfCheck:
    incidents = region.incidents
    times = incidents.time[np.isfinite(recorded_response(incidents))]
    if not len(times) or not incidents.has_time_of_day:
        return unchecked(
            "that needs arrival times, and they have none", "Export them with each arrival's time."
        )
    if not region.stations:
        places = "beats" if region.service == "patrol" else "stations"
        return unchecked(f"the study lacks today's {places}", f"Add today's {places}.")
    days = np.unique(times.astype("datetime64[D]"))
    split = days[len(days) // 2]
    if not _FEWEST_RECORDS <= times.searchsorted(split) <= len(times) - _FEWEST_RECORDS:
        split = times[len(times) // 2].astype("datetime64[D]")
    earlier = int(times.searchsorted(split))
    if len(days) < _FEWEST_DAYS or min(earlier, len(times) - earlier) < _FEWEST_RECORDS:
        return unchecked(
            "they are too few to fit on some days and test on others",
            f"Add records: it takes {_FEWEST_DAYS} days and {2 * _FEWEST_RECORDS} arrivals.",
        )
    moment: datetime = split.astype("datetime64[s]").item()
    try:
        later = settings.replace(start=moment, staff_end=moment)
        return _judge(region, today, later, traffic, staffing)
    except InputError as error:
        return unchecked("today's layout cannot be simulated with these settings", str(error))


def _judge(
    region: Region,
    today: Plan | None,
    settings: SimulationSettings,
    traffic: TrafficTable,
    staffing: StaffingTable,
) -> SelfCheck:
    fit = todays_fleet(region, today, settings, traffic, staffing)
    service = choose_service(region, fit.plan, settings, traffic, staffing, today=today)
    times = try_out(region, fit.plan, settings, service, _INCIDENTS_TO_SIMULATE)[0]
    later = region.during(settings.start, None)
    incidents, cells = later.incidents, later.incident_cells
    recorded = recorded_travel(incidents), recorded_response(incidents)
    simulated = times.arrival - times.dispatch, times.arrival

    rows, stretches = [], (call_minutes(incidents) // _STRETCH_MINUTES).astype(np.int64)
    for span, theirs, ours in zip(SPANS, recorded, simulated, strict=True):
        for level, name in enumerate(incidents.priority_names, start=1):
            if (own := np.isfinite(theirs) & (incidents.priority == level)).any():
                figures = _figures(theirs[own], ours[:, own], stretches[own])
                rows.append({"span": span, "priority": name, **figures})

    # Places are judged by trips, which waiting does not blur, and by the urgent ones.
    known = [int(np.isfinite(theirs).sum()) for theirs in recorded]
    best = int(2 * known[0] < known[1])
    theirs, ours = recorded[best], simulated[best]
    counts = np.bincount(incidents.priority[np.isfinite(theirs)]).cumsum()
    urgent = np.isfinite(theirs) & (incidents.priority <= counts.searchsorted(counts[-1] / 4))
    longest = 2 * np.quantile(theirs[urgent], 0.95)
    answered = np.isfinite(ours).sum(axis=0)
    trips = pd.DataFrame(
        {
            "station": fit.plan.assignment[cells],
            "base": region.drive[fit.plan.assignment[cells], cells],
            "recorded": theirs.clip(None, longest),
            "simulated": np.nansum(ours.clip(None, longest), axis=0) / answered.clip(1),
        }
    )[urgent & (answered > 0)]
    names = {station.cell: station.name for station in region.stations} | dict(fit.plan.names)
    districts = _means(trips, trips["station"]).drop(columns="base")
    districts.insert(0, "district", [names[cell] for cell in districts.index])
    bands = _means(trips, trips["base"].rank(method="min", pct=True).mul(_BANDS).apply(np.ceil))
    return graded(
        region=region,
        fit=fit,
        settings=settings,
        times=pd.DataFrame(rows),
        districts=districts.reset_index(drop=True),
        by_distance=bands.reset_index(drop=True),
        places_span=SPANS[best],
        distance=judge_distance(region, fit.plan, settings.policy == "district"),
    )


def _figures(recorded: Floats, simulated: Floats, stretches: Ints) -> dict[str, float]:
    """Percentiles, and how far chance alone may move the recorded ones between two periods.

    Calls of one stretch of hours share their queue, and so their luck.
    """
    count, answered = len(recorded), simulated[np.isfinite(simulated)]
    figures: dict[str, float] = {"incidents": count}
    for name, share in (("median", 0.5), ("p90", 0.9)):
        under = recorded <= np.quantile(recorded, share)
        surplus = np.bincount(stretches, under - under.mean())
        variance = max(float(surplus @ surplus), count * share * (1 - share))
        error = 2 * np.sqrt(2 * variance) / count
        shares = np.clip([share - error, share, share + error], 0, 1)
        low, theirs, high = np.quantile(recorded, shares).tolist()
        figures[f"recorded_{name}"] = theirs
        figures[f"simulated_{name}"] = (
            float(np.quantile(answered, share)) if len(answered) else np.nan
        )
        figures[f"chance_{name}"] = min(high - theirs, theirs - low)
    return figures


def _means(trips: pd.DataFrame, groups: pd.Series) -> pd.DataFrame:
    grouped = trips[["base", "recorded", "simulated"]].groupby(groups)
    return grouped.mean().assign(incidents=grouped.size())

"""How many vehicles each station's incidents keep busy in each hour of the week."""

from dataclasses import dataclass, replace

import numpy as np

from districting import Incidents, Plan, Region
from districting.arrays import Floats
from districting.incidents import WEEK_HOURS
from simulation.timeline import Timeline
from simulation.traffic.model import Traffic, padded

_MAJOR_TO_MEAN = 5
_MOST_MAJOR = 0.01


@dataclass(frozen=True, eq=False)
class Workload:
    """Vehicles busy, by week-hour and station, over all weeks, empty ones included."""

    mean: Floats
    deviation: Floats
    major_incidents: int = 0
    """Those that count only in part."""
    weeks: float = 1

    def steadied(self) -> "Workload":
        """Without the peaks that chance leaves in a few weeks of one station's records.

        Means lean on the station's share of the region's rhythm, as far as chance explains that
        they differ from it. Variances are in proportion to the means.
        """
        if not (total := self.mean.sum()):
            return self
        dispersion = (self.deviation**2).sum() / total

        def leaning(mean: Floats, usual: Floats) -> Floats:
            scatter = ((mean - usual) ** 2).sum() / total
            chance = min(dispersion / self.weeks / scatter, 1) if scatter else 1
            return chance * usual + (1 - chance) * mean

        rhythm = self.mean.sum(axis=1)
        rhythm = leaning(rhythm, np.tile(rhythm.reshape(7, 24).mean(axis=0), 7))
        mean = leaning(self.mean, np.outer(rhythm, self.mean.sum(axis=0) / total))
        return replace(self, mean=mean, deviation=np.sqrt(dispersion * mean))


def trip_minutes(region: Region, plan: Plan, traffic: Traffic) -> Floats:
    """How long each incident keeps a vehicle of its own station away."""
    incidents, cells = region.incidents, region.incident_cells
    all_cells = np.arange(len(region))
    count = len(incidents.priority_names)
    paces, turnouts, turnout_spreads = traffic.by_priority(count)
    start_ups, spreads = padded(traffic.start_ups, count), padded(traffic.start_up_spreads, count)
    fixed = turnouts * np.exp(turnout_spreads**2 / 2) + start_ups * np.exp(spreads**2 / 2)
    outward = region.drive[plan.assignment, all_cells][cells] * paces[incidents.priority - 1]
    homeward = region.drive[all_cells, plan.assignment][cells]
    driving = (outward + homeward) * traffic.factors[incidents.week_hour]
    return fixed[incidents.priority - 1] + driving + incidents.scene_minutes


def work_minutes(incidents: Incidents, trips: Floats) -> Floats:
    """The vehicle-minutes that each incident takes, given its `trip_minutes`."""
    return incidents.vehicles * trips + incidents.paperwork_minutes


def workload_by_call(region: Region, plan: Plan, traffic: Traffic) -> Workload:
    """All of an incident's work counts in the hour of its call, as the paper's heuristic has it."""
    incidents, timeline = region.incidents, Timeline.of(region.incidents)
    work = work_minutes(incidents, trip_minutes(region, plan, traffic))
    counted = _share_counted(work)
    busy = _by_hour(region, plan, timeline, timeline.minutes // 60, counted * work / 60)
    return Workload(*_over_weeks(busy, timeline), int((counted < 1).sum()))


def workload_as_done(region: Region, plan: Plan, traffic: Traffic) -> Workload:
    """Work counts in the hours in which it would be done if no incident had to wait."""
    incidents, timeline = region.incidents, Timeline.of(region.incidents)
    called, vehicles = timeline.minutes, incidents.vehicles
    trips = trip_minutes(region, plan, traffic)
    counted = _share_counted(work_minutes(incidents, trips))
    back = called + trips
    written_up = back + incidents.paperwork_minutes
    hours, changes = [], []
    for moment, change in ((called, vehicles), (back, 1 - vehicles), (written_up, -1)):
        # A change within an hour counts in part for that hour, and in full from the next.
        into_hour, hour = np.modf(moment / 60)
        hours += [hour, hour + 1]
        changes += [counted * change * (1 - into_hour), counted * change * into_hour]
    busy = _by_hour(region, plan, timeline, np.array(hours), np.array(changes))
    busy = np.maximum(np.cumsum(busy, axis=0, out=busy), 0, out=busy)
    weeks = max(float(timeline.times_seen.mean()), 1 / 7)
    return Workload(*_over_weeks(busy, timeline), int((counted < 1).sum()), weeks)


def _share_counted(work: Floats) -> Floats:
    """Less than 1 for a major incident, which draws on the whole region. In full, one large fire
    would put dozens of vehicles at one station, on that shift of every week."""
    most = max(_MAJOR_TO_MEAN * work.mean(), np.quantile(work, 1 - _MOST_MAJOR, method="higher"))
    return np.divide(most, work, out=np.ones(len(work)), where=work > most)


def _by_hour(
    region: Region, plan: Plan, timeline: Timeline, hours: Floats, amounts: Floats
) -> Floats:
    """The incidents' amounts added up by hour and station, up to the end of the timeline."""
    stations, end = len(plan.stations), timeline.end_hour
    place = np.minimum(hours, end).astype(np.int64) * stations
    place += plan.districts[region.incident_cells]
    sums = np.bincount(place.ravel(), weights=amounts.ravel(), minlength=(end + 1) * stations)
    return sums.reshape(-1, stations)[:end].astype(np.float64, copy=False)


def _over_weeks(by_hour: Floats, timeline: Timeline) -> tuple[Floats, Floats]:
    """The mean and the standard deviation in each week-hour."""
    first, end = timeline.first_hour, timeline.end_hour
    busy = np.pad(by_hour[first:], ((first, -end % WEEK_HOURS), (0, 0)))
    busy = busy.reshape(-1, WEEK_HOURS, by_hour.shape[1])
    seen = timeline.times_seen[:, None]
    totals = busy.sum(axis=0)
    # A week-hour that the period lacks is like that hour on other days, or else like any hour.
    day_seen = np.tile(seen.reshape(7, 24, 1).sum(axis=0), (7, 1))
    day_totals = np.tile(totals.reshape(7, 24, -1).sum(axis=0), (7, 1))
    mean = np.where(day_seen, day_totals / np.maximum(day_seen, 1), totals.sum(axis=0) / seen.sum())
    mean = np.where(seen, totals / np.maximum(seen, 1), mean)
    squares = np.einsum("whs,whs->hs", busy, busy) - seen * mean**2
    variance = squares.clip(0) / np.maximum(seen - 1, 1)
    # One week shows no variation; that of random arrivals equals their mean.
    return mean, np.sqrt(np.where(seen > 1, variance, mean))

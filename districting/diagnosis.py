"""Why a problem has no plan: the faults that can be seen without solving."""

import math
from collections.abc import Iterator

import numpy as np

from districting.arrays import Bools, Floats
from districting.problem import Problem

_EXAMPLES = 3


def plain_faults(problem: Problem) -> list[str]:
    """Sentences that each prove that there is no plan, and name the setting at fault."""
    if not problem.candidates.any():
        return ["No cell may hold a station. Add candidate sites, or bar fewer."]
    checks = (_count, _ties, _moves, _support, _reach, _balance)
    return [fault for find in checks for fault in find(problem)]


def least_imbalance(problem: Problem) -> float:
    """No plan is more even: the k heaviest cells leave the other districts only so much."""
    stations, workload = problem.settings.stations, problem.workload
    if not workload.any():
        return 0.0
    heaviest = np.sort(workload)[::-1][:stations] * stations / workload.sum()
    taken = np.arange(1, min(stations, len(heaviest) + 1))
    left_each = (stations - heaviest.cumsum()[taken - 1]) / (stations - taken)
    return float(max(0.0, heaviest[0] - 1, 1 - left_each.min(initial=1)))


def named(problem: Problem, cells: Bools) -> str:
    """The first few of these cells, in words."""
    region, which = problem.region, np.flatnonzero(cells)
    ids = [region.cell_ids[cell] for cell in which]
    if region.resolution is not None:  # an H3 index alone tells a planner nothing
        lon, lat = region.centres[which[0]]
        first = f"the cell at latitude {lat:.4f}, longitude {lon:.4f} ({ids[0]})"
        return first + (f" and {len(ids) - 1:,} more" if len(ids) > 1 else "")
    more = f" and {len(ids) - _EXAMPLES:,} more" if len(ids) > _EXAMPLES else ""
    return f"{'cell' if len(ids) == 1 else 'cells'} {', '.join(ids[:_EXAMPLES])}{more}"


def _count(problem: Problem) -> Iterator[str]:
    stations = problem.settings.stations
    if (sites := problem.candidates.sum()) < stations:
        yield f"The number of stations (p) is {stations}, but the candidate sites number {sites}."
    if (required := problem.required.sum()) > stations:
        yield f"The number of stations (p) is {stations}, but {required} must stay or open."
    if (both := problem.required & ~problem.candidates).any():
        yield f"A station is both required and barred in {named(problem, both)}."


def _ties(problem: Problem) -> Iterator[str]:
    cell, station = np.unique(problem.ties, axis=0).T
    cells = len(problem.region)
    if (twice := np.bincount(cell, minlength=cells) > 1).any():
        yield f"A cell can be tied to one station only: see {named(problem, twice)}."
    if (own := problem.required & np.isin(np.arange(cells), cell[cell != station])).any():
        yield f"A station's own cell cannot be tied to another station: see {named(problem, own)}."


def _moves(problem: Problem) -> Iterator[str]:
    settings, today = problem.settings, problem.region.station_cells
    if settings.moves is None:
        return
    can_stay = problem.candidates[today].sum()
    must_open = problem.required.sum() - problem.required[today].sum()
    if (needed := max(settings.stations - can_stay, must_open)) > settings.moves:
        yield (
            f"Stations that may move (δ) is {settings.moves}, but at least {needed} must stand "
            "where none stands today: each added station counts as a move."
        )


def _support(problem: Problem) -> Iterator[str]:
    settings = problem.settings
    if not settings.support or settings.support_minutes is None:
        return
    if settings.support >= settings.stations:
        yield (
            f"Stations nearby (q) is {settings.support}, which takes at least "
            f"{settings.support + 1} stations."
        )
        return
    near = (problem.region.drive <= settings.support_minutes) & problem.candidates
    alone = near.sum(axis=1) - near.diagonal() < settings.support
    wanted = f"enough others within {settings.support_minutes:g} min for q = {settings.support}"
    if alone[problem.candidates].all():
        yield f"No site has {wanted}."
    elif (alone & problem.required).any():
        yield f"The station in {named(problem, alone & problem.required)} cannot have {wanted}."


def _reach(problem: Problem) -> Iterator[str]:
    if (limit := problem.settings.max_drive) is None:
        return
    minutes = _least_drive(problem)
    if (minutes > limit).any():
        needed = math.ceil(minutes.max() * 10) / 10
        yield (
            f"No possible station reaches {named(problem, minutes > limit)} within the longest "
            f"drive (d̄) of {limit:g} min: it takes up to {needed:g}."
        )


def _least_drive(problem: Problem) -> Floats:
    """The minutes to each cell from the nearest site that could serve it."""
    sites, drive = problem.candidates, problem.region.drive
    if problem.settings.moves == 0 and sites[problem.region.station_cells].any():
        sites = sites & np.isin(np.arange(len(sites)), problem.region.station_cells)
    minutes = drive.min(axis=0, where=sites[:, None], initial=np.inf)
    cell, station = problem.ties.T
    minutes[cell] = drive[station, cell]
    return minutes


def _balance(problem: Problem) -> Iterator[str]:
    band, workload = problem.settings.balance, problem.workload
    if band is None:
        return
    heavy = workload * problem.settings.stations > (1 + band) * workload.sum() * (1 + 1e-9)
    if heavy.any():
        yield (
            f"The workload band of {band * 100:g}% allows a whole district less work than "
            f"there is in {named(problem, heavy)} alone."
        )

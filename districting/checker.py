"""Verify any plan against a problem. Shares no logic with the solver."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from districting.errors import InputError
from districting.measures import changed_cells, changed_share, deviations
from districting.plan import Plan
from districting.problem import Problem
from districting.rules import neighbour_lists, shape_rules

RuleName = Literal[
    "stations",
    "candidates",
    "required",
    "tied",
    "moves",
    "support",
    "max_drive",
    "connected",
    "shape",
    "balance",
    "max_change",
]
BALANCE_TOLERANCE = 1e-5
"""Rounding allowed at the edge of the workload band, as a share of the mean."""


@dataclass(frozen=True)
class Violation:
    """A limit that a plan breaks, and the cells at fault."""

    rule: RuleName
    message: str
    cells: tuple[int, ...] = ()


def check(problem: Problem, plan: Plan) -> list[Violation]:
    """Everything that the plan breaks; empty if it keeps every limit."""
    if len(plan.assignment) != len(problem.region):
        raise InputError(
            f"The plan has {len(plan.assignment)} cells and the region {len(problem.region)}. "
            "Use a plan that was made for this region."
        )
    checks = (_sites, _moves, _support, _driving, _shapes, _balance, _change)
    return [violation for find in checks for violation in find(problem, plan)]


def _at(rule: RuleName, cells: Iterable[int], one: str, many: str, rest: str) -> list[Violation]:
    if not (found := tuple(int(cell) for cell in cells)):
        return []
    return [Violation(rule, f"{len(found):,} {one if len(found) == 1 else many} {rest}.", found)]


def _sites(problem: Problem, plan: Plan) -> Iterator[Violation]:
    stations, wanted = plan.stations, problem.settings.stations
    if len(stations) != wanted:
        yield Violation("stations", f"The number of stations is {len(stations)}, not {wanted}.")
    unfit = stations[~problem.candidates[stations]]
    yield from _at(
        "candidates", unfit, "station stands", "stations stand", "where none may be built"
    )
    missing = np.setdiff1d(np.flatnonzero(problem.required), stations)
    yield from _at("required", missing, "site has", "sites have", "no station but must have one")
    loose = [cell for cell, station in problem.ties if plan.assignment[cell] != station]
    yield from _at("tied", loose, "tied cell is", "tied cells are", "served by another station")


def _moves(problem: Problem, plan: Plan) -> Iterator[Violation]:
    allowed = problem.settings.moves
    moved = np.setdiff1d(plan.stations, problem.region.station_cells)
    if allowed is not None and len(moved) > allowed:
        rest = f"where none stands today, but only {allowed} may (δ)"
        yield from _at("moves", moved, "station stands", "stations stand", rest)


def _support(problem: Problem, plan: Plan) -> Iterator[Violation]:
    needed, minutes = problem.settings.support, problem.settings.support_minutes
    if not needed or minutes is None:
        return
    drive = problem.region.drive
    alone = [
        station
        for station in plan.stations
        if sum(drive[station, other] <= minutes for other in plan.stations if other != station)
        < needed
    ]
    rest = f"too few others within {minutes:g} minutes (q = {needed})"
    yield from _at("support", alone, "station has", "stations have", rest)


def _driving(problem: Problem, plan: Plan) -> Iterator[Violation]:
    if (limit := problem.settings.max_drive) is None:
        return
    minutes = problem.region.drive[plan.assignment, np.arange(len(problem.region))]
    rest = f"more than {limit:g} minutes from the station (d̄), up to {minutes.max():.1f}"
    yield from _at("max_drive", np.flatnonzero(minutes > limit), "cell is", "cells are", rest)


def _shapes(problem: Problem, plan: Plan) -> Iterator[Violation]:
    constraints = problem.settings.constraints
    if constraints == "C0":
        return
    neighbours = neighbour_lists(problem.region)
    cut_off: list[int] = []
    unsupported: set[int] = set()
    for station in plan.stations.tolist():
        district = set(np.flatnonzero(plan.assignment == station).tolist())
        cut_off += district - _reachable(neighbours, station, district)
        for rule in shape_rules(problem.region, neighbours, constraints, station, district):
            if len(district.intersection(rule.supporters)) < rule.needed:
                unsupported.add(rule.cell)
    rest = "cut off from the rest of the district"
    yield from _at("connected", sorted(cut_off), "cell is", "cells are", rest)
    rest = f"too few neighbours in the district for shape {constraints}"
    yield from _at("shape", sorted(unsupported), "cell has", "cells have", rest)


def _reachable(neighbours: list[list[int]], station: int, district: set[int]) -> set[int]:
    reached, waiting = {station}, [station]
    while waiting:
        fresh = district.intersection(neighbours[waiting.pop()]) - reached
        reached |= fresh
        waiting += fresh
    return reached


def _balance(problem: Problem, plan: Plan) -> Iterator[Violation]:
    if (band := problem.settings.balance) is None:
        return
    off = np.abs(deviations(problem, plan))
    rest = f"a workload more than {band * 100:g}% from the mean, up to {off.max():.1%}"
    outside = plan.stations[off > band + BALANCE_TOLERANCE]
    yield from _at("balance", outside, "district has", "districts have", rest)


def _change(problem: Problem, plan: Plan) -> Iterator[Violation]:
    limit = problem.settings.max_change
    if limit is not None and (share := changed_share(problem, plan)) > limit + 1e-9:
        message = f"{share:.1%} of incidents change district, but only {limit * 100:g}% may."
        cells = np.flatnonzero(changed_cells(problem, plan))
        yield Violation("max_change", message, tuple(cells.tolist()))

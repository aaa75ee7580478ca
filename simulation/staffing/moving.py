"""Today's fleet on another plan, and with another number of vehicles."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from districting import Plan, Region
from districting.arrays import Bools, Floats, Ints
from districting.incidents import WEEK_HOURS


def apportion(shares: Floats, totals: Ints, staffed: Bools | None = None) -> Ints:
    """For each hour, whole vehicles by station in proportion to the shares, that add up to its
    total. As far as they last, each `staffed` station has one before any has a second."""
    quotas = shares * (totals / np.maximum(shares.sum(axis=1), 1e-300))[:, None]
    wanted = (
        np.zeros(shares.shape, np.bool_)
        if staffed is None
        else np.broadcast_to(staffed, shares.shape)
    )
    ranks = (-np.where(wanted, quotas, -1)).argsort(axis=1, kind="stable").argsort(axis=1)
    firsts = (wanted & (ranks < totals[:, None])).astype(np.int64)
    beyond, left = (quotas - firsts).clip(0) + 1e-12, totals - firsts.sum(axis=1)
    beyond *= (left / beyond.sum(axis=1))[:, None]
    remainders, whole = np.modf(beyond)
    ranks = (-remainders.round(9)).argsort(axis=1, kind="stable").argsort(axis=1)
    return firsts + whole.astype(np.int64) + (ranks < (left - whole.sum(axis=1))[:, None])


def paired(region: Region, stations: Ints, plan: Plan) -> Ints:
    """For each of the plan's stations, its position in `stations`, or -1 for a new one.

    Stations that stay are themselves; the others are paired so that the moves are shortest.
    """
    moves = region.drive[np.ix_(plan.stations, stations)].astype(np.float64)
    moves[plan.stations[:, None] == stations] = -1 - moves.sum()
    rows, columns = linear_sum_assignment(moves)
    origins = np.full(len(plan.stations), -1)
    origins[rows] = columns
    return origins


def with_their_stations(on_duty: Ints, origins: Ints) -> Ints:
    """Crews belong to stations: they move and close with them, and a new one gets the usual."""
    usual = np.quantile(on_duty, 0.5, axis=1, method="lower", keepdims=True)
    return np.where(origins >= 0, on_duty[:, origins], usual)


def with_their_work(on_duty: Ints, today: Plan, plan: Plan, work: Floats) -> Ints:
    """The same vehicles in each hour. Each district's go where its work goes, by `work` in each
    cell, and every station has one if today's all have."""
    shares = np.zeros((len(today.stations), len(plan.stations)))
    np.add.at(shares, (today.districts, plan.districts), work + 1e-9)
    shares /= shares.sum(axis=1, keepdims=True)
    staffed = (on_duty > 0).all(axis=1, keepdims=True) | (on_duty @ shares >= 0.75)
    return apportion(on_duty @ shares, on_duty.sum(axis=1), staffed)


def scaled(rosters: list[Ints], vehicles: int, work: list[Floats]) -> list[Ints]:
    """Rosters with so many vehicles on duty on average, and the same rhythm and mix of types.

    Where stations are equally staffed, those with more `work` gain first and lose last.
    """
    totals = np.array([roster.sum(axis=1) for roster in rosters])
    wanted = np.array([vehicles * WEEK_HOURS])
    totals = apportion(totals.reshape(1, -1).astype(np.float64), wanted, totals.ravel() > 0)
    return [
        apportion(roster * (1 + 1e-3 * load / max(load.max(), 1e-9)), total, roster > 0)
        for roster, total, load in zip(rosters, totals.reshape(len(rosters), -1), work, strict=True)
    ]

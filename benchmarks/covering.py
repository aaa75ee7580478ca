"""Reaching the most in time: published covering cases, and cities beside a plain model on HiGHS."""

import argparse
import time
from collections.abc import Iterator
from statistics import geometric_mean

import numpy as np
import pandas as pd
import shapely
from scipy import optimize, sparse
from scipy.spatial import Delaunay

from benchmarks.experiment_cases import demo, san_francisco
from benchmarks.measuring import print_header, print_row
from benchmarks.regions import hamburg, real_data
from benchmarks.timing import timed
from districting import Incidents, PlanSettings, Problem, Region, Result
from districting.geography.neighbours import neighbour_table

_EARTH_METRES = 6_378_100
_METRES_A_MINUTE = 1000
_QUICK, _PATIENT, _PLAIN_CAP = 20, 300, 60


def covering(region: Region, stations: int, minutes: float, shape: str = "C0") -> Problem:
    asked = {"objective": "coverage", "cover_minutes": minutes}
    return Problem(region, PlanSettings(stations=stations, constraints=shape, **asked))


def population_region(name: str) -> Region:
    """Each point is a cell, each inhabitant an incident, and a kilometre is a minute."""
    points = pd.read_csv(real_data(f"covering/{name}.csv"))
    xy = points[["longitude", "latitude"]].to_numpy()
    lon, lat = np.radians(xy).T
    across = np.outer(np.cos(lat), np.cos(lat)) * np.sin((lon[:, None] - lon) / 2) ** 2
    metres = 2 * _EARTH_METRES * np.arcsin(np.sqrt(np.sin((lat[:, None] - lat) / 2) ** 2 + across))
    where = np.repeat(np.arange(len(xy)), points["population"])
    ones, unknown = np.ones(len(where), dtype=np.int64), np.full(len(where), np.nan)
    touching = Delaunay(xy).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    return Region(
        cell_ids=tuple(map(str, range(len(xy)))),
        centres=xy,
        shapes=shapely.points(xy),
        drive=metres / _METRES_A_MINUTE,
        distance=metres,
        neighbours=neighbour_table(touching, len(xy)),
        sites=np.ones(len(xy), dtype=np.bool_),
        incidents=Incidents(
            time=np.zeros(len(where), dtype="datetime64[s]"),
            lon=xy[where, 0],
            lat=xy[where, 1],
            priority=ones,
            vehicles=ones,
            scene_minutes=ones.astype(float),
            paperwork_minutes=ones.astype(float),
            dispatch_minutes=unknown,
            arrival_minutes=unknown,
        ),
        incident_cells=where,
    )


def published_cases() -> Iterator[tuple[str, Problem, int, bool]]:
    """The name, the problem, the best known value, and whether that is listed as optimal."""
    for name, cases in pd.read_csv(real_data("covering/best_known.csv")).groupby("instance"):
        region = population_region(str(name))
        for case in cases.itertuples():
            problem = covering(region, case.stations, case.radius_m / _METRES_A_MINUTE)
            yield f"{name}, p = {case.stations}", problem, case.covered, case.listed_as_optimal


def reached(problem: Problem, result: Result) -> int:
    return round((1 - result.objective) * problem.counts.sum())


def published(prove: bool) -> None:
    print_header("Case", "Best known", f"Short of it at {_QUICK} s", "Gap at the end", "End, s")
    for name, problem, known, is_optimal in published_cases():
        if prove and not is_optimal:
            continue
        run = timed(problem, _PATIENT if prove else _QUICK)
        early = [each for each in run.reports if each.plan and each.seconds <= _QUICK + 0.5][-1]
        short, end = 1 - reached(problem, early) / known, run.result
        assert (1 - end.bound) * problem.counts.sum() > known - 0.5, "the bound is wrong"
        print_row([name, f"{known:,}", f"{short:.3%}", _gap(end), f"{end.seconds:.1f}"])


def plain_on_highs(problem: Problem) -> tuple[float, bool, int]:
    """Church and ReVelle's model: seconds, whether proven, and the incidents reached."""
    started, cells = time.perf_counter(), np.flatnonzero(problem.counts)
    in_time = problem.region.drive[problem.candidates][:, cells] <= problem.settings.cover_minutes
    is_site = np.arange(len(in_time) + len(cells)) < len(in_time)
    rows = sparse.hstack([sparse.csr_array(in_time.T), -sparse.eye_array(len(cells))])
    answer = optimize.milp(
        np.concatenate([np.zeros(len(in_time)), -problem.counts[cells]]),
        integrality=is_site,
        bounds=optimize.Bounds(0, 1),
        constraints=[
            optimize.LinearConstraint(rows, lb=0),
            optimize.LinearConstraint(is_site.astype(float), ub=problem.settings.stations),
        ],
        options={"time_limit": _PLAIN_CAP, "mip_rel_gap": 0},
    )
    return time.perf_counter() - started, answer.status == 0, round(-answer.fun)


def cities() -> None:
    real = san_francisco().region
    print_header("Case", "Reached", "Proof, s", "HiGHS, s", "Ratio", f"C2: gap at {_QUICK} s")
    ratios = []
    for name, region, stations, minutes in (
        ("Demo", demo().region, 8, 4),
        ("Hamburg", hamburg(), 12, 8),
        ("San Francisco", real, 20, 2),
        ("San Francisco", real, 42, 1.5),
    ):
        problem = covering(region, stations, minutes)
        ours = timed(problem, _PLAIN_CAP).result
        seconds, proven, theirs = plain_on_highs(problem)
        assert ours.status != "optimal" or theirs <= reached(problem, ours), "the proof is wrong"
        ratios.append(seconds / ours.seconds)
        over = "" if proven else "over "
        print_row(
            [
                f"{name}, p = {stations}, {minutes} min",
                f"{1 - ours.objective:.1%}",
                f"{ours.seconds:.1f}" if ours.status == "optimal" else "unproven",
                f"{over}{seconds:.1f}",
                f"{over}{ratios[-1]:.1f}",
                _gap(timed(covering(region, stations, minutes, "C2"), _QUICK).result),
            ]
        )
    print(f"\nHiGHS's time over ours: {geometric_mean(ratios):.1f} as a geometric mean")


def _gap(result: Result) -> str:
    return "proven" if result.status == "optimal" else f"{100 * result.gap:.2f} points"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["cities", "published", "proofs"])
    part = parser.parse_args().part
    cities() if part == "cities" else published(prove=part == "proofs")


if __name__ == "__main__":
    main()

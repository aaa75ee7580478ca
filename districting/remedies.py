"""What would work instead: loosen one setting at a time, and try it."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from districting.problem import Problem

Works = Callable[[Problem], bool]
"""Whether a plan is found. False also where time ran out."""


class _Ladder(NamedTuple):
    """Ever looser values of one setting, and how to say one."""

    setting: str
    values: Sequence[Any]
    words: Callable[[Any], str]
    loosens: bool = True
    """Whether the last value works whenever any does."""

    def say(self, rung: int) -> str:
        return self.words(self.values[rung])


def suggest(problem: Problem, works: Works, narrowest: float | None = None) -> str:
    """A sentence with changes under which a plan was really found.

    `narrowest` is the imbalance of the most even plan that keeps the other limits, if any does.
    """
    ladders = [ladder for ladder in _ladders(problem) if ladder.values]
    others = (ladder for ladder in ladders if ladder.setting != "balance")
    rungs = ((ladder, _climb(problem, ladder, works)) for ladder in others)
    changes = [] if narrowest is None else [_narrowest_in_words(narrowest)]
    changes += [ladder.say(rung) for ladder, rung in rungs if rung is not None]
    if changes:
        if len(changes) == 1:
            return f"It works with {changes[0]}."
        return f"Any one of these works: {'; '.join(changes)}."
    if together := _together(problem, [ladder for ladder in ladders if ladder.loosens], works):
        return f"No single change was enough. It works with all of these: {'; '.join(together)}."
    names = {type(problem.settings).model_fields[ladder.setting].title for ladder in ladders}
    return f"Try other values for: {'; '.join(sorted(map(str, names)))}."


def limits_in_the_way(problem: Problem, works: Works) -> list[str]:
    """The limits, but for p and the band, of which dropping one lets a plan be found."""
    return [
        ladder.say(-1)
        for ladder in _ladders(problem)
        if ladder.values and ladder.loosens and ladder.setting != "balance"
        if works(_with(problem, {ladder.setting: ladder.values[-1]}))
    ]


def _ladders(problem: Problem) -> Iterator[_Ladder]:
    settings, stations = problem.settings, problem.settings.stations
    longest = float(problem.region.drive.max())
    if settings.max_drive is not None:
        minutes = _minutes(settings.max_drive, longest)
        yield _Ladder("max_drive", minutes, "a longest drive (d̄) of {:g} min".format)
    if settings.moves is not None:
        moves = range(settings.moves + 1, stations + 1)
        yield _Ladder("moves", moves, "stations that may move (δ) set to {}".format)
    if settings.support and settings.support_minutes is not None:
        fewer = range(settings.support - 1, -1, -1)
        yield _Ladder("support", fewer, "stations nearby (q) set to {}".format)
        minutes = _minutes(settings.support_minutes, longest)
        yield _Ladder("support_minutes", minutes, "nearby meaning within {:g} min".format)
    if settings.balance is not None:
        bands = [share / 100 for share in range(math.floor(settings.balance * 100) + 1, 101)]
        yield _Ladder("balance", [*bands, None], _band_in_words)
    if settings.max_change is not None:
        shares = [share / 100 for share in range(math.floor(settings.max_change * 100) + 1, 101)]
        yield _Ladder("max_change", shares, "up to {:.0%} of incidents changing district".format)
    if settings.tied:
        yield _Ladder("tied", [()], lambda _: "no cells tied to a station")
    if settings.barred:
        yield _Ladder("barred", [()], lambda _: "no barred sites")
    if settings.required:
        yield _Ladder("required", [()], lambda _: "no stations that must stay or open")
    if settings.candidates is not None:
        yield _Ladder("candidates", [None], lambda _: "every suitable cell as a candidate site")
    looser = [shape for shape in ("C2", "C1", "C0") if shape < settings.constraints]
    yield _Ladder("constraints", looser, "district shape {}".format)

    most = int(problem.candidates.sum())
    if settings.moves is not None:
        most = min(
            most, int(problem.candidates[problem.region.station_cells].sum()) + settings.moves
        )
    count = "the number of stations (p) set to {}".format
    yield _Ladder("stations", range(stations + 1, most + 1), count, loosens=False)
    if settings.max_drive is None or stations > most:
        yield _Ladder("stations", range(min(stations - 1, most), 0, -1), count, loosens=False)


def _minutes(given: float, longest: float) -> list[float]:
    return [half / 2 for half in range(math.floor(2 * given) + 1, math.ceil(2 * longest) + 1)]


def band_around(imbalance: float) -> float:
    """The narrowest band in whole per cent that allows this imbalance."""
    return math.ceil(100 * imbalance - 1e-7) / 100


def _narrowest_in_words(imbalance: float) -> str:
    band = band_around(imbalance)
    if band > 1:
        return f"no workload band (the most even plan found is {band:.0%} off the mean)"
    return f"{_band_in_words(band)}, the narrowest for which a plan was found"


def _band_in_words(band: float | None) -> str:
    return "no workload band" if band is None else f"a workload band of {band:.0%}"


def _with(problem: Problem, changes: dict[str, Any]) -> Problem:
    return replace(problem, settings=problem.settings.model_copy(update=changes))


def _climb(problem: Problem, ladder: _Ladder, works: Works) -> int | None:
    """The place of the first value that works, by doubling steps and then halving."""

    def holds(rung: int) -> bool:
        return works(_with(problem, {ladder.setting: ladder.values[rung]}))

    last = len(ladder.values) - 1
    if ladder.loosens and not holds(last):
        return None
    failed, rung = -1, 0
    while not ((ladder.loosens and rung == last) or holds(rung)):
        if rung == last:
            return None
        failed, rung = rung, min(2 * rung + 1, last)
    while rung - failed > 1:
        middle = (failed + rung) // 2
        failed, rung = (failed, middle) if holds(middle) else (middle, rung)
    return rung


def _together(problem: Problem, ladders: list[_Ladder], works: Works) -> list[str]:
    """Loosen everything, then take back each change as far as the rest allows."""
    changes = {ladder.setting: ladder.values[-1] for ladder in ladders}
    if len(ladders) < 2 or not works(_with(problem, changes)):
        return []
    words = []
    for ladder in ladders:
        del changes[ladder.setting]
        if not works(loosened := _with(problem, changes)):
            rung = _climb(loosened, ladder, works)
            rung = -1 if rung is None else rung
            changes[ladder.setting] = ladder.values[rung]
            words.append(ladder.say(rung))
    return words

"""Runs the slow checks of a comparison, and keeps what they found."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from districting import InputError
from districting.progress import Progress, part_of, silent
from hexbeat.common.compiling import SIMULATION, load_kernels
from hexbeat.common.text import quoted
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.results.comparison.alternatives import Alternative, replay
from hexbeat.results.comparison.sites import SiteChoices
from hexbeat.studies import StudyError, disk
from hexbeat.studies.inputs import fingerprint
from simulation.by_days import response_by_days
from simulation.periods import Sampled

Found = TypeVar("Found")

_METHOD = 2
"""Part of every key. It goes up when a check would now find something else."""
_MOST_KEPT = 500


@dataclass(frozen=True, eq=False)
class Trial:
    """A scenario under an alternative."""

    alternative: Alternative
    response: tuple[Sampled, ...]
    """The mean over all incidents, then for each priority. Empty if it could not be simulated."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Checks:
    """Which checks are run now, and where their results are kept."""

    folder: Path | None = None
    run: bool = True
    """Without it, only results that are already kept are used."""
    sites: bool = False
    """Also optimise each plan again on samples of the days, which can take minutes."""
    progress: Progress = field(default=silent)

    def trials(
        self, data: StudyData, scenarios: Sequence[Scenario], alternatives: Sequence[Alternative]
    ) -> dict[str, tuple[Trial, ...]] | None:
        """By the scenario's name. None if any is still to be run."""
        pairs = [(scenario, each) for scenario in scenarios for each in alternatives]
        progress = part_of(self.progress, 0, 0.3 if self.sites else 1)
        found: dict[str, tuple[Trial, ...]] = {}
        for number, (scenario, alternative) in enumerate(pairs):
            if (
                trial := self._trial(data, scenario, alternative, progress, number / len(pairs))
            ) is None:
                return None
            found[scenario.name] = (*found.get(scenario.name, ()), trial)
        return found

    def _trial(
        self,
        data: StudyData,
        scenario: Scenario,
        alternative: Alternative,
        progress: Progress,
        done: float,
    ) -> Trial | None:
        def work() -> list[Any]:
            progress(done, f"Trying {quoted(scenario.name)} with {alternative.label}")
            load_kernels(SIMULATION, lambda notice: progress(done, notice))
            try:
                outcome = replay(data, scenario, alternative)
            except InputError:
                return []
            priorities = (None, *range(1, len(outcome.priority_names) + 1))
            means = filter(None, (response_by_days(outcome, each) for each in priorities))
            return [[mean.value, mean.blocks.tolist(), mean.pulls.tolist()] for mean in means]

        def read(rows: Any) -> Trial:
            means = (
                Sampled(float(value), np.array(blocks, np.int64), np.array(pulls, np.float64))
                for value, blocks, pulls in rows
            )
            return Trial(alternative, tuple(means))

        assert scenario.outcome is not None
        assert scenario.simulation is not None
        simulated = (scenario.outcome.samples, scenario.simulation.model_dump(mode="json"))
        key = (scenario.plan.assignment, *simulated, *asdict(alternative).values())
        return self._kept(key, work if self.run else None, read)

    def site_choices(
        self, data: StudyData, scenario: Scenario, samples: int, part: tuple[int, int]
    ) -> SiteChoices | None:
        """None unless they are asked for now, or were before. `part` is which scenario of how
        many this is."""

        def work() -> dict[str, Any]:
            start, end = (0.3 + 0.7 * at / part[1] for at in (part[0], part[0] + 1))
            return asdict(
                SiteChoices.of(data, scenario, samples, part_of(self.progress, start, end))
            )

        def read(found: Any) -> SiteChoices:
            return SiteChoices(tuple(map(tuple, found["plans"])), int(found["unproven"]))

        assert scenario.settings is not None
        region = data.region
        demand = (
            region.incident_cells,
            region.incidents.time,
            scenario.result and scenario.result.objective,
        )
        key = (
            scenario.plan.assignment,
            scenario.settings.model_dump(mode="json"),
            samples,
            *demand,
        )
        return self._kept(key, work if self.run and self.sites else None, read)

    def _kept(
        self, key: tuple[Any, ...], work: Callable[[], Any] | None, read: Callable[[Any], Found]
    ) -> Found | None:
        """A result that is damaged or cannot be saved only costs the time to find it again."""
        path = self.folder and self.folder / f"{fingerprint(_METHOD, *key)}.json"
        if path and path.exists():
            with suppress(StudyError, KeyError, TypeError, ValueError):
                return read(disk.read_json(path))
        if work is None:
            return None
        found = work()
        if path:
            with suppress(StudyError, OSError):
                disk.make_folder(path.parent)
                disk.write_json(path, found)
                kept = sorted(path.parent.glob("*.json"), key=lambda each: each.stat().st_mtime)
                for old in kept[:-_MOST_KEPT]:
                    disk.remove(old)
        return read(found)

"""The incidents' times as minutes since a Monday midnight, and the hours that they span."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from districting import Incidents, InputError
from districting.arrays import Floats, Ints
from districting.incidents import WEEK_HOURS

_WEEK_MINUTES = WEEK_HOURS * 60
_BREAK_WEEKS = 2
_BREAK_TO_USUAL_GAP = 100


@dataclass(frozen=True, eq=False)
class Timeline:
    """Runs from the start of the first incident's hour to the end of the last one's."""

    minutes: Floats
    skipped_weeks: int
    """Whole weeks cut out of breaks in the records, as between two years' files. Left in, they
    would pass for weeks without work."""

    @classmethod
    def of(cls, incidents: Incidents) -> Self:
        _check(incidents)
        first_hour = incidents.time[0].astype("datetime64[h]")
        minutes = (incidents.time - first_hour) / np.timedelta64(60, "s")
        minutes += incidents.select(np.array([0])).week_hour[0] * 60
        gaps = np.diff(minutes, prepend=minutes[0])
        if gaps.max() < _BREAK_WEEKS * _WEEK_MINUTES:
            return cls(minutes, 0)
        longest_pause = max(_BREAK_WEEKS * _WEEK_MINUTES, _BREAK_TO_USUAL_GAP * np.median(gaps))
        skipped = np.cumsum(np.where(gaps >= longest_pause, gaps // _WEEK_MINUTES, 0))
        return cls(np.maximum.accumulate(minutes - skipped * _WEEK_MINUTES), int(skipped[-1]))

    @property
    def first_hour(self) -> int:
        return int(self.minutes[0] // 60)

    @property
    def end_hour(self) -> int:
        return int(self.minutes[-1] // 60) + 1

    @property
    def times_seen(self) -> Ints:
        """How often each week-hour comes round."""
        hours = np.arange(self.first_hour, self.end_hour)
        return np.bincount(hours % WEEK_HOURS, minlength=WEEK_HOURS)


def _check(incidents: Incidents) -> None:
    """Refuse what the engine, which trusts its input, could not finish."""
    if not incidents.has_time_of_day:
        raise InputError(
            "These incidents have dates but no time of day, so they cannot be simulated: queues "
            "and shifts depend on the hour. Districts can still be optimised. To simulate, "
            "export the incidents again with the time of each call."
        )
    if not len(incidents):
        raise InputError("There are no incidents to simulate. Add a file of incidents.")
    if not (incidents.time[1:] >= incidents.time[:-1]).all() or np.isnat(incidents.time[0]):
        raise InputError("Every incident needs a time, and they must be in order. Sort them.")
    ranges = {
        "minutes on scene": (incidents.scene_minutes, 0, 100 * _WEEK_MINUTES),
        "minutes of paperwork": (incidents.paperwork_minutes, 0, 100 * _WEEK_MINUTES),
        "vehicles": (incidents.vehicles, 1, 1_000_000),
        "as its priority": (incidents.priority, 1, len(incidents.priority_names)),
    }
    for name, (values, least, most) in ranges.items():
        if len(wrong := np.flatnonzero(~((values >= least) & (values <= most)))):
            raise InputError(
                f"The incident of {incidents.time[wrong[0]]} has {values[wrong[0]]} {name}. "
                f"Give every incident a value from {least} to {most:,}."
            )

"""Who loses under a scenario, and what else gets worse, in sentences."""

from hexbeat.common.text import counted
from hexbeat.results.comparison.entries import Entry
from hexbeat.results.comparison.measures import HEAVIEST, LIGHTEST, LONGEST_DRIVE
from hexbeat.results.comparison.tables import workload_range
from hexbeat.results.comparison.wording import from_to, span

_NOTABLY_LONGER = 0.2
_NOTABLY_UNEVEN = 0.2  # of the mean workload, between the lightest and the heaviest
_NOTABLE_PART = 0.1  # of that range


def losses(entry: Entry, baseline: Entry, kind: str) -> tuple[str, ...]:
    """The worst-hit area, which is of this `kind`, then what else gets worse: standards, long
    waits, the longest drive, and workloads."""
    lines = [_worst_hit(entry, baseline, kind)]
    if lost := standards_lost(entry, baseline):
        more = f", nor {'are' if lost[2:] else 'is'} {len(lost) - 1} more" if lost[1:] else ""
        lines.append(f"A standard is no longer met ({lost[0]}){more}.")
    tail = entry.figures.get("response_p90_minutes")
    if tail and tail.change and tail.verdict == "worse":
        lines.append(f"The time within which 90% are reached grows by {span(tail.change.mean)}.")
    before, after = (each.figures[LONGEST_DRIVE].value.mean for each in (baseline, entry))
    if after - before >= max(1, _NOTABLY_LONGER * before):
        lines.append(f"The longest drive goes {from_to(before, after)}.")
    if evenly := more_or_less_evenly(entry, baseline):
        lines.append(
            f"Work is shared {evenly} evenly: {entry.words.district}s "
            f"carry {workload_range(entry)} of the average, instead of {workload_range(baseline)}."
        )
    return tuple(filter(None, lines))


def standards_lost(entry: Entry, baseline: Entry) -> list[str]:
    """The labels of those that the baseline meets and the entry misses."""
    pairs = zip(entry.standards, baseline.standards, strict=False)
    return [ours.standard.label for ours, theirs in pairs if theirs.met and ours.met is False]


def more_or_less_evenly(entry: Entry, baseline: Entry) -> str:
    """`more` or `less`, if the work is shared notably so."""
    wider = _unevenness(entry) - _unevenness(baseline)
    notable = max(_NOTABLY_UNEVEN, _NOTABLE_PART * _unevenness(baseline))
    return "" if abs(wider) < notable else "less" if wider > 0 else "more"


def _unevenness(entry: Entry) -> float:
    return entry.figures[HEAVIEST].value.mean - entry.figures[LIGHTEST].value.mean


def _worst_hit(entry: Entry, baseline: Entry, kind: str) -> str:
    if not entry.actions:
        return ""
    area = entry.worst_hit
    none_surely = f"No {kind} surely loses enough to matter."
    if area is None:
        return none_surely if any(a.after > a.before for a in entry.areas) else f"No {kind} loses."
    minutes = "response" if entry.scenario.outcome and baseline.scenario.outcome else "drive"
    loss = (
        f"{area.spoken}, where the mean {minutes} to "
        f"{counted(area.incidents, 'incident')} goes {from_to(area.before, area.after)}"
    )
    losers = sum(each.figure.verdict == "worse" for each in entry.areas)
    if not losers:
        return f"{none_surely} Worst off is {loss}."
    more = f" {counted(losers - 1, f'other {kind}')} {'loses' if losers == 2 else 'lose'} too."
    return f"Worst hit is {loss}.{more if losers > 1 else ''}"

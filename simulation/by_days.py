"""An outcome's measures with each day's pull on them, from its records."""

import numpy as np

from simulation.incident_records import IncidentRecords
from simulation.measures import measure_column
from simulation.outcome import Outcome
from simulation.periods import Sampled, blocks_of, mean_of, percentile_of, ratio_of, total_of


def by_days(outcome: Outcome, measure: str) -> Sampled | None:
    """One of `MEASURES`; None for an outcome without records."""
    measure_column(measure)
    if outcome.records is None:
        return None
    return _pulls(outcome, outcome.records, measure).at(outcome.estimate(measure).mean)


def response_by_days(outcome: Outcome, priority: int | None = None) -> Sampled | None:
    """The mean response time of one priority, counted from 1, or of all incidents."""
    records = outcome.records
    if records is None or priority is None:
        return by_days(outcome, "response_minutes")
    answered = (1 - records.unanswered_share) * (records.priority == priority)
    return ratio_of(records.response_minutes * answered, answered, blocks_of(records.day))


def _pulls(outcome: Outcome, records: IncidentRecords, measure: str) -> Sampled:
    blocks, answered = blocks_of(records.day), 1 - records.unanswered_share
    match measure:
        case "response_minutes":
            return ratio_of(records.response_minutes * answered, answered, blocks)
        case "response_median_minutes":
            return percentile_of(records.arrival, blocks, 0.5)
        case "response_p90_minutes":
            return percentile_of(records.arrival, blocks, 0.9)
        case "within_target_share":
            return mean_of(records.within_target_share, blocks)
        case "dispatch_minutes":
            return ratio_of(records.dispatch_minutes * answered, answered, blocks)
        case "handling_minutes":
            return ratio_of(records.handling_minutes * answered, answered, blocks)
        case "all_arrived_minutes":
            complete = np.isfinite(records.all_arrived).sum(axis=0)
            return ratio_of(np.nansum(records.all_arrived, axis=0), complete, blocks)
        case "unanswered":
            return total_of(records.unanswered_share, blocks)
        case "unsent_share":
            return ratio_of(records.needed - records.sent, records.needed, blocks)
        case "exchange_share":
            return ratio_of(records.helpers, records.sent, blocks)
        case "driving_hours":
            return total_of(records.driving_minutes / 60, blocks)
    # Time busy and time idle. The records have the driving, and the rest of the work is spread
    # evenly over the vehicles sent.
    on_duty = float(outcome.state_hours.sum())
    other_work = outcome.estimate("busy_share").mean * on_duty - records.driving_minutes.sum() / 60
    hours = records.driving_minutes / 60 + other_work * records.sent / max(records.sent.sum(), 1)
    return total_of(hours, blocks).times(1 / on_duty if measure == "busy_share" else -1)

"""The parts of the clock that are set by hand, and the clock in words."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from districting.arrays import Floats
from simulation.settings import SimulationSettings
from simulation.traffic.model import Traffic, padded

TURNOUT_SHARE = 0.45
"""Of a trip's fixed part, where no en-route time tells. San Francisco's engines take this much."""
_LONGEST_TO_TAKE_A_CALL = 10
HELD = (
    "Even at quiet times, the records show calls held for long before a vehicle is sent. No plan "
    "and no number of vehicles shortens that part in the simulation."
)


def as_set(traffic: Traffic, settings: SimulationSettings, priorities: int) -> Traffic:
    """Each setting replaces its own part of the clock, for all priorities and without spread."""
    if settings.handling_minutes is not None and _is_whole(traffic) and not traffic.handlings:
        # Trips were fitted from the call, so they have held the handling until now.
        rest = [max(fixed - settings.handling_minutes, 0) for fixed in traffic.priority_turnouts]
        traffic = replace(traffic, turnout_minutes=rest[0], priority_turnouts=tuple(rest))
    if _is_whole(traffic) and _needs_both_parts(settings):
        traffic = _split(traffic)
    if settings.pace is not None:
        scale = settings.pace / traffic.factors.mean()
        traffic = replace(traffic, factors=traffic.factors * scale, spreads=traffic.spreads * scale)
    if settings.traffic_spread is not None:
        spreads = traffic.factors * settings.traffic_spread
        traffic = replace(traffic, spreads=spreads, drive_spreads=())
    if settings.handling_minutes is not None:
        handlings = (settings.handling_minutes,) * priorities
        traffic = replace(traffic, handlings=handlings, handling_spreads=())
    if settings.start_up_minutes is not None:
        start_ups = (settings.start_up_minutes,) * priorities
        traffic = replace(traffic, start_ups=start_ups, start_up_spreads=())
    if (turnout := settings.turnout_minutes) is not None:
        traffic = replace(
            traffic, turnout_minutes=turnout, priority_turnouts=(), turnout_spreads=()
        )
    return replace(traffic, cell_delays=None) if settings.no_area_delays else traffic


def _is_whole(traffic: Traffic) -> bool:
    """Whether its turnout is a fitted trip's whole fixed part."""
    return bool(traffic.priority_turnouts) and not traffic.start_ups


def _needs_both_parts(settings: SimulationSettings) -> bool:
    on_the_street = settings.start_from == "beat" or settings.free_from == "scene"
    by_hand = settings.turnout_minutes is not None or settings.start_up_minutes is not None
    return on_the_street or by_hand or settings.patrol_share > 0


def _split(traffic: Traffic) -> Traffic:
    note = (
        f"The records lack en-route times, so {TURNOUT_SHARE:.0%} of a trip's fixed time is "
        "assumed to be turnout, and the rest start-up."
    )
    return replace(
        traffic,
        turnout_minutes=traffic.turnout_minutes * TURNOUT_SHARE,
        priority_turnouts=tuple(fixed * TURNOUT_SHARE for fixed in traffic.priority_turnouts),
        start_ups=tuple(fixed * (1 - TURNOUT_SHARE) for fixed in traffic.priority_turnouts),
        start_up_spreads=traffic.turnout_spreads,
        notes=(*traffic.notes, note),
    )


def setting_notes(settings: SimulationSettings) -> list[str]:
    """What the settings changed that `clock_notes` does not show."""
    if settings.traffic_spread is None:
        return []
    return [f"The spread of driving times is set to {settings.traffic_spread:.0%}."]


def clock_notes(clocks: Mapping[str, Traffic], priority_names: tuple[str, ...]) -> list[str]:
    """The clock in words, of the first of these types of vehicle."""
    (name, first), notes = next(iter(clocks.items())), []
    if any(first.handlings):
        handlings = _by_priority(padded(first.handlings, len(priority_names)), priority_names)
        notes.append(f"Handling a call {_usually(first.handling_spreads)}takes {handlings}.")
    if max(first.handlings, default=0) > _LONGEST_TO_TAKE_A_CALL and any(first.handling_spreads):
        notes.append(HELD)
    if (delays := first.cell_delays) is not None:
        notes.append(
            f"Places have fitted delays of their own, from {np.min(delays):+.1f} to "
            f"{np.max(delays):+.1f} minutes, which stay with them in every plan."
        )
    trip = " ".join(_trip_sentences(first, priority_names))
    if len(clocks) > 1:
        trip = f"{name}: {trip} The table of today's fleet has the other types."
    return [*notes, trip]


def _trip_sentences(clock: Traffic, names: tuple[str, ...]) -> list[str]:
    _, turnouts, _ = clock.by_priority(len(names))
    usually, sentences = _usually(clock.turnout_spreads), []
    if clock.priority_factors:
        pace = clock.factors.mean() * padded(clock.priority_factors, 1, 1)[0]
        sentences.append(f"A base minute of driving takes {pace:.2f} minutes on urgent trips.")
    if any(clock.start_ups):
        start_ups = _by_priority(padded(clock.start_ups, len(names)), names)
        sentences.append(f"Start-up {_usually(clock.start_up_spreads)}adds {start_ups}.")
    if not turnouts.any():
        return [*sentences, "Vehicles leave the moment that they are sent, with no turnout time."]
    part = "Turnout, with the start-up of the drive," if _is_whole(clock) else "Turnout"
    return [*sentences, f"{part} {usually}takes {_by_priority(turnouts, names)}."]


def _usually(spreads: tuple[float, ...]) -> str:
    return "typically " if any(spreads) else ""


def _by_priority(minutes: Floats, names: tuple[str, ...]) -> str:
    if np.ptp(minutes.round(1)) == 0:
        return f"{minutes[0]:.1f} minutes"
    pairs = zip(minutes, names, strict=True)
    return ", ".join(f"{value:.1f} minutes for priority {name}" for value, name in pairs)

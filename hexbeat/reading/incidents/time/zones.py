"""From times as written to the region's local time, with the daily rhythm as a witness."""

from typing import Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd

from districting.arrays import Floats
from hexbeat.reading.incidents.account import Account
from hexbeat.reading.incidents.mapping import LOCAL, SettingNeeded
from hexbeat.reading.incidents.time.stamps import DAY, HOUR, as_datetimes, lacks_time_of_day

_QUIET_HOURS = 5
_NIGHT = 4
"""Nearly everywhere, the five hours with the fewest calls centre on about 04:00 to 05:00."""
_PLAUSIBLE_NIGHTS = range(2, 8)
_CONVINCING_LOG_ODDS = 2
_BEYOND_CHANCE = 2.4
_ENOUGH_DAYS = 3
"""An export of a few shifts has a quiet time wherever it starts and ends."""
_QUARTER = HOUR / 4
_SET_ZONE = "If that is wrong, set the time zone of the file."


def zone_at(lon: float, lat: float) -> str:
    """The name of the time zone at a place; at sea it starts with "Etc/"."""
    import tzfpy  # its import builds an index

    name = tzfpy.get_tz(lon, lat)
    try:
        return ZoneInfo(name).key
    except (ZoneInfoNotFoundError, ValueError):
        return f"Etc/GMT{-round(lon / 15):+d}"


def to_local(utc: Floats, zone: str) -> Floats:
    quarters, which = _quarter_hours(utc)
    local = quarters.tz_localize("UTC").tz_convert(zone).tz_localize(None)
    return utc + (local - quarters).total_seconds().to_numpy()[which]


def to_utc(local: Floats, zone: str, *, summer: bool = True) -> Floats:
    """`summer` picks the first of the two hours that a clock shows twice in autumn."""
    quarters, which = _quarter_hours(local)
    placed = quarters.tz_localize(
        zone, ambiguous=np.full(len(quarters), summer), nonexistent="NaT"
    ).tz_convert(None)
    shifts = pd.Series((placed - quarters).total_seconds()).ffill().bfill().fillna(0)
    return local + shifts.to_numpy()[which]


def localise(
    written: Floats, offset: Floats, given: str | None, zone: str, account: Account
) -> tuple[Floats, str | None]:
    """Local times, and the value of the time zone setting that gives them.

    `zone` is "" where neither a position nor a setting tells it.
    """
    marked = np.isfinite(offset)
    claims_utc = marked.any() and not offset[marked].any()
    if not zone and given != LOCAL and (given or (claims_utc and (written % DAY).any())):
        raise SettingNeeded(
            "The times are in UTC, and no position shows what local time is. Give the time zone "
            "of the region, such as America/Chicago.",
            "region_zone",
        )
    if given == LOCAL or not zone or (given is None and not marked.any()):
        account.say(f"Times are taken as local time{f' ({zone})' if zone else ''}.")
        local, setting = written, given
    elif given:
        account.say(f"Times are converted from {given} to local time ({zone}), as set.")
        own_offset = marked & (offset != 0)
        if own_offset.any():
            account.warn(f"Times that state their own offset go by that, and not by {given}.")
        utc = np.where(own_offset, written - offset, to_utc(written, given))
        local, setting = to_local(utc, zone), given
    elif claims_utc and not (written % DAY).any():
        account.say("Dates are taken as they stand, though they are marked as UTC.")
        local, setting = written, None
    else:
        local = np.where(marked, to_local(written - np.nan_to_num(offset), zone), written)
        doubt = _doubt_in_utc(written[marked], local[marked]) if claims_utc else None
        if doubt == "strong":
            account.warn(
                f"The times say UTC, but are taken as local time ({zone}): as written, the "
                f"quietest time of day is about {_quietest(written):02}:00, and converted it would "
                f"be about {_quietest(local):02}:00. {_SET_ZONE}"
            )
            return written, LOCAL
        source = "UTC" if claims_utc else "their stated offsets"
        account.say(f"Times are converted from {source} to local time ({zone}).")
        if doubt:
            account.warn(
                "The times say UTC and are converted, but their daily rhythm fits local time "
                f"somewhat better. Check the time of a call that you know. {_SET_ZONE}"
            )
        elif claims_utc and not _shows_rhythm(written):
            account.say("There are too few days to check the time zone by the daily rhythm.")
        setting = "UTC" if claims_utc and marked.all() else None
    _check_rhythm(local, zone, converted=local is not written, account=account)
    return local, setting


def _quarter_hours(times: Floats) -> tuple[pd.DatetimeIndex, np.ndarray]:
    """Clocks change on the quarter hour, so only the different quarters need looking up."""
    which, quarters = pd.factorize(np.nan_to_num(times).clip(0, 5e9) // _QUARTER, sort=True)
    return pd.DatetimeIndex(as_datetimes(quarters * _QUARTER)), which


def _around_each_hour(times: Floats) -> Floats:
    """Calls in the five hours around each hour. Exact midnight often stands for "not known"."""
    clock = times % DAY
    hours = np.bincount((clock[clock > 0] // HOUR).astype(int), minlength=24)
    reach = _QUIET_HOURS // 2
    return np.sum([np.roll(hours, shift) for shift in range(-reach, reach + 1)], axis=0)


def _quietest(times: Floats) -> int:
    return int(_around_each_hour(times).argmin())


def _clearly_more(many: float, few: float, factor: float, deviations: float) -> bool:
    """More by a factor, and by more than chance would give."""
    return bool(many > factor * few and many - few > deviations * np.sqrt(many + few))


def _doubt_in_utc(written: Floats, converted: Floats) -> Literal["strong", "slight"] | None:
    """The mark is believed unless the night is plainly where it is written, and not elsewhere."""
    if not _shows_rhythm(written) or _quietest(converted) in _PLAUSIBLE_NIGHTS:
        return None
    timed = written % DAY > 0
    as_written, as_converted = (_usual_share(times[timed]) for times in (written, converted))
    log_odds = np.log(as_written / as_converted).sum()
    calls = _around_each_hour(written)
    night, usual = calls[_NIGHT], calls.mean()
    if log_odds < _CONVINCING_LOG_ODDS or night > usual - _BEYOND_CHANCE * np.sqrt(usual):
        return None
    return "strong" if log_odds > 0.01 * timed.sum() and night < 0.8 * usual else "slight"


def _shows_rhythm(times: Floats) -> bool:
    return bool(len(pd.unique(times // DAY)) >= _ENOUGH_DAYS and np.ptp(times) > 2 * DAY)


def _usual_share(times: Floats) -> Floats:
    """How busy a typical service is at each time: slack before dawn, level from noon to dusk."""
    return np.interp(times % DAY / HOUR, (0, 4.5, 10, 19, 24), (0.85, 0.45, 1.2, 1.25, 0.85))


def _check_rhythm(local: Floats, zone: str, converted: bool, account: Account) -> None:
    calls = _around_each_hour(local)
    if lacks_time_of_day(local) or not calls.any() or not _shows_rhythm(local):
        return
    hours = local % DAY // HOUR
    if len(local) >= 50 and hours.max() <= 12 and not converted:
        account.warn("No call comes after 12:59. The export may have lost its AM and PM.")
    elif _clearly_more(calls[_PLAUSIBLE_NIGHTS].min(), calls.min(), 1.1, 2.5) or (
        calls.argmin() not in _PLAUSIBLE_NIGHTS
        and _clearly_more(calls[_NIGHT], calls.min(), 1.2, 2)
    ):
        from_utc = to_local(local, zone) if zone and not converted else local
        fits_utc = from_utc is not local and _quietest(from_utc) in _PLAUSIBLE_NIGHTS
        account.warn(
            f"The quietest time of day is about {calls.argmin():02}:00, not before dawn as usual. "
            + ("The times would fit UTC. " if fits_utc else "")
            + "Check the time zone of the file."
        )

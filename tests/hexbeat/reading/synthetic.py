"""Synthetic calls whose every value is known, written out in any layout."""

import csv
import re
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path
from zoneinfo import ZoneInfo

import h3
import numpy as np
import pyproj
import shapely

from hexbeat.reading import ColumnMapping, read_incidents

# Longitude, latitude, time zone and a grid that is used there.
PLACES = {
    "chicago": (-87.72, 41.85, "America/Chicago", 3435),
    "montreal": (-73.62, 45.52, "America/Toronto", 32188),
    "mexico": (-99.15, 19.40, "America/Mexico_City", 32614),
    "sao paulo": (-46.63, -23.55, "America/Sao_Paulo", 31983),
    "london": (-0.02, 51.50, "Europe/London", 27700),
    "paris": (2.35, 48.86, "Europe/Paris", 2154),
    "madrid": (-3.70, 40.42, "Europe/Madrid", 25830),
    "hamburg": (10.00, 53.57, "Europe/Berlin", 25832),
    "utrecht": (5.12, 52.09, "Europe/Amsterdam", 28992),
    "uppsala": (17.64, 59.86, "Europe/Stockholm", 3006),
    "milan": (9.19, 45.46, "Europe/Rome", 32632),
    "warsaw": (21.01, 52.23, "Europe/Warsaw", 2180),
    "ankara": (32.85, 39.93, "Europe/Istanbul", 32636),
    "tokyo": (139.65, 35.70, "Asia/Tokyo", 32654),
    "melbourne": (145.02, -37.80, "Australia/Melbourne", 28355),
}
LAYOUTS = [
    (name, place, details, " | ".join(columns.splitlines()))
    for name, place, details, columns in re.findall(
        r"(?m)^\[(.+)\] (.+);(.*)\n((?:.+\n)+)",
        Path(__file__).with_name("layouts.txt").read_text(encoding="utf-8"),
    )
]
KINDS = (
    "Received={call} | Lat={lat} | Lon={lon} | Call Type={type} | Priority={level}"
    " | Outcome={outcome}"
)
_CALLS_BY_HOUR = np.interp(range(24), (0, 4, 10, 19, 23), (3, 1, 5, 5.5, 3.5))
_EXCEL_START = datetime(1899, 12, 30)


@cache
def make_calls(place="chicago", count=80, days=25):
    """Calls from 3 May 2024, in order of time, each a dict of fields for a layout's templates."""
    random = np.random.default_rng(count)
    lon, lat, zone, grid = PLACES[place]
    hours = random.choice(24, count, p=_CALLS_BY_HOUR / _CALLS_BY_HOUR.sum())
    minutes = (random.integers(0, days, count) * 24 + hours) * 60 + random.integers(0, 60, count)
    minutes = np.maximum.accumulate(np.sort(minutes) - range(count)) + range(count)  # no two alike
    lons, lats = random.normal([[lon], [lat]], 0.02, (2, count)).round(6)
    xs, ys = pyproj.Transformer.from_crs(4326, grid, always_xy=True).transform(lons, lats)
    return [
        _call(number, datetime(2024, 5, 3) + timedelta(minutes=int(minute)), zone, random)
        | _position(*map(float, position))
        for number, (minute, *position) in enumerate(zip(minutes, lons, lats, xs, ys, strict=True))
    ]


def calls_of_kinds(count=80):
    """With a `type` and an `outcome`, for the layout `KINDS`."""
    types, outcomes = ("Fire", "Alarm", "Fall, a=b"), ("Done", "Cancelled", "Done", "")
    return [
        call | {"type": types[call["row"] % 3], "outcome": outcomes[call["row"] % 4]}
        for call in make_calls(count=count)
    ]


def _call(number, call, zone, random):
    wait, drive, stay = map(int, random.integers([1, 3, 10], [4, 12, 70]))
    after = {"call": 0, "sent": wait, "left": wait + 1, "there": wait + drive}
    after |= {"away": wait + drive + 8, "free": wait + drive + stay, "before": -95, "edit": 4000}
    moments = {name: call + timedelta(minutes=minutes) for name, minutes in after.items()}
    spans = {"wait": wait, "drive": drive, "response": wait + drive, "stay": stay}
    spans |= {"total": after["free"], "paper": int(random.integers(5, 40))}
    level = int(random.integers(1, 4))
    return {
        "id": 24_100_000 + number,
        "row": number + 1,
        "level": level,
        "word": ("High", "Medium", "Low")[level - 1],
        "vehicles": int(random.choice([1, 1, 1, 2, 3])),
        "small": int(random.integers(1, 10)),
        "unit": f"E{random.integers(1, 30)}",
        **moments,
        **{f"{n}_zoned": t.replace(tzinfo=ZoneInfo(zone)) for n, t in moments.items()},
        **{f"{n}_utc": _utc(t, zone) for n, t in moments.items()},
        **{f"{n}_epoch": int(_utc(t, zone).timestamp()) for n, t in moments.items()},
        **{f"{n}_excel": (t - _EXCEL_START) / timedelta(days=1) for n, t in moments.items()},
        "ampm": "a. m." if call.hour < 12 else "p. m.",
        "hhmm": call.hour * 100 + call.minute,
        **spans,
        **{f"{name}_s": minutes * 60 for name, minutes in spans.items()},
        **{f"{name}_hms": timedelta(minutes=minutes) for name, minutes in spans.items()},
    }


def _utc(local, zone):
    return local.replace(tzinfo=ZoneInfo(zone)).astimezone(UTC)


def _position(lon, lat, x, y):
    return {
        **{"lon": lon, "lat": lat, "x": round(x, 1), "y": round(y, 1)},
        **{"lon_comma": str(lon).replace(".", ","), "lat_comma": str(lat).replace(".", ",")},
        **{"lon_micro": abs(round(lon * 1e6)), "lat_micro": round(lat * 1e6)},
        **{"lon_size": abs(lon), "lat_size": abs(lat)},
        **{"far_lon": round(lon + 0.031, 3), "far_lat": round(lat - 0.027, 3)},
        **{"lon_dms": _dms(lon), "lat_dms": _dms(lat)},
        "h3": h3.latlng_to_cell(lat, lon, 13),
        "h3_number": h3.str_to_int(h3.latlng_to_cell(lat, lon, 13)),
        "wkb": shapely.to_wkb(shapely.Point(lon, lat), hex=True),
    }


def _dms(angle):
    minutes, seconds = divmod(abs(angle) * 3600, 60)
    return f"{minutes // 60:.0f}°{minutes % 60:.0f}'{seconds:.2f}\""


def table_of(layout, calls):
    """Rows of text under a header, from a layout such as "When={call} | Where={lat}, {lon}"."""
    columns = [column.strip().split("=", 1) for column in layout.split(" | ")]
    rows = [[template.format(**call) for _, template in columns] for call in calls]
    return [[name for name, _ in columns], *rows]


def write_csv(path, rows, encoding="utf-8", **dialect):
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, **dialect).writerows(rows)
    return path


def read_rows(folder, rows, **settings):
    return read_incidents(write_csv(folder / "calls.csv", rows), ColumnMapping(**settings))


def read_layout(folder, layout, calls, **settings):
    return read_rows(folder, table_of(layout, calls), **settings)


def column(calls, field):
    return [call[field] for call in calls]


def assert_same_calls(incidents, calls):
    """The right time, and the right place within ten metres."""
    assert incidents.time.tolist() == column(calls, "call")
    np.testing.assert_allclose(incidents.lon, column(calls, "lon"), atol=1e-4)
    np.testing.assert_allclose(incidents.lat, column(calls, "lat"), atol=1e-4)


def says(sentences, words):
    return any(words in sentence for sentence in sentences)

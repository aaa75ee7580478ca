"""Time and memory for reading 200,000 and 2 million synthetic rows of incidents.

Each file is read in a process of its own, whose peak memory includes Python and the libraries.
With `--beside`, another checkout reads the same file in turn. The target is a ratio of at most 1
for the files that have no column which only this checkout reads.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from benchmarks.measuring import isolated, print_header, print_row

START = np.datetime64("2023-01-01T00:00:00")
SECONDS_A_CALL = 30
ROWS_A_PIECE = 100_000
WITH_FLEET = "CSV, with call type, vehicle type and en route"


def calls(rows: int, first_call: int) -> pd.DataFrame:
    """One row a vehicle and two vehicles a call on average, with 24 columns that are not needed."""
    random = np.random.default_rng(first_call)
    call = np.sort(random.integers(0, rows // 2, rows))
    received = START + (first_call + call) * SECONDS_A_CALL
    stages = np.cumsum(random.gamma(2, [[60], [160], [900]], (3, rows)).astype(int), axis=0)
    lon, lat = random.normal([[-87.7], [41.85]], 0.06, (2, rows // 2))[:, call]
    remarks = pd.array(
        ["Medical incident", "Alarm, residential", "B07", "", "94110", "true"], "str"
    )
    return pd.DataFrame(
        {
            "Call Number": first_call + call + 230_000_000,
            "Unit": np.char.add("E", random.integers(1, 200, rows).astype(str)),
            "Received": received,
            "Dispatched": received + stages[0],
            "On Scene": received + stages[1],
            "Available": received + stages[2],
            "Priority": random.integers(1, 4, rows // 2)[call],
            "Longitude": lon,
            "Latitude": lat,
            **{f"Field {n}": remarks[random.integers(0, 6, rows)] for n in range(1, 25)},
        }
    )


def spelled(times: pd.Series, form: str) -> pd.Series:
    codes, values = pd.factorize(times)
    return pd.Series(pd.array(pc.strftime(pa.array(values), form).take(codes), dtype="str"))


def american(table: pd.DataFrame) -> pd.DataFrame:
    """Month first with AM and PM, and the position as one text."""
    for column in table.select_dtypes("datetime"):
        days = table[column].dt.floor("D")
        table[column] = spelled(days, "%m/%d/%Y") + spelled(
            table[column] - days + START, " %I:%M:%S %p"
        )
    lat, lon = (
        pd.array(pa.array(table.pop(axis)).cast("string"), "str")
        for axis in ("Latitude", "Longitude")
    )
    return table.assign(Location="(" + lat + ", " + lon + ")")


def with_line_breaks(table: pd.DataFrame) -> pd.DataFrame:
    """Cells of several lines have to be told from quotes that are never closed."""
    table.loc[::50, "Field 1"] = "Caller rang back\nNo further details"
    return table


def with_fleet(table: pd.DataFrame) -> pd.DataFrame:
    """What a service's own fleet is read from: the types of call and vehicle, and setting off."""
    kinds = pd.array(["Engine", "Medic", "Ladder"], "str")
    return table.assign(
        **{
            "Call Type": table["Field 1"],
            "Unit Type": kinds[table["Unit"].str[1:].astype(int) % 3],
            "En Route": table["Dispatched"] + (table["On Scene"] - table["Dispatched"]) // 5,
        }
    )


def write_csv(style: Callable[[pd.DataFrame], pd.DataFrame]) -> Callable[[Path, int], None]:
    def write(path: Path, rows: int) -> None:
        with path.open("wb") as file:
            for done in range(0, rows, ROWS_A_PIECE):
                piece = style(calls(min(ROWS_A_PIECE, rows - done), done // 2))
                options = pyarrow.csv.WriteOptions(include_header=done == 0)
                pyarrow.csv.write_csv(pa.table(piece), file, options)

    return write


def write_parquet(path: Path, rows: int) -> None:
    starts = range(0, rows, ROWS_A_PIECE)
    pieces = (calls(min(ROWS_A_PIECE, rows - done), done // 2) for done in starts)
    pd.concat(pieces).to_parquet(path, index=False)


LAYOUTS = {
    "CSV, AM/PM times, position as text": write_csv(american),
    "CSV, ISO times, cells with line breaks": write_csv(with_line_breaks),
    "Parquet": write_parquet,
    WITH_FLEET: write_csv(with_fleet),
}


class Cost(NamedTuple):
    usable: int
    incidents: int
    seconds: float
    cpu_seconds: float
    longest_pause: float
    """Between two reports of progress."""


def read(path: Path, checkout: Path) -> Cost:
    sys.path.insert(0, str(checkout))
    import hexbeat.reading

    if not Path(hexbeat.reading.__file__).is_relative_to(checkout):
        raise ValueError(f"{checkout} is no checkout of Hexbeat.")
    cpu, reports = time.process_time(), [time.perf_counter()]
    reading = hexbeat.reading.read_incidents(
        path, progress=lambda *_: reports.append(time.perf_counter())
    )
    seconds, cpu = time.perf_counter() - reports[0], time.process_time() - cpu
    return Cost(reading.usable, len(reading.incidents), seconds, cpu, np.diff(reports).max())


def measure(layout: str, rows: int, beside: Path | None, repeats: int) -> list[str]:
    checkouts = [Path(__file__).resolve().parents[1], *([beside.resolve()] if beside else [])]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "calls"
        LAYOUTS[layout](path, rows)
        megabytes = path.stat().st_size / 1e6
        turns = [[isolated(read, path, each) for each in checkouts] for _ in range(repeats)]
    best = [min(runs, key=lambda run: run.value.cpu_seconds) for runs in zip(*turns, strict=True)]
    cost, peak = best[0]
    if any((run.value.usable, run.value.incidents) != (rows, cost.incidents) for run in best):
        raise SystemExit(f"Not all of the {rows:,} rows were read, or not alike: {best}")
    cells = [layout, f"{rows:,}", f"{megabytes:.0f}", f"{cost.incidents:,}"]
    cells += [f"{cost.seconds:.1f}", f"{cost.cpu_seconds:.1f}", f"{peak:.2f}"]
    cells.append(f"{cost.longest_pause:.1f}")
    for other, other_peak in best[1:]:
        ratios = cost.seconds / other.seconds, cost.cpu_seconds / other.cpu_seconds
        cells += [f"{ratio:.2f}" for ratio in (*ratios, peak / other_peak)]
        cells.append("none" if layout == WITH_FLEET else "1.00")
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[200_000, 2_000_000])
    parser.add_argument(
        "--only", default="AM/PM", help='the files whose description has this text; "" for all'
    )
    parser.add_argument("--beside", type=Path, help="another checkout, to read the same files")
    parser.add_argument("--repeats", type=int, default=1, help="of which the fastest counts")
    options = parser.parse_args()
    ratios = (f"{what}, as a ratio to the other" for what in ("Seconds", "CPU seconds", "Peak"))
    print_header(
        *("File", "Rows", "MB", "Incidents", "Seconds", "CPU seconds", "Peak GB"),
        "Longest pause in progress, s",
        *((*ratios, "Target for the time") if options.beside else ()),
    )
    for layout in LAYOUTS:
        for rows in options.rows if options.only in layout else ():
            print_row(measure(layout, rows, options.beside, options.repeats))


if __name__ == "__main__":
    main()

"""Time and memory for reading 200,000 and 2 million synthetic rows of incidents.

Each file is read in a process of its own, whose peak memory includes Python and the libraries.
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


def measure(layout: str, rows: int, beside: Path | None) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "calls"
        LAYOUTS[layout](path, rows)
        cost, peak = isolated(read, path, Path(__file__).resolve().parents[1])
        if cost.usable != rows:
            raise SystemExit(f"Only {cost.usable:,} of {rows:,} rows were usable.")
        cells = [layout, f"{rows:,}", f"{path.stat().st_size / 1e6:.0f}", f"{cost.incidents:,}"]
        cells += [f"{cost.seconds:.1f}", f"{cost.cpu_seconds:.1f}", f"{peak:.2f}"]
        cells.append(f"{cost.longest_pause:.1f}")
        if beside:
            other, other_peak = isolated(read, path, beside.resolve())
            ratios = cost.seconds / other.seconds, cost.cpu_seconds / other.cpu_seconds
            cells += [f"{ratio:.2f}" for ratio in (*ratios, peak / other_peak)]
        return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[200_000, 2_000_000])
    parser.add_argument("--only", default="", help="the files whose description has this text")
    parser.add_argument("--beside", type=Path, help="another checkout, to read the same files")
    options = parser.parse_args()
    ratios = (f"{what}, as a ratio to the other" for what in ("Seconds", "CPU seconds", "Peak"))
    print_header(
        *("File", "Rows", "MB", "Incidents", "Seconds", "CPU seconds", "Peak GB"),
        "Longest pause in progress, s",
        *(ratios if options.beside else ()),
    )
    for layout in LAYOUTS:
        for rows in options.rows if options.only in layout else ():
            print_row(measure(layout, rows, options.beside))


if __name__ == "__main__":
    main()

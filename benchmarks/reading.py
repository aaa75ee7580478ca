"""Time and memory for reading 200,000 and 2 million synthetic rows of incidents.

Each file is read in a process of its own, whose peak memory includes Python and the libraries.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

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


def read(path: Path) -> tuple[int, int, float, float, float]:
    """Usable rows, incidents, seconds, CPU seconds, and the longest wait for a progress report."""
    from hexbeat.reading import read_incidents

    cpu, reports = time.process_time(), [time.perf_counter()]
    reading = read_incidents(path, progress=lambda *_: reports.append(time.perf_counter()))
    seconds, cpu = time.perf_counter() - reports[0], time.process_time() - cpu
    return reading.usable, len(reading.incidents), seconds, cpu, np.diff(reports).max()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=2_000_000, help="of the larger files")
    most = parser.parse_args().rows
    print_header(
        *("File", "Rows", "MB", "Incidents", "Seconds", "CPU seconds", "Peak GB"),
        "Longest pause in progress, s",
    )
    for layout, write in LAYOUTS.items():
        for rows in (most // 10, most):
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder) / "calls"
                write(path, rows)
                (usable, incidents, seconds, cpu, pause), peak = isolated(read, path)
                if usable != rows:
                    raise SystemExit(f"Only {usable:,} of {rows:,} rows were usable.")
                sizes = f"{rows:,}", f"{path.stat().st_size / 1e6:.0f}", f"{incidents:,}"
                costs = f"{seconds:.1f}", f"{cpu:.1f}", f"{peak:.2f}", f"{pause:.1f}"
                print_row([layout, *sizes, *costs])


if __name__ == "__main__":
    main()

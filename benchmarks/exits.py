"""Whether `hexbeat new` always exits with 0 on a busy machine.

A library's thread that needs the interpreter while that shuts down aborts the process, with code
134. Each build here is a process of its own with the ordinary shutdown, and three a core run at
once. To save loading the libraries each time, they are forked from one that has them, so this
needs Linux or macOS.
"""

import argparse
import os
import shutil
import sys
import tempfile
import time
from collections import Counter
from importlib import import_module
from pathlib import Path
from typing import NoReturn

import numpy as np
import pyarrow
import shapely

MEGABYTES = 4
ARROW_THREADS = 8
"""As on a desktop, whatever this machine has and OMP_NUM_THREADS says."""
_LIBRARIES = ("hexbeat.cli.data", "hexbeat.building", "hexbeat.reading", "pyarrow.parquet")


def write_town(folder: Path) -> list[str]:
    """Synthetic incidents with stations and districts, as the flags that give them."""
    random, rows = np.random.default_rng(0), 5000
    times = np.datetime64("2024-01-01T00:00:00") + np.sort(random.integers(0, 10**7, rows))
    lon, lat = random.uniform([[10], [50]], [[10.04], [50.02]], (2, rows))
    remark = "x" * (MEGABYTES * 10**6 // rows)
    lines = (f"{t},{x:.6f},{y:.6f},{remark}\n" for t, x, y in zip(times, lon, lat, strict=True))
    halves = shapely.box([10, 10.02], 50, [10.02, 10.04], 50.02)
    contents = {
        "incidents": "time,lon,lat,remark\n" + "".join(lines),
        "stations": "name,lon,lat\nWest,10.01,50.01\nEast,10.03,50.01\n",
        "districts": f'name,wkt\nWest,"{halves[0]}"\nEast,"{halves[1]}"\n',
    }
    for kind, content in contents.items():
        (folder / f"{kind}.csv").write_text(content)
    return [f"--{kind}={folder / kind}.csv" for kind in contents]


def build(study: Path, flags: list[str]) -> NoReturn:
    from hexbeat.cli import main

    pyarrow.set_cpu_count(ARROW_THREADS)
    log = os.open(study.with_suffix(".log"), os.O_WRONLY | os.O_CREAT)
    for stream in (sys.stdout, sys.stderr):
        os.dup2(log, stream.fileno())
    main(["new", str(study), *flags])
    sys.exit()


def exit_codes(folder: Path, builds: int) -> Counter[int]:
    flags, at_once = write_town(folder), 3 * (os.cpu_count() or 1)
    for name in _LIBRARIES:
        import_module(name)
    codes: Counter[int] = Counter()
    for number in range(builds + at_once):
        if number >= at_once and codes.total() < builds:
            codes[os.waitstatus_to_exitcode(os.wait()[1])] += 1
        if number < builds and os.fork() == 0:
            build(folder / f"study-{number}", flags)
    return codes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--builds", type=int, default=200)
    builds, started = parser.parse_args().builds, time.monotonic()
    # Not a TemporaryDirectory, which the first build to end would delete.
    folder = Path(tempfile.mkdtemp(prefix="hexbeat-exits-"))
    codes = exit_codes(folder, builds)
    seconds = time.monotonic() - started
    print(f"{codes[0]} of {builds} builds exited with 0, in {seconds:.0f} s. Target: all.")
    if codes[0] < builds:
        sys.exit(f"Exit codes, with -6 for an abort: {dict(codes)}. The logs are in {folder}.")
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()

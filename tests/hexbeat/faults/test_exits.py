"""A library's thread that enters the interpreter while that shuts down aborts the process.

The abort is rare, but every entry leaves a trace: it uses up the next number for a thread.
"""

import ctypes
import io
import threading

import pandas as pd
import pyarrow.csv
import pytest
from click.testing import CliRunner

from benchmarks.exits import write_town
from hexbeat.cli import main

_own_state = ctypes.PYFUNCTYPE(ctypes.c_void_p)(("PyThreadState_Get", ctypes.pythonapi))
_number = ctypes.PYFUNCTYPE(ctypes.c_uint64, ctypes.c_void_p)(
    ("PyThreadState_GetID", ctypes.pythonapi)
)


@pytest.fixture
def entries(monkeypatch):
    """How often threads that Python did not start enter it during a call."""
    started, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda own: (started.append(own), start(own)))

    def so_far():
        numbers = []
        probe = threading.Thread(target=lambda: numbers.append(_number(_own_state())))
        probe.start()
        probe.join()
        return numbers[0] - len(started)

    def during(function, *arguments):
        before = so_far()
        function(*arguments)
        return so_far() - before

    return during


def test_no_thread_of_a_library_enters_the_interpreter(tmp_path, entries):
    assert entries(pyarrow.csv.read_csv, io.BytesIO(b"a\n1\n")) > 0

    def run(*arguments):
        assert CliRunner().invoke(main, list(map(str, arguments))).exit_code == 0

    study, parquet = tmp_path / "study", tmp_path / "calls.parquet"
    flags = write_town(tmp_path)
    pd.read_csv(tmp_path / "incidents.csv").to_parquet(parquet)
    for command in (
        ("new", study, *flags),
        ("new", study, "--update", "--incidents", parquet),
        ("export", study, "current", tmp_path / "plan.gpkg"),
    ):
        assert entries(run, *command) == 0, command

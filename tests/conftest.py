"""Compile the kernels once, side by side, so that each test process need not."""

import subprocess
import sys

from hexbeat.common import compiling


def pytest_sessionstart(session):
    if hasattr(session.config, "workerinput"):
        return
    script = "import sys, hexbeat.common.compiling as c; c.load_kernels(sys.argv[1])"
    due = [part for part in compiling.PARTS if not compiling.is_compiled(part)]
    for process in [subprocess.Popen([sys.executable, "-c", script, part]) for part in due]:
        process.wait()

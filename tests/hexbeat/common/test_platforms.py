import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from hexbeat.common.platforms import NEWEST, OLDEST, obstacle

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize(
    ("place", "named"),
    [
        (((3, 15), "Linux", "x86_64"), "this is 3.15"),
        (((3, 10), "Windows", "AMD64"), "this is 3.10"),
        (((3, 12), "Darwin", "x86_64"), "Intel Mac"),
    ],
)
def test_a_place_without_builds_is_named(place, named):
    assert named in obstacle(*place)


def test_the_pythons_that_pass_are_those_that_the_package_asks_for():
    assert not obstacle(OLDEST, "Linux", "x86_64")
    assert not obstacle(NEWEST, "Darwin", "arm64")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert project["requires-python"] == f">=3.{OLDEST[1]},<3.{NEWEST[1] + 1}"


@pytest.mark.skipif(not shutil.which("make") or sys.platform == "win32", reason="needs make and sh")
def test_make_stops_before_it_installs_anything(tmp_path):
    for name in ("Makefile", "pyproject.toml", "requirements.txt", "hexbeat/common/platforms.py"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    pretend = (
        "import runpy, sys; sys.version_info = 3, 15; "
        "runpy.run_path(sys.argv[-1], run_name='__main__')"
    )
    command = ["make", "run", f'PYTHON={sys.executable} -c "{pretend}"']
    made = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (made.returncode, "this is 3.15" in made.stderr) == (2, True)
    assert not (tmp_path / ".venv").exists()

"""The manual's examples, run as they are written on synthetic files."""

import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from hexbeat.cli import main
from tests.areas import areas_geojson
from tests.hexbeat.towns import incidents_csv, run_cases_here, stations_geojson, write

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture(autouse=True)
def planners_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_cases_here(monkeypatch)
    write(tmp_path / "march.csv", incidents_csv())
    write(tmp_path / "april.csv", incidents_csv(seed=1, month=4))
    write(tmp_path / "stations.geojson", stations_geojson())
    write(tmp_path / "areas.geojson", areas_geojson())


def examples(page, language):
    text = (DOCS / page).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def test_the_command_lines_examples_run_and_show_every_command():
    lines = "".join(examples("reference/command-line.md", "sh")).replace("\\\n", "").splitlines()
    for line in lines:
        result = CliRunner().invoke(main, shlex.split(line)[1:], catch_exceptions=False)
        assert (result.exit_code, bool(result.stdout)) == (0, True), f"{line}\n{result.stderr}"
    assert {line.split()[1] for line in lines} == set(main.list_commands(None))
    assert Path("comparison.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("page", sorted(DOCS.glob("guides/*.md")), ids=lambda page: page.stem)
def test_a_guides_commands_run(page):
    lines = "".join(examples(page, "sh")).replace("\\\n", "").splitlines()
    commands = [words[1:] for line in lines if (words := shlex.split(line))[:1] == ["hexbeat"]]
    for command in commands:
        if set(command[:1]) & set(main.list_commands(None)):
            result = CliRunner().invoke(main, command, catch_exceptions=False)
            assert result.exit_code == 0, f"{command}\n{result.stderr}"


def test_the_readmes_commands_run():
    for line in examples("../README.md", "sh")[-1].splitlines():
        quick = ["--runs", "2"] if " simulate " in line else []
        result = CliRunner().invoke(main, shlex.split(line)[1:] + quick, catch_exceptions=False)
        assert result.exit_code == 0, f"{line}\n{result.stderr}"
    assert Path("map.png").read_bytes().startswith(b"\x89PNG")


def test_the_python_examples_run_and_every_public_name_is_explained():
    names = {"__name__": "__main__"}
    for example in examples("reference/python.md", "python"):
        exec(example, names)
    text = (DOCS / "reference/python.md").read_text(encoding="utf-8")
    for name in names["hexbeat"].__all__:
        assert getattr(names["hexbeat"], name).__name__ in text

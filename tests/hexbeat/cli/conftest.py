import json

import pytest
from click.testing import CliRunner

from hexbeat.cli import main


@pytest.fixture
def hexbeat(tmp_path, monkeypatch):
    """Runs a command with --json in an empty folder. Its object also has `stderr`."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, code=0):
        words = [
            word
            for each in arguments
            for word in (each.split() if type(each) is str else [str(each)])
        ]
        result = CliRunner().invoke(main, [*words, "--json"], catch_exceptions=False)
        assert result.exit_code == code, result.stderr
        assert "fault of its own" not in result.stderr
        printed = {} if code == 2 else json.loads(result.stdout, parse_constant=pytest.fail)
        return printed | {"stderr": result.stderr}

    return run

import os
import socket
import subprocess
import sys

import pytest
from click.testing import CliRunner
from streamlit import net_util
from streamlit.web import cli

from hexbeat.background import jobs
from hexbeat.cli import main
from hexbeat.common import compiling
from hexbeat.common.locations import SITE
from hexbeat.studies import Library


@pytest.fixture
def launch(monkeypatch, tmp_path):
    """Runs `hexbeat` up to the server's start, and gives the arguments that Streamlit gets."""
    given = []
    monkeypatch.setenv("HEXBEAT_STUDIES", str(tmp_path))
    monkeypatch.setattr(jobs, "keep_worker_ready", lambda: None)
    monkeypatch.setattr(cli, "main", lambda arguments, prog_name: given.extend(arguments))
    monkeypatch.setattr(net_util, "get_external_ip", lambda: "asked the internet")
    return lambda *arguments: (CliRunner().invoke(main, arguments), given)


def test_by_default_nothing_is_open_to_other_machines_or_sent_to_them(launch):
    _, given = launch()
    assert given[:2] == ["run", str(SITE / "app.py")]
    assert {
        "--server.address=127.0.0.1",
        "--server.allowedHosts=localhost",
        "--browser.gatherUsageStats=false",
        "--server.showEmailPrompt=false",
    } <= set(given)
    assert net_util.get_external_ip() is None


def test_her_own_settings_open_the_server_to_no_web_page(launch, tmp_path):
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit/config.toml").write_text(
        '[server]\nenableCORS = false\ncorsAllowedOrigins = ["https://other.example"]\n'
    )
    program = """if True:
        import sys
        from streamlit import net_util
        from streamlit.web import bootstrap, cli
        from streamlit.web.server.server_util import is_url_from_allowed_origins as allowed

        net_util.get_external_ip = net_util.get_internal_ip = lambda: None
        origins = "https://other.example", "http://localhost"
        bootstrap.run = lambda *arguments, **options: print(*map(allowed, origins))
        cli.main(sys.argv[1:])
    """
    environment = os.environ | {"STREAMLIT_SERVER_ENABLE_CORS": "false"}
    command = [sys.executable, "-c", program, *launch("--no-browser")[1]]
    ended = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert ended.stdout.split() == ["False", "True"], ended.stderr


def test_a_proxys_name_and_the_folder_of_studies_can_be_given(launch, tmp_path):
    _, given = launch("--host", "hexbeat.example.org", "--studies", str(tmp_path / "team"))
    assert "--server.allowedHosts=hexbeat.example.org" in given
    assert Library().root == tmp_path / "team"


@pytest.mark.parametrize("compiled", [False, True])
def test_the_first_start_says_that_kernels_are_compiling(launch, monkeypatch, compiled):
    monkeypatch.setattr(compiling, "is_compiled", lambda part: compiled)
    assert (compiling.NOTICE in launch()[0].stderr) != compiled


def test_a_port_in_use_gets_a_message(launch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result, given = launch("--port", str(taken.getsockname()[1]))
    assert (result.exit_code, given) == (1, [])
    assert "Choose another --port" in result.stderr

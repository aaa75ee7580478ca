"""Starting the dashboard's server."""

import os
import socket
from collections.abc import Sequence
from pathlib import Path

import click

from hexbeat.background import jobs
from hexbeat.common import compiling
from hexbeat.common.locations import SITE
from hexbeat.studies.library import STUDIES_VARIABLE, Library

_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_USUAL_PORTS = range(8501, 8601)


def launch(
    port: int | None, address: str, hosts: Sequence[str], studies: Path | None, open_browser: bool
) -> None:
    """Serve the dashboard until Ctrl-C."""
    port = _free_port(address, [port] if port else _USUAL_PORTS)
    os.environ[STUDIES_VARIABLE] = str(Library(studies).root)
    if not all(map(compiling.is_compiled, compiling.PARTS)):
        click.echo(compiling.NOTICE, err=True)
    if address not in _LOOPBACK:
        click.echo(f"Anyone who can reach {address} can read and change all studies.", err=True)
    jobs.keep_worker_ready()

    from streamlit import net_util
    from streamlit.web import cli

    # Streamlit would ask a service on the internet when a browser comes from an unknown origin.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    shown = "localhost" if address in ("0.0.0.0", "::", "::1") else address
    click.echo(f"Hexbeat is starting at http://{shown}:{port}. Ctrl-C stops it.")
    click.echo(f"Studies are kept in {Library().root}.")
    cli.main(_arguments(port, address, hosts, open_browser), prog_name="streamlit")


def _free_port(address: str, ports: Sequence[int]) -> int:
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    for port in ports:
        try:
            with socket.create_server((address, port), family=family):
                return port
        except OSError as error:
            reason = (error.strerror or str(error)).partition(" (")[0]
    raise click.ClickException(
        f"Hexbeat cannot listen on {address}, port {port}: {reason}. "
        "Choose another --port or --address."
    )


def _arguments(port: int, address: str, hosts: Sequence[str], open_browser: bool) -> list[str]:
    """Streamlit finds the theme and the upload limit beside `app.py`. What keeps the data private
    stands here, where no configuration file can override it."""
    # Otherwise a web page elsewhere could point its own name at this machine and read the studies.
    known = [*_LOOPBACK, *hosts] if hosts or address in _LOOPBACK else []
    return [
        "run",
        str(SITE / "app.py"),
        f"--server.address={address}",
        f"--server.port={port}",
        "--server.enableCORS=true",
        "--server.enableXsrfProtection=true",
        "--global.developmentMode=false",
        "--browser.gatherUsageStats=false",
        "--server.showEmailPrompt=false",
        "--logger.hideWelcomeMessage=true",
        *(f"--server.allowedHosts={host}" for host in known),
        # Never none, or the origins in her own settings would count.
        f"--server.corsAllowedOrigins=http://localhost:{port}",
        *(f"--server.corsAllowedOrigins=https://{host}" for host in hosts),
        *([] if open_browser else ["--server.headless=true"]),
    ]

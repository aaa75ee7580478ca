"""The flags that get roads from OpenStreetMap."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from hexbeat.cli.flags import stacked
from hexbeat.cli.output import FILE, Ticker, tell
from hexbeat.reading import ColumnMapping
from hexbeat.reading.geodata.roads.request import PUBLIC_SERVER, SERVER_VARIABLE
from hexbeat.studies import Study
from hexbeat.studies.folder import MANIFEST
from hexbeat.work.fetching import fetch_once

road_flags = stacked(
    click.option(
        "--get-roads",
        type=FILE,
        help="Get the roads from OpenStreetMap into this file, such as roads.osm.gz, and use them. "
        "This sends a rectangle around the region, and no incident, to --roads-server. If the "
        "file is there already, nothing is sent.",
    ),
    click.option(
        "--roads-server",
        metavar="URL",
        help=f"The Overpass server for --get-roads.  [default: {SERVER_VARIABLE}, or "
        f"{PUBLIC_SERVER}]",
    ),
)


def with_roads(
    flags: dict[str, Any], incidents: Sequence[Path], mapping: ColumnMapping | None, folder: Path
) -> dict[str, Any]:
    """The flags for geographic files, with the roads of --get-roads in place of that flag."""
    places = dict(flags)
    target, server = places.pop("get_roads"), places.pop("roads_server")
    if target is None:
        if server is not None:
            raise click.UsageError("--roads-server is for --get-roads FILE.")
        return places
    if places["roads"]:
        raise click.UsageError("Give either --roads or --get-roads.")
    fetch_once(
        target,
        incidents,
        mapping=mapping,
        boundary=places["boundary"],
        areas=places["areas"],
        earlier=Study(folder) if (folder / MANIFEST).exists() else None,
        server=server,
        tell=tell,
        progress=Ticker(),
    )
    return places | {"roads": target}

"""Getting roads from OpenStreetMap. Nothing else here sends anything off the machine."""

from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import shapely

from districting import Incidents, InputError
from districting.arrays import Floats
from districting.geography.extent import positions_of
from districting.progress import Progress, part_of, silent
from hexbeat.reading import ColumnMapping
from hexbeat.reading.archives import unpacked
from hexbeat.reading.geodata.checking import Checked, checked_roads
from hexbeat.reading.geodata.features import osm_format
from hexbeat.reading.geodata.own_areas import area_layer
from hexbeat.reading.geodata.places import read_boundary
from hexbeat.reading.geodata.roads import read_roads
from hexbeat.reading.geodata.roads.overpass import download
from hexbeat.reading.geodata.roads.request import RoadRequest
from hexbeat.reading.geodata.roads.window import NoRoads
from hexbeat.reading.layers import head_of
from hexbeat.studies import Study, disk
from hexbeat.studies.errors import writing
from hexbeat.work.checking import put_checked
from hexbeat.work.updating import read_like

_SHARE_FOR_DOWNLOAD = 0.6


def corners_of_outline(boundary: Path | None, areas: Path | None, crs: str | None) -> Floats:
    """Of the boundary, or else of the areas. It opens the file, so the server calls it apart."""
    if boundary:
        parts = shapely.get_parts(read_boundary(boundary, crs).area)
    else:
        parts = shapely.get_parts(area_layer(areas, crs).shapes if areas else [])
    return shapely.bounds(parts).reshape(-1, 2)


def request_for(incidents: Incidents, outline: Floats, server: str | None = None) -> RoadRequest:
    """For the outline if there is one, as that is the region. Else for the incidents."""
    points = outline if len(outline) else positions_of(incidents)
    if not len(points := points[np.isfinite(points[:, 0])]):
        raise InputError("Your incidents name an area and have no position. Add your own areas.")
    return RoadRequest.around(points, server)


def fetch_into_draft(
    study: Study, request: RoadRequest, scratch: Path, progress: Progress = silent
) -> None:
    """The study then keeps the roads like an upload."""
    path = scratch / f"OpenStreetMap {date.today()}.osm.gz"
    put_checked(study, "roads", path, _fetch(request, path, progress))


def fetch_once(
    target: Path,
    incidents: Sequence[Path],
    *,
    mapping: ColumnMapping | None = None,
    boundary: Path | None = None,
    areas: Path | None = None,
    earlier: Study | None = None,
    server: str | None = None,
    tell: Callable[[str], object] = str,
    progress: Progress = silent,
) -> None:
    """Write the roads for these files, or for the `earlier` study's, unless `target` is there.
    `tell` hears what is sent before it is."""
    if target.exists():
        tell(f"{target.name} is there already, so it is used and nothing is sent.")
        return
    disk.check_writable(target.parent)
    reading = earlier.reading if earlier else None
    if incidents or reading is None:
        reading = read_like(incidents, mapping, reading, silent)
    if earlier:
        kept = {kind: earlier.draft.paths(each)[0] for kind, each in earlier.sources.items()}
        boundary, areas = boundary or kept.get("boundary"), areas or kept.get("areas")
    outline = corners_of_outline(boundary, areas, reading.mapping.crs)
    request = request_for(reading.incidents, outline, server)
    tell(request.disclosure)
    with TemporaryDirectory(prefix="hexbeat-", ignore_cleanup_errors=True) as folder:
        _fetch(request, path := Path(folder, "roads.osm.gz"), progress)
        disk.make_folder(target.parent)
        with disk.replacing(target) as file:
            file.write(path.read_bytes())


def _fetch(request: RoadRequest, path: Path, progress: Progress) -> Checked:
    """An answer counts only once all of it has been read as roads."""
    with writing(path):
        download(request, path, part_of(progress, 0, _SHARE_FOR_DOWNLOAD))
    try:
        with unpacked(path) as files:
            if not osm_format(head_of(files[0])):
                raise InputError(
                    f"{path.name} is no map, and may be the page of a proxy or a log-in. Check "
                    "the address, which usually ends in /api/interpreter."
                )
            rest = part_of(progress, _SHARE_FOR_DOWNLOAD, 1)
            road_map = read_roads(files[0], request.corners, None, rest)
    except NoRoads:
        raise InputError(
            f"{request.host} has no roads in that rectangle. Check that the incidents lie where "
            "they should, and that the server covers your country."
        ) from None
    except InputError as error:
        said = str(error).replace(path.name, path.stem)
        raise InputError(said.replace(path.stem, f"The answer of {request.host}")) from None
    return checked_roads(road_map)

"""Checking a geographic file as it enters the draft, and remembering what was found."""

from contextlib import suppress
from dataclasses import asdict

import numpy as np

from districting.arrays import Floats
from districting.geography.extent import positions_of
from hexbeat.common.apart import apart
from hexbeat.reading.geodata.checking import Checked, check_file
from hexbeat.studies import Study
from hexbeat.studies.sources import File, as_path

_SOME_POSITIONS = 500


def take_upload(study: Study, kind: str, file: File) -> None:
    """Put a file into the draft. Raises instead what a build would raise of it."""
    with as_path(file) as path:
        checked = apart(check_file, kind, path, study.draft.mapping.crs, _some_positions(study))
    put_checked(study, kind, file, checked)


def put_checked(study: Study, kind: str, file: File, checked: Checked) -> None:
    study.draft.put(kind, [file])
    study.remember(**{f"checked.{kind}": [study.draft.changes.get(kind), asdict(checked)]})


def last_check(study: Study, kind: str) -> Checked | None:
    """What was found in a file, for as long as that waits in the draft."""
    with suppress(LookupError, TypeError, ValueError):
        files, found = study.preferences[f"checked.{kind}"]
        if tuple(files) == study.draft.changes[kind]:
            return Checked(**found)
    return None


def _some_positions(study: Study) -> Floats | None:
    """Where some of the next build's incidents are, the outermost among them."""
    if (reading := study.draft.reading) is None:
        return None
    points = positions_of(reading.incidents)
    if not len(points := points[np.isfinite(points[:, 0])]):
        return None
    some = np.linspace(0, len(points) - 1, _SOME_POSITIONS).astype(np.int64)
    return points[np.unique([*some, *points.argmin(axis=0), *points.argmax(axis=0)])]

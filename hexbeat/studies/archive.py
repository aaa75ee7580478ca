"""A study as one file, and back. An uploaded file is trusted in nothing."""

import json
import re
import shutil
import zipfile
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import IO

from hexbeat.studies import disk
from hexbeat.studies.errors import StudyError, reading, writing
from hexbeat.studies.folder import DATA, MANIFEST, PREFERENCES, StudyFolder
from hexbeat.studies.scenario_format import SCENARIOS
from hexbeat.studies.sources import FILES, is_kept_name

STUDY_SUFFIX = ".hexbeat"
SWEEPS = "sweeps"

_RESULT = re.compile(rf"({SCENARIOS}|{SWEEPS}(/cases)?)/[0-9a-f]{{20}}\.(zip|json)")
_CONTENTS = "contents.json"
"""Lists the other files, since a zip whose index is damaged can lose some without an error."""
_PACKED_PREFERENCES = ("comparison",)
"""The planner's standards belong to the study. The state of her pages does not."""
_REMEDY = f"Download the study again, as a {STUDY_SUFFIX} file."
_MOST_MEMBERS = 100_000
_CHUNK = 1 << 20


def pack_study(study: StudyFolder, stream: IO[bytes]) -> None:
    """Write the data, scenarios and sweeps. Drafts, jobs and the history of edits stay behind."""
    with (
        _held(study),
        zipfile.ZipFile(
            stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
        ) as archive,
    ):
        found = (
            path.relative_to(study.folder).as_posix()
            for folder in (SCENARIOS, SWEEPS)
            for path in sorted((study.folder / folder).rglob("*"))
        )
        kept = (entries for kind, entries in study.sources.items() if kind != "incidents")
        sources = (f"{FILES}/{entry}" for entries in kept for entry in entries)
        for name in (MANIFEST, DATA, *filter(_RESULT.fullmatch, found), *sources):
            if (study.folder / name).is_file():
                archive.write(study.folder / name, name)
        if kept_choices := {k: v for k, v in study.preferences.items() if k in _PACKED_PREFERENCES}:
            archive.writestr(PREFERENCES, json.dumps(kept_choices))
        archive.writestr(_CONTENTS, json.dumps(archive.namelist()))


def _held(study: StudyFolder) -> AbstractContextManager[None]:
    """A study on a read-only share cannot be locked, and can be packed all the same."""
    try:
        disk.check_writable(study.folder)
    except StudyError:
        return nullcontext()
    return study.locked()


def unpack_study(stream: IO[bytes], folder: Path) -> None:
    """Write a study's files into an empty folder, and nothing anywhere else."""
    from hexbeat.reading.limits import check_packing, check_unpacked

    with reading(folder):
        if not zipfile.is_zipfile(stream):
            raise StudyError(f"This file is not a Hexbeat study, or it is cut off. {_REMEDY}")
        archive = zipfile.ZipFile(stream)
    names = archive.namelist()
    if MANIFEST not in names or len(names) > _MOST_MEMBERS:
        raise StudyError(f"This file is not a Hexbeat study. {_REMEDY}")
    size = sum(member.file_size for member in archive.infolist())
    check_unpacked("This study", size)
    check_packing("This study", size, sum(member.compress_size for member in archive.infolist()))

    # A newer format may hold other files, and deserves to be refused for what it is.
    _extract(archive, MANIFEST, folder)
    StudyFolder(folder)
    names = [name for name in names if name != _CONTENTS]
    if foreign := [name for name in names if not _belongs(name)]:
        raise StudyError(f"This file holds {foreign[0]!r}, which no study has. {_REMEDY}")
    with reading(folder):
        if json.loads(archive.read(_CONTENTS)) != names:
            raise ValueError("files are missing")
    for name in names:
        _extract(archive, name, folder)


def _belongs(name: str) -> bool:
    if name.startswith(f"{FILES}/"):
        return is_kept_name(name.removeprefix(f"{FILES}/"))
    return name in (MANIFEST, DATA, PREFERENCES) or _RESULT.fullmatch(name) is not None


def _extract(archive: zipfile.ZipFile, name: str, folder: Path) -> None:
    target = folder / name
    with reading(folder), archive.open(name) as source, writing(target):
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("wb") as file:
            shutil.copyfileobj(source, file, _CHUNK)

"""A study as one file, and back. An uploaded file is trusted in nothing."""

import re
import shutil
import zipfile
from pathlib import Path
from typing import IO

from hexbeat.studies.errors import StudyError, reading, writing
from hexbeat.studies.folder import DATA, MANIFEST, StudyFolder
from hexbeat.studies.scenario_format import SCENARIOS
from hexbeat.studies.sources import FILES, is_kept_name

STUDY_SUFFIX = ".hexbeat"
SWEEPS = "sweeps"

_RESULT = re.compile(rf"({SCENARIOS}|{SWEEPS}(/cases)?)/[0-9a-f]{{20}}\.(zip|json)")
_MOST_MEMBERS = 100_000
_CHUNK = 1 << 20


def pack_study(study: StudyFolder, stream: IO[bytes]) -> None:
    """Write the data, scenarios and sweeps. Drafts, jobs and the history of edits stay behind."""
    kept = (entries for kind, entries in study.sources.items() if kind != "incidents")
    options = {"compresslevel": 1, "strict_timestamps": False}
    with study.locked(), zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, **options) as archive:
        found = (
            path.relative_to(study.folder).as_posix()
            for folder in (SCENARIOS, SWEEPS)
            for path in sorted((study.folder / folder).rglob("*"))
        )
        sources = (f"{FILES}/{entry}" for entries in kept for entry in entries)
        for name in (MANIFEST, DATA, *filter(_RESULT.fullmatch, found), *sources):
            if (study.folder / name).is_file():
                archive.write(study.folder / name, name)


def unpack_study(stream: IO[bytes], folder: Path) -> None:
    """Write a study's files into an empty folder, and nothing anywhere else."""
    from hexbeat.reading.limits import check_unpacked

    remedy = f"Download the study again, as a {STUDY_SUFFIX} file."
    with reading(Path("The file"), remedy):
        if not zipfile.is_zipfile(stream):
            raise StudyError(f"This file is not a Hexbeat study, or it is cut off. {remedy}")
        archive = zipfile.ZipFile(stream)
    members = [member for member in archive.infolist() if not member.is_dir()]
    if MANIFEST not in archive.namelist() or len(members) > _MOST_MEMBERS:
        raise StudyError(f"This file is not a Hexbeat study. {remedy}")
    check_unpacked("This study", sum(member.file_size for member in members))

    # A newer format may hold other files, and deserves to be refused for what it is.
    _extract(archive, archive.getinfo(MANIFEST), folder, remedy)
    StudyFolder(folder)
    for member in members:
        if not _belongs(member.filename):
            raise StudyError(f"This file holds {member.filename!r}, which no study has. {remedy}")
        _extract(archive, member, folder, remedy)


def _belongs(name: str) -> bool:
    if name.startswith(f"{FILES}/"):
        return is_kept_name(name.removeprefix(f"{FILES}/"))
    return name in (MANIFEST, DATA) or _RESULT.fullmatch(name) is not None


def _extract(archive: zipfile.ZipFile, member: zipfile.ZipInfo, folder: Path, remedy: str) -> None:
    target = folder / member.filename
    with reading(Path("The file"), remedy), archive.open(member) as source, writing(target):
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("wb") as file:
            shutil.copyfileobj(source, file, _CHUNK)

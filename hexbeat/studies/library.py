"""The folder of studies that the dashboard shows."""

import io
import os
import re
import secrets
import shutil
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import IO

from platformdirs import user_data_path

from hexbeat.common.text import quoted
from hexbeat.studies import disk
from hexbeat.studies.archive import unpack_study
from hexbeat.studies.errors import DamagedStudyError, StudyError, reading, writing
from hexbeat.studies.folder import MANIFEST, check_name
from hexbeat.studies.scenario_format import SCENARIOS
from hexbeat.studies.study import Study

STUDIES_VARIABLE = "HEXBEAT_STUDIES"


@dataclass(frozen=True)
class LibraryEntry:
    """A study in a list."""

    id: str
    name: str
    changed: datetime
    problem: str = ""
    """Why it does not open, if it does not."""


class Library:
    """Each folder in `root` that holds a study, whether the dashboard or a command made it."""

    def __init__(self, root: Path | str | None = None) -> None:
        default = os.environ.get(STUDIES_VARIABLE) or user_data_path("hexbeat", False) / "studies"
        self.root = Path(root or default).expanduser().absolute()

    def _folders(self) -> dict[str, Path]:
        folders = (manifest.parent for manifest in self.root.glob(f"*/{MANIFEST}"))
        return {folder.name: folder for folder in folders if not folder.name.startswith(".")}

    def _folder(self, id: str) -> Path:
        if folder := self._folders().get(id):
            return folder
        raise StudyError(f"There is no study {quoted(id)} here. It may have been deleted.")

    def entries(self) -> list[LibraryEntry]:
        """The studies, the last changed first."""
        disk.remove_abandoned(self.root, f".*{disk.UNFINISHED}")
        entries = []
        for id, folder in self._folders().items():
            with suppress(OSError):
                places = [folder, *folder.glob(SCENARIOS)]
                changed = datetime.fromtimestamp(max(each.stat().st_mtime for each in places))
                try:
                    entries.append(LibraryEntry(id, Study(folder).name, changed))
                except StudyError as error:
                    entries.append(LibraryEntry(id, id, changed, str(error)))
        return sorted(entries, key=lambda entry: entry.changed, reverse=True)

    def open(self, id: str) -> Study:
        """The study with this id. An id from an address bar leads to no other folder."""
        return Study(self._folder(id))

    def create(self, name: str) -> Study:
        """An empty study."""
        check_name(name, "study")
        return Study.create(self._new_folder(name), name)

    def delete(self, id: str) -> None:
        """Delete a study, even one that does not open."""
        disk.remove(self._folder(id))

    def upload(self, file: bytes | IO[bytes] | Path) -> Study:
        """Add a downloaded study as a new one."""
        return receive_study(file, self.root, self._new_folder)

    def _new_folder(self, name: str) -> Path:
        letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        stem = "-".join(re.findall(r"[a-z0-9]+", letters.lower()))[:30] or "study"
        return self.root / f"{stem}-{secrets.token_hex(4)}"


def receive_study(
    file: bytes | IO[bytes] | Path, parent: Path, place: Callable[[str], Path]
) -> Study:
    """Unpack a study in `parent`. Only if all of it can be read, move it to `place(its name)`."""
    if isinstance(file, Path):
        with reading(file), file.open("rb") as stream:
            return receive_study(stream, parent, place)
    unfinished = parent / f".{disk.new_id()}{disk.UNFINISHED}"
    try:
        unpack_study(io.BytesIO(file) if isinstance(file, bytes) else file, unfinished)
        study = Study(unfinished)
        _ = study.reading, study.sources, study.scenarios()
        if damage := study.damage():
            raise DamagedStudyError(damage[0])
        folder = place(study.name)
        with writing(folder):
            if folder.is_dir():
                folder.rmdir()
            unfinished.rename(folder)
        return Study(folder)
    except DamagedStudyError as error:
        raise DamagedStudyError(
            "The study in this file is damaged and cannot be read. Download it again."
        ) from error
    finally:
        shutil.rmtree(unfinished, ignore_errors=True)

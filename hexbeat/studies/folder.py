"""A study's folder: what marks it as one, and the data in it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from districting import InputError, PlanSettings, Problem
from hexbeat.model.study_data import FORMAT, Roster, StudyData
from hexbeat.studies import disk
from hexbeat.studies.bundles import Bundle, open_bundle, write_bundle
from hexbeat.studies.data_format import pack_data, unpack_data
from hexbeat.studies.errors import StudyError, reading, writing
from hexbeat.studies.inputs import Inputs, fingerprint, fingerprint_region
from hexbeat.studies.memo import Memo
from hexbeat.studies.sources import Files, checked_files

if TYPE_CHECKING:
    from districting.arrays import Floats
    from hexbeat.reading import Reading

MANIFEST, DATA = "study.json", "data.zip"
PREFERENCES = "preferences.json"

_LONGEST_NAME = 200
_REMEDY = "Restore it from a copy, or build the study again from its files."


@dataclass(frozen=True)
class _Loaded:
    data: StudyData
    inputs: Inputs


_loaded: Memo[_Loaded] = Memo(3)
_readings: Memo[Reading | None] = Memo(3)


def check_name(name: str, what: str) -> None:
    """Any text is a name, since names never become paths."""
    if not name.strip():
        raise InputError(f"A {what} needs a name. Give it one.")
    if len(name) > _LONGEST_NAME:
        raise InputError(f"A {what}'s name may have up to {_LONGEST_NAME} characters. Shorten it.")


def _has_manifest(folder: Path) -> bool:
    try:
        return (folder / MANIFEST).exists()
    except PermissionError:
        raise StudyError(f"You may not read {folder}. Ask its owner for access.") from None
    except OSError:  # a name that no folder can have
        return False


def reading_in(bundle: Bundle) -> Reading | None:
    """How the incidents in a bundle were read."""
    from hexbeat.studies.reading_format import unpack_reading

    return _readings.get(bundle.checksums, lambda: unpack_reading(bundle))


class StudyFolder:
    """A handle that holds no state: every answer comes from the disk as it is now."""

    def __init__(self, folder: Path | str) -> None:
        self.folder = Path(folder).absolute()
        if not _has_manifest(self.folder):
            raise StudyError(
                f"There is no study in {folder}. Check the name, or start a new study there."
            )
        self._manifest()

    @classmethod
    def create(cls, folder: Path | str, name: str | None = None) -> Self:
        """An empty study in a new or empty folder."""
        folder = Path(folder).absolute()
        name = folder.resolve().name if name is None else name
        check_name(name, "study")
        cls.check_vacant(folder)
        with writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
        created = datetime.now(UTC).isoformat()
        disk.write_json(folder / MANIFEST, {"format": FORMAT, "name": name, "created": created})
        return cls(folder)

    @staticmethod
    def check_vacant(folder: Path) -> None:
        """Refuse a place where a study would mix with other files."""
        with writing(folder):
            if folder.exists() and (
                not folder.is_dir()
                or any(not each.name.startswith(".") for each in folder.iterdir())
            ):
                raise StudyError(f"{folder} is in use. Give a new or empty folder for the study.")
        disk.check_writable(folder)

    def _manifest(self) -> dict[str, Any]:
        with reading(self.folder / MANIFEST):
            manifest = dict(disk.read_json(self.folder / MANIFEST))
            if manifest["format"] > FORMAT:
                raise StudyError(
                    f"This study was saved by a newer version of Hexbeat, in format "
                    f"{manifest['format']}; this one reads up to format {FORMAT}. Update Hexbeat."
                )
            if manifest["format"] not in range(1, FORMAT + 1) or not isinstance(
                manifest["name"], str
            ):
                raise ValueError("no format or name")
            return manifest

    def raise_format(self) -> None:
        """Before writing what an older Hexbeat would misread. The caller holds the lock."""
        if (manifest := self._manifest())["format"] < FORMAT:
            disk.write_json(self.folder / MANIFEST, manifest | {"format": FORMAT})

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Held for every change. Readers need no lock, since files are replaced whole."""
        with disk.locked(self.folder / ".lock"):
            yield

    @property
    def id(self) -> str:
        """What a library knows the study by."""
        return self.folder.name

    @property
    def name(self) -> str:
        return self._manifest()["name"]

    def rename(self, name: str) -> None:
        """Change the study's name. Its folder stays."""
        check_name(name, "study")
        with self.locked():
            disk.write_json(self.folder / MANIFEST, self._manifest() | {"name": name})

    @property
    def preferences(self) -> dict[str, Any]:
        """What `remember` was given. Nothing depends on them, so damage only resets them."""
        with suppress(StudyError, TypeError, ValueError):
            return dict(disk.read_json(self.folder / PREFERENCES))
        return {}

    def remember(self, **values: Any) -> None:
        """Keep values that JSON can hold. None forgets one."""
        with self.locked():
            before = self.preferences
            after = {key: value for key, value in (before | values).items() if value is not None}
            if after != before:
                disk.write_json(self.folder / PREFERENCES, after)

    @property
    def has_data(self) -> bool:
        return (self.folder / DATA).exists()

    @contextmanager
    def _bundle(self) -> Iterator[Bundle]:
        if not self.has_data:
            raise StudyError("This study has no data yet. Add incidents to it first.")
        with open_bundle(self.folder / DATA, _REMEDY) as bundle:
            yield bundle

    def _load(self) -> _Loaded:
        def load() -> _Loaded:
            data = unpack_data(bundle)
            inputs = Inputs(
                region=data.region,
                region_fingerprint=str(bundle.record["fingerprint"]),
                traffic=data.traffic,
                staffing=data.staffing,
                current=data.current,
            )
            return _Loaded(data, inputs)

        with self._bundle() as bundle:
            return _loaded.get(bundle.identity, load)

    @property
    def data(self) -> StudyData:
        """The region and all that came with it. Callers share it, so treat it as read-only."""
        return self._load().data

    @property
    def inputs(self) -> Inputs:
        return self._load().inputs

    @property
    def traffic(self) -> Floats | None:
        return self.data.traffic

    @property
    def staffing(self) -> Roster | None:
        return self.data.staffing

    @property
    def version(self) -> str:
        """Changes whenever the data does."""
        if not self.has_data:
            return ""
        with self._bundle() as bundle:
            return fingerprint(bundle.checksums)

    @property
    def reading(self) -> Reading | None:
        """How the incidents were read, where they came from a planner's files."""
        if not self.has_data:
            return None
        with self._bundle() as bundle:
            return reading_in(bundle)

    @property
    def sources(self) -> Files:
        """The files that the data was built from. Of incident files only the names remain."""
        if not self.has_data:
            return {}
        with self._bundle() as bundle:
            return checked_files(bundle.record["sources"])

    def problem(self, settings: PlanSettings) -> Problem:
        return self.inputs.problem(settings)

    def write_data(
        self, data: StudyData, reading: Reading | None = None, sources: Files | None = None
    ) -> None:
        """Replace the data in one step. The caller holds the lock."""
        record, arrays, files = pack_data(data)
        record |= {"fingerprint": fingerprint_region(data.region), "sources": dict(sources or {})}
        if reading:
            from hexbeat.studies.reading_format import pack_reading

            record["reading"], tables = pack_reading(reading)
            files |= tables
        self.raise_format()
        write_bundle(self.folder / DATA, record, arrays, files)

"""Uploads that wait to be built into a study. Until then they change nothing in it."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from districting import InputError
from hexbeat.studies import disk
from hexbeat.studies.bundles import open_bundle, write_bundle
from hexbeat.studies.choices import WITH_NEW_FILE, Choices, choices_of
from hexbeat.studies.errors import StudyError, reading
from hexbeat.studies.folder import StudyFolder, reading_in
from hexbeat.studies.sources import FILES, File, Files, check_kind, checked_files, keep, names_of

if TYPE_CHECKING:
    from hexbeat.reading import ColumnMapping, Reading, SettingNeeded

_CHANGES, _READING, _CHOICES = "draft.json", "draft.zip", "draft-choices.json"


class Draft:
    """The changes to a study's files since it was last built."""

    def __init__(self, study: StudyFolder) -> None:
        self._study = study
        self._folder = study.folder

    @property
    def changes(self) -> Files:
        """New files by kind; none at all for a kind that is to go."""
        path = self._folder / _CHANGES
        with suppress(StudyError), reading(path):
            return checked_files(disk.read_json(path))
        return {}

    @property
    def changed(self) -> bool:
        return bool(self.changes or self.chosen)

    @property
    def chosen(self) -> dict[str, Any]:
        """The choices that differ from those of the last build."""
        with suppress(InputError, TypeError, ValueError):
            chosen = dict(disk.read_json(self._folder / _CHOICES))
            Choices(**chosen)
            return chosen
        return {}

    @property
    def choices(self) -> Choices:
        """What the next build uses."""
        choices = self._built_with.replace(**self.chosen)
        lacks_areas = choices.cells == "areas" and "areas" not in self.sources
        return (
            choices.replace(cells=None) if lacks_areas and "incidents" in self.sources else choices
        )

    @property
    def _built_with(self) -> Choices:
        with suppress(InputError):
            return choices_of(self._study.data)
        return Choices()

    def choose(self, **changes: Any) -> None:
        """Change some of the `Choices` for the next build."""
        with self._study.locked():
            self._keep_chosen(self.chosen | changes)

    def _keep_chosen(self, chosen: dict[str, Any]) -> None:
        built = self._built_with
        wanted = built.replace(**chosen)
        if differing := {name: value for name, value in wanted if value != getattr(built, name)}:
            disk.write_json(self._folder / _CHOICES, differing)
        else:
            disk.remove(self._folder / _CHOICES)

    @property
    def sources(self) -> Files:
        """What the next build uses."""
        return {kind: each for kind, each in {**self._built, **self.changes}.items() if each}

    @property
    def _built(self) -> Files:
        with suppress(StudyError):  # damaged data must not stand in the way of new data
            return self._study.sources
        return {}

    @property
    def files(self) -> dict[str, tuple[str, ...]]:
        """The names of the files that the next build uses."""
        return {kind: names_of(entries) for kind, entries in self.sources.items()}

    def paths(self, entries: Sequence[str]) -> list[Path]:
        return [self._folder / FILES / entry for entry in entries]

    @property
    def can_reread(self) -> bool:
        """Whether the incident files are still there. A build keeps only what it uses of them."""
        return bool(self.changes.get("incidents"))

    def put(self, kind: str, files: Sequence[File]) -> None:
        """Use these files in place of those of their kind."""
        check_kind(kind, len(files))
        with self._study.locked():
            try:
                entries = tuple(keep(self._folder, file) for file in files)
                changes = {**self.changes, kind: entries}
                if not entries and (kind == "incidents" or kind not in self._built):
                    del changes[kind]
                disk.write_json(self._folder / _CHANGES, changes)
                if entries:
                    self._keep_chosen(self.chosen | WITH_NEW_FILE.get(kind, {}))
            finally:
                self.tidy()

    def remove(self, kind: str) -> None:
        """Build without this kind of file. Incidents go back to those last built."""
        self.put(kind, ())

    def discard(self) -> None:
        """Forget all changes."""
        with self._study.locked():
            disk.remove(self._folder / _CHOICES)
            self.settle(self.changes)

    def settle(self, built: Files) -> None:
        """Forget these changes, but none that came since. The caller holds the lock."""
        waiting = {kind: each for kind, each in self.changes.items() if built.get(kind) != each}
        if waiting:
            disk.write_json(self._folder / _CHANGES, waiting)
        else:
            disk.remove(self._folder / _CHANGES)
        self._keep_chosen(self.chosen)
        self.tidy()

    def tidy(self) -> None:
        """Delete the files that neither the data nor the draft needs. The caller holds the lock."""
        with suppress(StudyError, OSError):
            built = [each for kind, each in self._study.sources.items() if kind != "incidents"]
            needed = [entry for entries in (*built, *self.changes.values()) for entry in entries]
            folders = {path.parent for path in self.paths(needed)}
            for folder in set((self._folder / FILES).glob("*")) - folders:
                disk.remove(folder)
            if not self._is_read:
                disk.remove(self._folder / _READING)

    @property
    def _is_read(self) -> bool:
        with suppress(StudyError), open_bundle(self._folder / _READING) as bundle:
            return tuple(bundle.record["files"]) == self.changes.get("incidents")
        return False

    @property
    def reading(self) -> Reading | None:
        """How the next build's incidents were read; None while new files are unread."""
        if not self.can_reread:
            return self._study.reading
        if not self._is_read:
            return None
        with open_bundle(self._folder / _READING) as bundle:
            return reading_in(bundle)

    @property
    def question(self) -> SettingNeeded | None:
        """What the planner has to decide before the new incident files can be read."""
        from hexbeat.studies.reading_format import unpack_question

        if not self._is_read:
            return None
        with open_bundle(self._folder / _READING) as bundle:
            return unpack_question(bundle)

    @property
    def mapping(self) -> ColumnMapping:
        """The columns as last given or guessed."""
        from hexbeat.reading import ColumnMapping

        last = self.question or self.reading or self._study.reading
        return last.mapping if last else ColumnMapping()

    def save_reading(self, entries: Sequence[str], result: Reading | SettingNeeded) -> None:
        """Keep what came of reading these incident files."""
        from hexbeat.studies.reading_format import pack_preview, pack_question, pack_reading

        record: dict[str, Any] = {"files": list(entries), "preview": pack_preview(result.preview)}
        files: dict[str, bytes] = {}
        if isinstance(result, Exception):
            record["question"] = pack_question(result)
        else:
            record["reading"], files = pack_reading(result)
        with self._study.locked():
            if tuple(entries) == self.changes.get("incidents"):
                write_bundle(self._folder / _READING, record, {}, files)

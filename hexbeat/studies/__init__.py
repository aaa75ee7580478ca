"""Studies on disk: their data, their scenarios, and the uploads that wait to become data."""

from hexbeat.model.study_data import FORMAT
from hexbeat.studies.archive import STUDY_SUFFIX
from hexbeat.studies.draft import Draft
from hexbeat.studies.errors import DamagedStudyError, StudyError
from hexbeat.studies.library import Library, LibraryEntry
from hexbeat.studies.sources import SOURCES, Source
from hexbeat.studies.study import Study

__all__ = [
    "FORMAT",
    "SOURCES",
    "STUDY_SUFFIX",
    "DamagedStudyError",
    "Draft",
    "Library",
    "LibraryEntry",
    "Source",
    "Study",
    "StudyError",
]

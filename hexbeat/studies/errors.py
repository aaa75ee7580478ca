"""What can go wrong with a study on disk."""

import errno
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from districting import InputError

# What the parsers of JSON, zip, NumPy, Parquet and WKB raise on bytes that they cannot use.
_PARSING_ERRORS = (
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    ArithmeticError,
    EOFError,
    MemoryError,
    OSError,
    RuntimeError,
    SyntaxError,
    zipfile.BadZipFile,
    zlib.error,
)


class StudyError(InputError):
    """A study cannot be read or written."""


class DamagedStudyError(StudyError):
    """A file of a study does not hold what Hexbeat wrote."""


@contextmanager
def reading(path: Path, remedy: str = "Restore it from a copy.") -> Iterator[None]:
    """Report any fault in parsing `path` as damage."""
    try:
        yield
    except StudyError:
        raise
    except FileNotFoundError:
        raise StudyError(f"{path} is missing. It may just have been deleted.") from None
    except PermissionError:
        raise StudyError(f"You may not read {path}. Ask its owner for access.") from None
    except _PARSING_ERRORS as error:
        raise DamagedStudyError(f"{path} is damaged and cannot be read. {remedy}") from error


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Report a write that the system refuses, in the planner's words."""
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            cause, remedy = "the disk is full", "Free some space"
        else:
            cause, remedy = (error.strerror or str(error)).lower(), "Check that you may write there"
        raise StudyError(
            f"Could not save {path}: {cause}. What was saved before is unchanged. "
            f"{remedy} and try again."
        ) from error

"""Bundles: a JSON record with its arrays and tables, in one file that is replaced in one step.

A bundle is an uncompressed zip. So it holds no more than its size on disk, and checksums reveal
damage. Nothing in it is ever unpickled.
"""

import io
import json
import os
import shutil
import zipfile
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from hexbeat.studies.disk import replacing
from hexbeat.studies.errors import reading
from hexbeat.studies.mapped import aligned_member, mapped_array, may_be_mapped

Arrays = Mapping[str, NDArray[Any]]

_RECORD = "record.json"


def write_bundle(
    path: Path,
    record: Mapping[str, Any],
    arrays: Arrays,
    files: Mapping[str, bytes | Path] | None = None,
) -> None:
    """Replace the bundle at `path`."""
    with replacing(path) as file, zipfile.ZipFile(file, "w") as archive:
        archive.writestr(_RECORD, json.dumps(record, indent=1))
        for name, array in arrays.items():
            aligned = aligned_member(f"{name}.npy", file.tell())
            with archive.open(aligned, "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(array), allow_pickle=False)
        for name, content in (files or {}).items():
            source = content.open("rb") if isinstance(content, Path) else io.BytesIO(content)
            with source, archive.open(name, "w", force_zip64=True) as member:
                shutil.copyfileobj(source, member)


class Bundle:
    """An open bundle. It keeps showing one version, even if the file is replaced meanwhile."""

    def __init__(self, archive: zipfile.ZipFile, file: IO[bytes]) -> None:
        members, size = archive.infolist(), file.seek(0, io.SEEK_END)
        if any(member.compress_type != zipfile.ZIP_STORED for member in members):
            raise ValueError("compressed member")
        if sum(member.file_size for member in members) > size:
            raise ValueError("overlapping members")
        self._archive, self._file = archive, file
        self.record: dict[str, Any] = dict(json.loads(archive.read(_RECORD)))

    @property
    def checksums(self) -> tuple[tuple[str, int, int], ...]:
        """Tells one content from another without reading it."""
        return tuple((each.filename, each.file_size, each.CRC) for each in self._archive.infolist())

    @property
    def identity(self) -> Hashable:
        """Equal where arrays can be shared: mapped ones depend on this very file."""
        if not any(map(may_be_mapped, self._archive.infolist())):
            return self.checksums
        state = os.fstat(self._file.fileno())
        return self.checksums, state.st_dev, state.st_ino, state.st_mtime_ns

    def __contains__(self, name: str) -> bool:
        return name in self._archive.namelist()

    def open(self, name: str) -> IO[bytes]:
        """A member as a stream."""
        return self._archive.open(name)

    def read(self, name: str) -> bytes:
        """A member's bytes."""
        return self._archive.read(name)

    def array(self, name: str) -> NDArray[Any]:
        """An array of numbers, times or text."""
        member = self._archive.getinfo(f"{name}.npy")
        try:
            if (array := mapped_array(self._file, member)) is None:
                with self._archive.open(member) as stream:
                    array = np.lib.format.read_array(stream, allow_pickle=False)
                    stream.read()  # the checksum is tested at the end
        except OSError:
            raise
        except Exception as error:  # NumPy lets its tokeniser's own errors through
            raise ValueError(f"{name} is no array") from error
        if array.dtype.names:
            raise ValueError(f"{name} holds records")
        if array.dtype.kind == "U":  # NumPy fails from within on numbers that are no characters
            array.astype(array.dtype.newbyteorder("<")).tobytes().decode("utf-32-le")
        return array

    def arrays(self, prefix: str = "") -> dict[str, NDArray[Any]]:
        """All arrays whose names begin with `prefix`, by the rest of their names."""
        names = [name[:-4] for name in self._archive.namelist() if name.endswith(".npy")]
        return {name[len(prefix) :]: self.array(name) for name in names if name.startswith(prefix)}


@contextmanager
def open_bundle(path: Path, remedy: str = "Restore it from a copy.") -> Iterator[Bundle]:
    """Open a bundle. A fault in making sense of it, within the block, counts as damage."""
    with reading(path, remedy), path.open("rb") as file, zipfile.ZipFile(file) as archive:
        yield Bundle(archive, file)


def checked(
    array: NDArray[Any],
    dtype: Any,
    shape: tuple[int | None, ...],
    within: tuple[float, float] | None = None,
) -> NDArray[Any]:
    """The array as the kernels need it. They index without checks, so a file is not trusted."""
    sizes = zip(shape, array.shape, strict=True)
    if any(wanted not in (None, actual) for wanted, actual in sizes):
        raise ValueError(f"shape {array.shape}, not {shape}")
    array = np.require(
        array.astype(dtype, casting="same_kind", copy=False), requirements=("C", "W")
    )
    if within and array.size and not within[0] <= array.min() <= array.max() <= within[1]:
        raise ValueError(f"values outside {within}")
    return array


def texts(values: Any) -> tuple[str, ...]:
    """A record's list of text."""
    if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
        raise TypeError("not a list of text")
    return tuple(values)

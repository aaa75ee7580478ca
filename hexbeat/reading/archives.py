"""Unpacking zip, tar, gzip, bzip2 and xz files, within the limits and only into a given folder."""

import bz2
import gzip
import lzma
import re
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from districting import InputError
from hexbeat.reading import limits

_COMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
GEODATABASE_CATALOGUE = "a00000001.gdbtable"
"""The file that stands for all those of a file geodatabase."""

_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_MAX_NESTING = 3
_CHUNK_BYTES = 1 << 20
# What the standard library raises on damaged archives, or on methods that it lacks.
_DAMAGE = (
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    ValueError,
    RuntimeError,
)


@dataclass
class _Budget:
    """What one upload has unpacked so far, nested archives included."""

    name: str
    size: int = 0
    members: int = 0

    def copy(self, source: IO[bytes], target: Path, packed: IO[bytes] | None = None) -> None:
        """`packed` is the file behind a stream that does not declare its size."""
        self.members += 1
        limits.check_members(self.name, self.members)
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("wb") as out:
            while chunk := source.read(_CHUNK_BYTES):
                self.size += len(chunk)
                limits.check_unpacked(self.name, self.size)
                if packed:
                    limits.check_packing(self.name, out.tell(), packed.tell())
                out.write(chunk)


@contextmanager
def unpacked(path: Path) -> Iterator[list[Path]]:
    """The files in an archive, for as long as the context lasts; any other file as it is."""
    limits.check_file(path)
    with tempfile.TemporaryDirectory(prefix="hexbeat-", ignore_cleanup_errors=True) as folder:
        files = _unpack(path, Path(folder), _Budget(path.name), _MAX_NESTING)
        if not files:
            raise InputError(f"{path.name} is an empty archive. Pack the files again.")
        yield files


@contextmanager
def refusing_damage(name: str) -> Iterator[None]:
    """Turn whatever a damaged archive raises into an `InputError`."""
    try:
        yield
    except InputError:
        raise
    except (*_DAMAGE, OSError) as error:
        raise InputError(
            f"{name} cannot be unpacked: it is cut off or damaged, or the disk is full ({error}). "
            "Download or pack it again, or unpack it yourself."
        ) from None


def is_zip(head: bytes) -> bool:
    """Whether a file that starts with these bytes is a zip archive, or the start of one."""
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def _unpack(path: Path, folder: Path, budget: _Budget, depth: int) -> list[Path]:
    with path.open("rb") as file:
        head = file.read(tarfile.BLOCKSIZE)
    opener = next((how for magic, how in _COMPRESSORS.items() if re.match(magic, head)), None)
    is_tar = head[257:262] == b"ustar"
    if opener is None and not is_tar and (not is_zip(head) or _is_workbook(path)):
        return [path]
    if depth == 0:
        raise InputError(f"{budget.name} holds archives within archives. Unpack it yourself.")
    inside = Path(tempfile.mkdtemp(dir=folder))
    if opener is None:
        members = (_extract_tar if is_tar else _extract)(path, inside, budget)
        catalogues = {file for file in members if file.name.lower() == GEODATABASE_CATALOGUE}
        databases = {file.parent for file in catalogues}
        files = [
            file
            for file in members
            if not _is_clutter(file, inside)
            and (file in catalogues or file.parent not in databases)
        ]
    else:
        files = [inside / re.sub(r"(?i)(?<=[^.])\.(gz|gzip|bz2|xz)$", "", path.name)]
        with refusing_damage(path.name), path.open("rb") as packed, opener(packed) as source:
            budget.copy(source, files[0], packed)
    return [inner for file in files for inner in _unpack(file, folder, budget, depth - 1)]


def _extract(path: Path, folder: Path, budget: _Budget) -> list[Path]:
    with refusing_damage(path.name), zipfile.ZipFile(path) as archive:
        members = [item for item in archive.infolist() if not item.filename.endswith(("/", "\\"))]
        limits.check_members(budget.name, len(members))
        limits.check_unpacked(budget.name, budget.size + sum(item.file_size for item in members))
        for member in members:
            limits.check_packing(budget.name, member.file_size, member.compress_size)
        if any(member.flag_bits & 1 for member in members):
            raise InputError(f"{path.name} has a password. Unpack it yourself first.")
        targets = [folder.joinpath(*_safe_parts(path.name, item.filename)) for item in members]
        for member, target in zip(members, targets, strict=True):
            with archive.open(member) as source:
                budget.copy(source, target)
    return sorted(set(targets))


def _extract_tar(path: Path, folder: Path, budget: _Budget) -> list[Path]:
    """Only ordinary files are written, never links or devices."""
    targets = set()
    with refusing_damage(path.name), tarfile.open(path, "r:") as archive:
        for member in archive:
            if member.isfile() and not member.issparse() and (data := archive.extractfile(member)):
                targets.add(target := folder.joinpath(*_safe_parts(path.name, member.name)))
                budget.copy(data, target)
    return sorted(targets)


def _safe_parts(archive: str, member: str) -> list[str]:
    parts = [part for part in re.split(r"[/\\]", member) if part not in ("", ".")]
    # Windows drops trailing dots and spaces, so ".. " climbs too.
    if not parts or re.match(r"[/\\]|[A-Za-z]:", member) or not all(p.strip(". ") for p in parts):
        raise InputError(
            f"{archive} holds a file whose name leads outside the archive ({member!r}). "
            "Pack the files again."
        )
    return [re.sub(r'[<>:"|?*\x00-\x1f]', "_", part) for part in parts]


def _is_workbook(path: Path) -> bool:
    with refusing_damage(path.name), zipfile.ZipFile(path) as archive:
        return not _WORKBOOK_PARTS.isdisjoint(archive.namelist())


def _is_clutter(file: Path, folder: Path) -> bool:
    """What macOS, Windows and Office leave beside the real files."""
    parts = file.relative_to(folder).parts
    return "__MACOSX" in parts or file.name.startswith((".", "~$")) or file.name == "Thumbs.db"

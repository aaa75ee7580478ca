"""Large arrays, used where they lie in an uncompressed zip.

The matrices of 10,000 cells take 1.6 GB. Mapped, they open several times sooner, and the server
and its jobs share one copy. Files are only ever replaced, so a mapping keeps its content.
"""

import math
import mmap
import os
import struct
import zlib
from typing import IO, Any
from zipfile import ZipInfo

import numpy as np
from numpy.typing import NDArray

_LEAST_BYTES = 1 << 26
_ALIGNMENT = 64
_LOCAL_HEADER = struct.Struct("<26xHH")
"""Ends with the lengths of the name and of the extra fields, which the content follows."""
_ZIP64_FIELD_BYTES = 20
_PADDING_FIELD, _PADDING_ID = struct.Struct("<HH"), 0xA220


def aligned_member(name: str, position: int) -> ZipInfo:
    """For a zip64 member that is written at this position, so that its numbers can be mapped."""
    member = ZipInfo(name)
    header = _LOCAL_HEADER.size + len(name.encode()) + _ZIP64_FIELD_BYTES + _PADDING_FIELD.size
    padding = -(position + header) % _ALIGNMENT
    member.extra = _PADDING_FIELD.pack(_PADDING_ID, padding) + bytes(padding)
    return member


def may_be_mapped(member: ZipInfo) -> bool:
    # Windows replaces and deletes no file that is mapped.
    return member.file_size >= _LEAST_BYTES and os.name != "nt"


def mapped_array(file: IO[bytes], member: ZipInfo) -> NDArray[Any] | None:
    """None if the member is better read. Changes to the array never reach the file."""
    if not may_be_mapped(member):
        return None
    try:
        whole = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
    except OSError:  # a file system that maps nothing
        return None
    whole.seek(member.header_offset)
    header = whole.read(_LOCAL_HEADER.size)
    start = whole.tell() + sum(_LOCAL_HEADER.unpack(header))
    if start % _ALIGNMENT:
        return None
    content = memoryview(whole)[start : start + member.file_size]
    if zlib.crc32(content) != member.CRC:
        raise ValueError(f"wrong checksum of {member.filename}")
    whole.seek(start)
    if np.lib.format.read_magic(whole) != (1, 0):
        return None
    shape, by_column, dtype = np.lib.format.read_array_header_1_0(whole)
    if by_column or dtype != np.float64:
        return None
    return np.frombuffer(content, dtype, math.prod(shape), whole.tell() - start).reshape(shape)

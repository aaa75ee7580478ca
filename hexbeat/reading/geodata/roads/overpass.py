"""Asking an Overpass server for the roads in a rectangle, in the way that its operators ask."""

import gzip
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http.client import HTTPException, HTTPResponse
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from urllib.error import HTTPError, URLError
from urllib.parse import urlencode

from filelock import FileLock, Timeout
from platformdirs import user_cache_path

from districting import InputError
from districting.progress import Progress
from hexbeat.common.text import shorten
from hexbeat.reading import limits
from hexbeat.reading.geodata.roads.request import EXTRACTS, SECONDS_ALLOWED, RoadRequest

PAUSE_SECONDS = 30
"""What the public servers expect after they have answered 429."""
SILENCE_SECONDS = SECONDS_ALLOWED + 60
_ATTEMPTS = 3
_CHUNK_BYTES = 1 << 16
_OTHER_SERVER = "Check its address, or choose another server."
_REFUSALS = {
    406: f"does not accept requests from this program. {_OTHER_SERVER}",
    429: "has had too many requests from your network. Try again in a few minutes.",
    504: f"is too busy, or the area is too large for it. Try again later. {EXTRACTS}",
}


def download(request: RoadRequest, target: Path, progress: Progress) -> None:
    """Write the server's answer as gzip. Whether that is complete shows only when it is read."""
    with _only_request(request.host, progress):
        for attempt in range(1, _ATTEMPTS + 1):
            progress(0.0, f"Waiting for {request.host}, which may take minutes")
            try:
                with _answer(request) as answer:
                    _save(answer, request.host, target, progress)
                return
            except HTTPError as refusal:
                refusal.close()
                if refusal.code != 429 or attempt == _ATTEMPTS:
                    raise _refused(request.host, refusal) from None
            _pause(request.host, progress)


@contextmanager
def _only_request(host: str, progress: Progress) -> Iterator[None]:
    """One at a time, across all of this user's studies and commands."""
    lock = FileLock(user_cache_path("hexbeat", False) / "overpass.lock")
    with suppress(OSError):  # such as a home folder that cannot be written
        while not lock.is_locked:
            with suppress(Timeout):
                lock.acquire(timeout=0.2)
            progress(0.0, f"Waiting for the turn to ask {host}")
    try:
        yield
    finally:
        lock.release()


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """She has agreed to one server, so the request goes to no other."""

    def redirect_request(self, *_: object, **__: object) -> None:
        return None


def _program() -> str:
    """The public servers turn away the names that libraries send."""
    with suppress(PackageNotFoundError):  # run from a clone
        return f"Hexbeat/{version('hexbeat')}"
    return "Hexbeat"


def _answer(request: RoadRequest) -> HTTPResponse:
    headers = {"User-Agent": _program(), "Accept-Encoding": "gzip"}
    form = urlencode({"data": request.query}).encode()
    try:
        return urllib.request.build_opener(_NoRedirects).open(
            urllib.request.Request(request.server, form, headers), timeout=SILENCE_SECONDS
        )
    except HTTPError:
        raise
    except (OSError, HTTPException, ValueError) as error:
        cause = error.reason if isinstance(error, URLError) else error
        raise InputError(
            f"{request.host} does not answer ({_told(cause)}). Check the address, and whether this "
            f"machine may reach the internet. {EXTRACTS}"
        ) from None


def _save(answer: HTTPResponse, host: str, target: Path, progress: Progress) -> None:
    is_packed, size = answer.headers.get("Content-Encoding") == "gzip", 0
    with target.open("wb") if is_packed else gzip.open(target, "wb", 3) as file:
        while chunk := _more(answer, host):
            if (size := size + len(chunk)) > limits.MAX_FILE_BYTES:
                raise InputError(f"{host} sends more than the limit for a file. {EXTRACTS}")
            file.write(chunk)
            progress(size / (size + 5e6), f"Receiving from {host}: {size / 1e6:.0f} MB")


def _more(answer: HTTPResponse, host: str) -> bytes:
    try:
        if (chunk := answer.read1(_CHUNK_BYTES)) or not answer.length:
            return chunk
        cause = "the connection was closed"
    except (OSError, HTTPException) as error:
        cause = _told(error)
    raise InputError(f"The answer of {host} broke off ({cause}). Try again. {EXTRACTS}")


def _pause(host: str, progress: Progress) -> None:
    end = time.monotonic() + PAUSE_SECONDS
    while (left := end - time.monotonic()) > 0:
        progress(0.0, f"{host} is busy, so it is asked again after {PAUSE_SECONDS} s")
        time.sleep(min(left, 0.2))


def _refused(host: str, refusal: HTTPError) -> InputError:
    if 300 <= refusal.code < 400:
        elsewhere = shorten(refusal.headers.get("Location", "another address"), 100)
        why = f"points to {elsewhere}, which was not asked. Give that address if you trust it."
    else:
        why = _REFUSALS.get(refusal.code, f"gave no roads. {_OTHER_SERVER}")
    return InputError(f"{host} (HTTP {refusal.code}) {why}")


def _told(cause: object) -> str:
    if isinstance(cause, OSError):
        return cause.strerror or str(cause)
    return "its reply is garbled" if isinstance(cause, HTTPException) else str(cause)

"""Where the libraries that Hexbeat needs can be installed.

`make` runs this file first, with any Python 3 and nothing installed, so it imports nothing of ours.
"""

from __future__ import annotations

import platform
import sys

OLDEST, NEWEST = (3, 11), (3, 14)


def obstacle(version: tuple[int, int], system: str, machine: str) -> str | None:
    """Why an install would fail, and what to do instead."""
    if system == "Darwin" and machine == "x86_64":
        return (
            "Hexbeat cannot be installed on an Intel Mac: numba publishes no build for it. Use "
            "Linux, Windows or a Mac with Apple silicon. If this is one, its Python runs under "
            "Rosetta: install one for arm64."
        )
    if not OLDEST <= version <= NEWEST:
        oldest, newest, found = ("{}.{}".format(*each) for each in (OLDEST, NEWEST, version))
        return (
            f"Hexbeat needs Python {oldest} to {newest}, and this is {found}, for which its "
            f"libraries have no builds. Install one of those and name it, as in: "
            f"make run PYTHON=python{newest}"
        )
    return None


if __name__ == "__main__":
    sys.exit(obstacle(sys.version_info[:2], platform.system(), platform.machine()))

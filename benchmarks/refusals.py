"""How soon small files that ask for too much are refused, with 4 GB of memory.

Each is given to the command line as incidents and as districts. The cap needs Linux.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.exits import write_town
from benchmarks.measuring import print_header, print_row
from tests.builders import SHARED_DATA
from tests.hexbeat.reading import hostile

CAP_BYTES = 4 << 30
TARGET_SECONDS = 10
_LARGER = {
    "packed.xlsx": lambda path: hostile.tightly_packed(path, megabytes=600),
    "one_text.xls": hostile.one_long_text_as_xls,
    "keys.geojson": lambda path: hostile.different_keys(path, features=100_000),
}


def refusal(arguments: list[object]) -> tuple[float, float, str]:
    """Seconds on the clock and of the processor, and the message if that is a clear one."""
    started, before = time.monotonic(), sum(os.times()[2:4])
    ended = subprocess.run(
        [sys.executable, "-m", "hexbeat", *map(str, arguments)],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES)),
    )
    message = ended.stderr.rpartition("Error: ")[2].strip()
    is_clear = ended.returncode == 1 and not message.startswith(("Hexbeat met", "Memory ran"))
    seconds = time.monotonic() - started, sum(os.times()[2:4]) - before
    return *seconds, message if is_clear else f"NOT REFUSED ({ended.returncode}) {message[-200:]}"


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, missed = Path(name), 0
        incidents = write_town(folder)[0]
        files = [SHARED_DATA / "faults" / each for each in ("repeat.ods", "deep900.geojson")]
        for each, write in (hostile.HOSTILE | _LARGER).items():
            write(folder / each)
            files.append(folder / each)
        print_header("File", "kB", "Seconds", "Of the processor", "Message")
        for file in filter(Path.exists, files):
            runs = [refusal(["inspect", file])]
            if file.suffix in (".geojson", ".kml"):
                runs.append(refusal(["new", folder / "study", incidents, "--districts", file]))
            for clock, processor, message in runs:
                missed += clock > TARGET_SECONDS or message.startswith("NOT REFUSED")
                size = f"{file.stat().st_size / 1000:,.0f}"
                print_row([file.name, size, f"{clock:.1f}", f"{processor:.1f}", message[:90]])
    print(f"\nNot refused clearly within {TARGET_SECONDS} s: {missed}. Target: none.")


if __name__ == "__main__":
    main()

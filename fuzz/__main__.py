"""Run the fuzzer. Each new kind of fault is printed, and its input kept."""

import argparse
import faulthandler
import shutil
import tempfile
import time
import traceback
import warnings
from collections import Counter
from itertools import count
from pathlib import Path
from random import Random

import fuzz
from districting import InputError
from fuzz.targets import TARGETS, Target

HANG_SECONDS = 120


def run(name: str, target: Target, seconds: float, seed: int, finds: Path) -> Counter[str]:
    """How many inputs were read, refused, and found a fault."""
    outcomes: Counter[str] = Counter()
    seen: set[tuple[str, ...]] = set()
    end = time.process_time() + seconds
    for case in count():
        if time.process_time() > end:
            break
        # Written where finds are kept, so that it outlasts a hang or a crash in native code.
        folder = finds / f"{name}-{seed}-{case}"
        folder.mkdir()
        target.write(folder, Random(folder.name))
        faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
        try:
            with warnings.catch_warnings(action="error", category=RuntimeWarning):
                target.read(folder)
            outcomes["read"] += 1
        except InputError:
            outcomes["refused"] += 1
        except Exception as error:
            outcomes["faults"] += 1
            if (kind := kind_of(error)) not in seen:
                seen.add(kind)
                print(folder, *traceback.format_exception(error, limit=-4, chain=False), sep="\n")
                continue
        finally:
            faulthandler.cancel_dump_traceback_later()
        shutil.rmtree(folder)
    return outcomes


def kind_of(error: Exception) -> tuple[str, ...]:
    """Its type, and the last place in the project's own code that it passed."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if "site-packages" not in frame.filename][-1]
    return type(error).__name__, own.filename, str(own.lineno)


def main() -> None:
    parser = argparse.ArgumentParser(description=fuzz.__doc__)
    parser.add_argument("readers", nargs="*", help=f"any of {', '.join(TARGETS)}; default: all")
    parser.add_argument("--seconds", type=float, default=60, help="of CPU, for each reader")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if unknown := set(options.readers) - set(TARGETS):
        parser.error(f"there is no reader of {', '.join(unknown)}")
    faulthandler.enable()
    finds, faults = Path(tempfile.mkdtemp(prefix="hexbeat-fuzz-")), 0
    print(f"Inputs that find a fault stay in {finds}", flush=True)
    for name in options.readers or TARGETS:
        outcomes = run(name, TARGETS[name](), options.seconds, options.seed, finds)
        counts = (f"{outcomes[outcome]:,} {outcome}" for outcome in ("read", "refused", "faults"))
        print(f"{name}: {', '.join(counts)}", flush=True)
        faults += outcomes["faults"]
    if faults:
        raise SystemExit(1)
    finds.rmdir()


if __name__ == "__main__":
    main()

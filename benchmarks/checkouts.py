"""One function, answered by the code of an earlier checkout and of this one, in turns."""

import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

# The folder comes first on the path. The function's file must import the product only inside it.
_SERVE = """
import pickle, runpy, sys
answer = runpy.run_path(sys.argv[1])[sys.argv[2]](*sys.argv[3:])
while sys.stdin.buffer.peek(1):
    pickle.dump(answer(pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
    sys.stdout.buffer.flush()
"""


@contextmanager
def both(
    checkout: Path, prepare: Callable[..., Callable[[Any], Any]], *files: Path
) -> Iterator[list[Callable[[Any], Any]]]:
    """The earlier and the present version of the function that `prepare(*files)` returns."""
    source = prepare.__code__.co_filename
    command = [sys.executable, "-c", _SERVE, source, prepare.__name__, *map(str, files)]
    start = partial(subprocess.Popen, command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    with ExitStack() as running:
        folders = (checkout, Path(__file__).parents[1])
        yield [partial(_ask, running.enter_context(start(cwd=folder))) for folder in folders]


def _ask(server: subprocess.Popen[bytes], question: Any) -> Any:
    assert server.stdin and server.stdout
    pickle.dump(question, server.stdin)
    server.stdin.flush()
    return pickle.load(server.stdout)

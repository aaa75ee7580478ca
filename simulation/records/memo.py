"""Results that are kept for as long as their region is."""

import hashlib
import pickle
import threading
from collections.abc import Callable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from districting import Region

_Result = TypeVar("_Result")
_MOST_FOR_A_REGION = 12
_kept: WeakKeyDictionary[Region, dict[bytes, Any]] = WeakKeyDictionary()
_lock = threading.Lock()


def remembered(region: Region, inputs: tuple[object, ...], work: Callable[[], _Result]) -> _Result:
    """What `work` gives, which must depend on the region and `inputs` alone, and hold no region."""
    key = hashlib.sha256(pickle.dumps(inputs)).digest()
    with _lock:
        results = _kept.setdefault(region, {})
        result: _Result | None = results.pop(key, None)
    if result is None:
        result = work()
    with _lock:
        results[key] = result
        if len(results) > _MOST_FOR_A_REGION:
            del results[next(iter(results))]
    return result

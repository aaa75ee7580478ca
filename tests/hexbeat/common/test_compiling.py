import os
import sys

import pytest

from hexbeat.common import compiling


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A package whose warm-up costs nothing."""
    folder = tmp_path / "install" / "kernels"
    folder.mkdir(parents=True)
    (folder / "__init__.py").write_text("def warm_up(): pass\n", encoding="utf-8")
    monkeypatch.syspath_prepend(folder.parent)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(compiling, "user_cache_path", lambda name: tmp_path / "cache")
    yield folder
    sys.modules.pop("kernels", None)


def notices_of_a_start():
    compiling._marker.cache_clear()
    compiling._loaded.discard("kernels")
    notices = []
    compiling.load_kernels("kernels", notices.append)
    return notices


def test_only_the_first_start_and_the_first_after_an_update_say_that_they_compile(package):
    assert [notices_of_a_start(), notices_of_a_start()] == [[compiling.NOTICE], []]
    os.utime(package / "__init__.py", (1e9, 1e9))
    assert [notices_of_a_start(), notices_of_a_start()] == [[compiling.NOTICE], []]


def test_it_is_once_only_where_the_install_folder_cannot_be_written(package, tmp_path):
    (package / "__pycache__").touch()  # unlike permissions, a file in the way also stops root
    assert [notices_of_a_start(), notices_of_a_start()] == [[compiling.NOTICE], []]
    assert list((tmp_path / "cache").glob("*.compiled"))

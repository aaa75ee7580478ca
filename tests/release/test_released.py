"""All that a release offered to programs is still there. Its record is never made anew."""

import json
import pkgutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from hexbeat import _moved
from hexbeat.dashboard.shell import navigation
from tests.hexbeat.towns import run_cases_here
from tests.release import surface

RECORDS = sorted(Path(__file__).parent.glob("*.json"))


@pytest.fixture(params=RECORDS, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


def takes_every_call(then, now):
    """Whether each call that fitted the arguments `then` fits those of `now`."""
    by_position = [words.partition("*")[0].replace("=", "").split() for words in (then, now)]
    then, now = set(then.split()) - {"*"}, set(now.split()) - {"*"}
    return (
        by_position[1][: len(by_position[0])] == by_position[0]
        and all(word in now or f"{word}=" in now for word in then)
        and all(word.endswith("=") or word in then for word in now)
    )


@pytest.mark.parametrize(
    ("now", "fits"),
    [
        ("a b= * c=", True),
        ("a= b= d= * c= e=", True),
        ("a b= c=", True),
        ("a b * c=", False),
        ("a d= b= * c=", False),
        ("a * b= c=", False),
        ("a b=", False),
        ("a b= * c= d", False),
    ],
)
def test_which_changes_of_arguments_break_a_call(now, fits):
    assert takes_every_call("a b= * c=", now) == fits


def test_every_name_imports_and_takes_the_calls_that_it_took(released):
    broken = []
    for name, members in released["names"].items():
        try:
            now = surface.described(pkgutil.resolve_name(name))
        except (ImportError, AttributeError):
            broken.append(f"{name} is gone")
            continue
        for member, then in members.items():
            if member not in now:
                broken.append(f"{name}.{member} is gone")
            elif then is not None and not takes_every_call(then, now[member] or ""):
                broken.append(f"{name}.{member} took ({then}) and takes ({now[member]})")
    assert not broken, "\n".join(broken)


def test_every_flag_and_choice_is_there(released):
    now = surface.flags()
    for command, flags in released["flags"].items():
        assert set(flags) <= set(now[command]), command
        assert all(set(choices) <= set(now[command][flag]) for flag, choices in flags.items())


def test_every_json_key_is_there(released, monkeypatch):
    run_cases_here(monkeypatch)
    now = surface.json_keys()
    gone = {line: set(keys) - set(now[line]) for line, keys in released["keys"].items()}
    assert not any(gone.values()), gone


def test_every_page_is_at_its_address(released):
    assert set(released["pages"]) <= {title.lower() for title in navigation.PAGES}


def test_a_module_that_moved_is_one_module_under_both_names():
    for old, new in _moved._MOVED.items():
        assert import_module(f"hexbeat.{old}") is import_module(f"hexbeat.{new}")
    program = (
        "import hexbeat.maps.content as old, hexbeat.results.maps.content as new, hexbeat.effort;"
        "assert old is new and hexbeat.effort.Effort is hexbeat.Effort"
    )
    subprocess.run([sys.executable, "-c", program], check=True, cwd=Path(__file__).parents[2])
    with pytest.raises(ModuleNotFoundError):
        import_module("hexbeat.maps.no_such_module")

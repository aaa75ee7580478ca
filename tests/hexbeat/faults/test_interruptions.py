"""Every change to a study is cut short at each of its steps on the disk."""

import errno
import shutil
import sys
from contextlib import contextmanager
from itertools import count
from types import SimpleNamespace

import pytest

from districting import PlanSettings
from hexbeat import work
from hexbeat.studies import Study, StudyError
from hexbeat.work.editing import Editor
from tests.hexbeat.towns import QUICK, add_plan, contents, incidents_csv, make_study, town

CHANGES = {
    "build": lambda study: work.build_draft(study, 8),
    "new data": lambda study: work.store(study, town(seed=1)),
    "solve": lambda study: work.solve(study, "a", PlanSettings(stations=2)),
    "simulate": lambda study: work.simulate(study, "a", QUICK),
    "rename": lambda study: study.rename_scenario("a", "b"),
    "delete": lambda study: study.delete("a (edited)"),
    "edit": lambda study: Editor(study, "a (edited)").close_station(17),
    "undo": lambda study: Editor(study, "a (edited)").undo(),
    "upload": lambda study: study.draft.put("incidents", [("b.csv", incidents_csv(seed=1))]),
}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    study = make_study(tmp_path_factory.mktemp("faults") / "study")
    add_plan(study, "a")
    Editor(study, "a").move_station(0, 1)
    study.draft.put("incidents", [("a.csv", incidents_csv())])
    work.read_draft(study)
    for part in work.optimising.SOLVER, work.simulating.SIMULATION:
        work.optimising.load_kernels(part)
    return study.folder


@contextmanager
def before_each(names, action):
    """Run `action` just before every call of the built-in functions with these names."""

    def watch(frame, event, function):
        if event == "c_call" and function.__name__ in names:
            owner = getattr(function, "__self__", None)
            if type(owner).__name__ in ("module", "BufferedWriter", "BufferedRandom", "FileIO"):
                action()

    sys.setprofile(watch)
    try:
        yield
    finally:
        sys.setprofile(None)


def state(folder):
    """All that a planner could lose."""
    study = Study(folder)
    assert study.damage() == []
    scenarios = [(s.name, s.plan.assignment.tolist(), bool(s.outcome)) for s in study.scenarios()]
    assert all(
        path.is_file() for each in study.draft.changes.values() for path in study.draft.paths(each)
    )
    return study.inputs.region_fingerprint, scenarios


@pytest.mark.parametrize("change", CHANGES)
def test_a_kill_at_any_step_leaves_the_study_before_or_after_the_change(original, tmp_path, change):
    """A copy of the folder at an instant is what a process killed at that instant leaves."""
    folder, copies = shutil.copytree(original, tmp_path / "study"), {}

    def copy():
        sizes = tuple((path, path.stat().st_size) for path in sorted(folder.rglob("*")))
        if sizes not in copies:
            copies[sizes] = shutil.copytree(folder, tmp_path / str(len(copies)))

    steps = {"open", "close", "flush", "fsync", "replace", "rename", "unlink", "mkdir", "rmdir"}
    with before_each(steps, copy):
        CHANGES[change](Study(folder))
    assert len(copies) >= 3
    sound = [state(original), state(folder)]
    for each in copies.values():
        assert state(each) in sound
        add_plan(Study(each), "afterwards", (0, 1))


@pytest.mark.parametrize("change", ["new data", "solve", "rename", "edit", "upload"])
def test_a_disk_that_fills_at_any_write_gets_a_message_and_loses_nothing(
    original, tmp_path, change
):
    folder = shutil.copytree(original, tmp_path / "study")
    before, disk = state(folder), SimpleNamespace(left=0)

    def fill():
        disk.left -= 1
        if disk.left < 0:
            raise OSError(errno.ENOSPC, "No space left on device")

    for room in count():
        disk.left = room * room
        try:
            with before_each({"write", "fsync"}, fill):
                CHANGES[change](Study(folder))
            break
        except StudyError as error:
            assert "the disk is full" in str(error)
        assert state(folder) == before
        assert not list(folder.rglob("*.unfinished"))
    assert room > 1


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on a file's size")
def test_a_write_that_the_system_cuts_off_leaves_every_file_as_it_was(original, tmp_path):
    import resource

    study, data = Study(shutil.copytree(original, tmp_path / "study")), town(seed=1)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, limits[1]))
    try:
        with pytest.raises(StudyError, match="the disk is full"):
            work.store(study, data)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(study.folder) == contents(original)

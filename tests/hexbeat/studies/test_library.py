import io
import json
import zipfile

import numpy as np
import pytest

from districting import InputError
from hexbeat import work
from hexbeat.reading import limits
from hexbeat.studies import Library, StudyError
from hexbeat.studies.folder import MANIFEST
from tests.hexbeat.towns import AWKWARD_NAMES, QUICK, add_plan, contents, town, write


@pytest.fixture
def library(tmp_path):
    return Library(tmp_path / "studies")


@pytest.fixture(scope="module")
def download(tmp_path_factory):
    study = Library(tmp_path_factory.mktemp("elsewhere")).create("../Wache Süd")
    work.store(study, town())
    add_plan(study, "a")
    work.simulate(study, "a", QUICK)
    assert study.file_name == "Wache Süd.hexbeat"
    return study.download()


def members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def with_data(download, changes):
    files = members(download)
    return zipped(files | {"data.zip": zipped(members(files["data.zip"]) | changes)})


def as_npy(array):
    stream = io.BytesIO()
    np.save(stream, array, allow_pickle=True)
    return stream.getvalue()


def assert_refused(library, content, message):
    with pytest.raises(InputError, match=message):
        library.upload(content)
    assert contents(library.root.parent) == {}


def test_studies_are_listed_opened_renamed_and_deleted(library):
    ids = [library.create(name).id for name in AWKWARD_NAMES]
    assert sorted(entry.name for entry in library.entries()) == sorted(AWKWARD_NAMES)
    library.open(ids[0]).rename("Other")
    assert library.open(ids[0]).name == "Other"
    for id in ids:
        library.delete(id)
    assert library.entries() == []


def test_an_id_leads_to_no_study_outside_the_library(library, tmp_path):
    library.create("inside")
    outside = Library(tmp_path).create("outside")
    for id in (f"../{outside.id}", str(outside.folder), "", "."):
        with pytest.raises(StudyError, match="There is no study"):
            library.open(id)


def test_a_study_that_does_not_open_is_listed_with_the_reason(library):
    write(library.create("x").folder / "study.json", '{"format": 9}')
    assert "newer version" in library.entries()[0].problem


def test_a_download_opens_elsewhere_as_a_new_study(library, download):
    first, second = library.upload(download), library.upload(io.BytesIO(download))
    assert first.id != second.id
    assert (first.name, first.names()) == ("../Wache Süd", ["current", "a"])
    assert first.scenario("a").outcome.runs == 2
    assert not first.scenario("a").stale


@pytest.mark.parametrize(
    "name",
    [
        "../x",
        "scenarios/../../x",
        "..\\x",
        "C:/x",
        "jobs/1/order.json",
        f"files/{'0' * 20}/..",
        "x.py",
    ],
)
def test_an_upload_with_a_foreign_file_is_refused_and_writes_nothing(library, download, name):
    assert_refused(library, zipped(members(download) | {name: b"x"}), "which no study has")


def test_an_upload_is_never_unpickled(library, download, tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "ran"), "w")

    assert_refused(library, with_data(download, {"drive.npy": as_npy([Trap()])}), "damaged")


def test_an_upload_cannot_point_the_kernels_outside_the_region(library, download):
    cells = as_npy(np.full(300, 36))
    assert_refused(library, with_data(download, {"incident_cells.npy": cells}), "damaged")


def test_an_upload_whose_text_holds_no_characters_is_refused(library, download):
    ids = as_npy(np.full(36, 0x7F00_0000, "<u4").view("<U1"))
    files = members(download)
    (name,) = (name for name in files if name.startswith("scenarios/"))
    scenario = zipped(members(files[name]) | {"cell_ids.npy": ids})
    assert_refused(library, zipped(files | {name: scenario}), "damaged")


def test_an_upload_cannot_name_a_source_outside_itself(library, download):
    record = json.loads(members(members(download)["data.zip"])["record.json"])
    record["sources"] = {"roads": ["../../roads.zip"]}
    assert_refused(library, with_data(download, {"record.json": json.dumps(record)}), "damaged")


def test_other_files_and_newer_studies_are_refused_for_what_they_are(library, download):
    assert_refused(library, b"", "not a Hexbeat study")
    assert_refused(library, download[: len(download) // 2], "cut off")
    assert_refused(library, zipped({"roads.shp": b"x"}), "not a Hexbeat study")
    assert_refused(library, zipped({"study.json": '{"format": 99}', "new": "x"}), "newer version")


def test_an_upload_with_any_byte_changed_opens_whole_or_is_refused(library, download):
    random, refused = np.random.default_rng(0), 0
    for at in [*random.integers(0, len(download), 20), *range(-240, 0, 4)]:
        changed = bytearray(download)
        changed[at] ^= 0xFF
        try:
            assert library.upload(bytes(changed)).names() == ["current", "a"]
        except InputError:
            refused += 1
    assert refused >= 20


def test_a_study_too_repetitive_to_be_one_is_not_unpacked(library, monkeypatch):
    monkeypatch.setattr(limits, "LARGE_BYTES", 1000)
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(MANIFEST, bytes(4 << 20))
    with pytest.raises(InputError, match="400 times its size"):
        library.upload(content.getvalue())

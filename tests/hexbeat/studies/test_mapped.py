"""Large matrices are mapped from the study's file, and must behave as if they had been read."""

import mmap
import os
import shutil
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from hexbeat import work
from hexbeat.studies import Study, StudyError, mapped
from hexbeat.studies.bundles import open_bundle, write_bundle
from tests.hexbeat import towns

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows maps nothing")


@pytest.fixture(autouse=True)
def small_is_large(monkeypatch):
    monkeypatch.setattr(mapped, "_LEAST_BYTES", 1000)


@pytest.fixture
def study(tmp_path):
    study = Study.create(tmp_path / "study")
    work.store(study, towns.town())
    return study


def is_mapped(array):
    while isinstance(array, np.ndarray):
        array = array.base
    return isinstance(getattr(array, "obj", None), mmap.mmap)


def test_a_mapped_matrix_outlives_a_new_build_and_never_writes_to_its_file(study):
    town, drive = towns.town(), study.data.region.drive
    assert is_mapped(drive)
    work.store(study, replace(town, region=replace(town.region, drive=2 * town.region.drive)))
    assert np.array_equal(drive, town.region.drive)
    assert np.array_equal(study.data.region.drive, 2 * drive)

    saved = (study.folder / "data.zip").read_bytes()
    with open_bundle(study.folder / "data.zip") as bundle:
        bundle.array("drive").fill(0)
    assert (study.folder / "data.zip").read_bytes() == saved


def test_a_changed_bit_in_a_mapped_matrix_is_damage(study):
    path = study.folder / "data.zip"
    content = bytearray(path.read_bytes())
    content[content.index(towns.town().region.drive.tobytes()) + 800] ^= 1
    path.unlink()
    path.write_bytes(content)
    with pytest.raises(StudyError, match="is damaged"):
        _ = study.data


def test_a_copy_does_not_depend_on_the_file_that_it_was_copied_from(study, tmp_path):
    assert is_mapped(study.data.region.drive)
    copy = Study(shutil.copytree(study.folder, tmp_path / "copy"))
    with (study.folder / "data.zip").open("r+b") as file:
        file.write(bytes(os.fstat(file.fileno()).st_size))
    assert np.array_equal(copy.data.region.drive, towns.town().region.drive)


@pytest.mark.parametrize("name", ["a", "straße", "a" * 70])
def test_arrays_of_any_kind_come_back_whether_aligned_or_not(tmp_path, name):
    matrix = np.arange(600.0).reshape(20, 30)
    arrays = {name: matrix, "columns": np.asfortranarray(matrix), "whole": matrix.astype(int)}
    write_bundle(tmp_path / "new", {}, arrays)
    with zipfile.ZipFile(tmp_path / "new") as new, zipfile.ZipFile(tmp_path / "old", "w") as old:
        for member in new.namelist():
            old.writestr(member, new.read(member))
    for file in ("new", "old"):
        with open_bundle(tmp_path / file) as bundle:
            found = bundle.arrays()
        assert is_mapped(found[name]) == (file == "new")
        for key, array in arrays.items():
            np.testing.assert_array_equal(found[key], array, strict=True)

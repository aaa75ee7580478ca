from dataclasses import replace

import pytest

from districting import InputError
from hexbeat.results.exports import export, file_name
from tests.hexbeat.outcomes import AWKWARD, planned, town


def test_the_format_follows_the_extension_and_folders_are_made(tmp_path):
    path = export(town(), planned(town(), "a"), tmp_path / "new" / "Plan.CSV")
    assert path.read_text(encoding="utf-8-sig").startswith("cell,station,name,")
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    ("name", "remedy"), [("a.doc", ".png, .svg"), ("a", "no extension"), ("a.shp", ".zip")]
)
def test_another_extension_is_refused_and_an_old_file_kept(name, remedy, tmp_path):
    (tmp_path / name).write_bytes(b"old")
    with pytest.raises(InputError, match=remedy):
        export(town(), planned(town(), "a"), tmp_path / name)
    assert (tmp_path / name).read_bytes() == b"old"


def test_a_place_that_cannot_be_written_gets_a_message(tmp_path):
    (tmp_path / "taken.csv").mkdir()
    with pytest.raises(InputError, match="Could not save"):
        export(town(), planned(town(), "a"), tmp_path / "taken.csv")


def test_names_for_downloads():
    scenarios = [replace(planned(town(), "a"), name=name) for name in AWKWARD]
    names = [file_name([scenario], "png") for scenario in scenarios]
    assert names == ["b_x__b.png", "=1+1.png", "$a$.png", "x.png", "Wache Süd.png"]
    assert file_name(scenarios[3:], ".pdf", "changes") == "x vs Wache Süd - changes.pdf"

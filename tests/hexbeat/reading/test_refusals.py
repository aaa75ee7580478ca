"""Files that cannot be read get a message that names the cause."""

import gzip
import io
import tempfile

import openpyxl
import pytest

from districting import InputError
from hexbeat.reading import limits, read_incidents
from tests.hexbeat.reading.test_saved_again import TEXT, TYPED, tarred, zipped

CSV = TEXT.encode()
PAGE = TYPED.to_html().encode()


def workbook(cell="A1"):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active[cell] = "x"
    book.save(content)
    return content.getvalue()


BAD = {
    "nothing": (b"", "is empty"),
    "blanks": (b"\xef\xbb\xbf \n,,\n", "is empty"),
    "header alone": (CSV.splitlines()[0], "no rows below its first line"),
    "cut-off text": (CSV[:-25], "is cut off"),
    "cut-off gzip": (gzip.compress(CSV)[:-30], "cut off or damaged"),
    "cut-off zip": (zipped({"calls.csv": CSV})[:-30], "cut off or damaged"),
    "cut-off workbook": (workbook()[:-300], "cut off"),
    "cut-off Parquet": (TYPED.to_parquet()[:-300], "cut off or damaged"),
    "empty zip": (zipped({}), "empty archive"),
    "nested": (gzip.compress(gzip.compress(gzip.compress(gzip.compress(CSV)))), "within archives"),
    "PDF": (b"%PDF-1.7\n", "a PDF document"),
    "picture": (b"\x89PNG\r\n", "a picture"),
    "error page": (b"<!DOCTYPE html><p>Not found", "a web page"),
    "empty GeoJSON": (b'{"type": "FeatureCollection", "features": []}', "no rows"),
    "JSON error": (b'{"error": "not found"}', "JSON without a list of records"),
    "cut-off JSON": (TYPED.to_json(orient="records", date_format="iso").encode()[:-25], "cut off"),
    "cut-off HTML": (TYPED.to_html().encode()[:-99], "in the middle of a table"),
    "cut-off tar": (tarred({"calls.csv": CSV})[:2000], "cut off or damaged"),
    "tar that climbs": (tarred({"../calls.csv": CSV}), "leads outside"),
    "binary": (bytes(range(256)) * 9, "not a table"),
    "unquoted decimal commas": (CSV.replace(b".", b","), "more cells than its header has names"),
    "no times": (b"Name,Lat,Lon\nNorth,41.85,-87.72\n", "No column says when"),
    "vast sheet": (workbook("XFD1048576"), "more than the limit of 50,000,000 cells"),
}


@pytest.mark.parametrize("kind", BAD)
def test_bad_file(tmp_path, kind):
    content, cause = BAD[kind]
    (tmp_path / "calls.csv").write_bytes(content)
    with pytest.raises(InputError, match=rf"calls\.csv.*{cause}"):
        read_incidents(tmp_path / "calls.csv")


def test_a_folder_and_a_missing_file(tmp_path):
    for path, cause in [(tmp_path, "is a folder"), (tmp_path / "gone.csv", "cannot be opened")]:
        with pytest.raises(InputError, match=cause):
            read_incidents(path)


@pytest.mark.parametrize(
    ("limit", "value", "content"),
    [
        pytest.param("MAX_FILE_BYTES", len(CSV), CSV, id="file"),
        pytest.param("MAX_UNPACKED_BYTES", len(CSV), gzip.compress(CSV), id="gzip"),
        pytest.param("MAX_UNPACKED_BYTES", len(CSV), zipped({"a": CSV}), id="zip"),
        pytest.param("MAX_ARCHIVE_MEMBERS", 2, zipped({"a": CSV, "b": CSV}), id="members"),
        pytest.param("MAX_ROWS", 80, CSV, id="rows"),
        pytest.param("MAX_ROWS", 80, TYPED.to_parquet(), id="Parquet rows"),
        pytest.param("MAX_ROWS", 160, zipped({"a": CSV, "b": CSV}), id="rows of all files"),
        pytest.param("MAX_LOADED_BYTES", len(PAGE), PAGE, id="loaded whole"),
        pytest.param("MAX_COLUMNS", 5, CSV, id="columns"),
    ],
)
def test_a_limit_may_be_reached_but_not_passed(tmp_path, monkeypatch, limit, value, content):
    (tmp_path / "calls").write_bytes(content)
    monkeypatch.setattr(limits, limit, value)
    assert len(read_incidents(tmp_path / "calls").incidents) >= 80
    monkeypatch.setattr(limits, limit, value - 1)
    with pytest.raises(InputError, match="limit"):
        read_incidents(tmp_path / "calls")


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped({"a": content})])
def test_an_archive_too_repetitive_to_be_data_is_refused_early(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(limits, "LARGE_BYTES", 1000)
    (tmp_path / "calls").write_bytes(pack(CSV))
    assert read_incidents(tmp_path / "calls").usable == 80
    (tmp_path / "calls").write_bytes(pack(bytes(4 << 20)))
    with pytest.raises(InputError, match="400 times its size"):
        read_incidents(tmp_path / "calls")


@pytest.mark.parametrize("name", ["../out.csv", "a/../../out.csv", "..\\out.csv", "C:out.csv"])
def test_an_archive_writes_only_into_its_folder(tmp_path, monkeypatch, name):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (tmp_path / "calls.zip").write_bytes(zipped({name: CSV}))
    with pytest.raises(InputError, match="leads outside"):
        read_incidents(tmp_path / "calls.zip")
    assert [path.name for path in tmp_path.rglob("*")] == ["calls.zip"]

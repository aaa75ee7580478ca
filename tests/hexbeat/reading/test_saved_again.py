"""However a table is saved, it gives the same incidents."""

import bz2
import csv
import gzip
import io
import lzma
import tarfile
import zipfile

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

from hexbeat.reading import read_incidents, read_table
from hexbeat.reading.numbers import parse_numbers
from hexbeat.reading.tables import blocks
from tests.hexbeat.reading.synthetic import (
    assert_same_calls,
    column,
    make_calls,
    says,
    table_of,
    write_csv,
)

CALLS = make_calls("hamburg")
ROWS = table_of("Eingang={call} | Ort=Süd | Priorität={level} | Breite={lat} | Länge={lon}", CALLS)
TYPED = pd.DataFrame(
    {
        name: column(CALLS, key)
        for name, key in zip(
            ("Eingang", "Priorität", "Breite", "Länge"),
            ("call", "level", "lat", "lon"),
            strict=True,
        )
    }
)


def as_csv(rows=ROWS, **dialect):
    text = io.StringIO()
    csv.writer(text, **{"lineterminator": "\n", **dialect}).writerows(rows)
    return text.getvalue()


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tarred(files):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


def assert_reads_right(path):
    reading = read_incidents(path)
    assert_same_calls(reading.incidents, CALLS)
    assert reading.incidents.priority.tolist() == column(CALLS, "level")
    assert reading.rows == len(CALLS)
    return reading


TEXT = as_csv()
SAVED = {
    **{
        encoding: TEXT.encode(encoding)
        for encoding in (
            "utf-8-sig",
            "utf-16",
            "utf-16-be",
            "utf-32",
            "cp1252",
            "cp850",
            "mac_roman",
        )
    },
    "mark encoded twice": "ï»¿" + TEXT,
    "stray byte": TEXT.encode().replace("ü".encode(), b"\xfc", 1),
    **{f"separator {mark!r}": as_csv(delimiter=mark) for mark in ";\t|^~"},
    "decimal commas": as_csv(delimiter=";").replace(".", ","),
    "quoted decimal commas": as_csv(quoting=csv.QUOTE_ALL).replace(".", ","),
    "declared separator": "sep=;\n" + as_csv(delimiter=";"),
    "space after separator": as_csv(quoting=csv.QUOTE_ALL).replace(",", ", "),
    "apostrophes as quotes": as_csv(quoting=csv.QUOTE_ALL, quotechar="'").replace("Süd", "S, d''A"),
    "apostrophes within quotes": TEXT.replace("Süd", "\"['a','b','c']\""),
    "backslashes before quotes": TEXT.replace("Süd", r'"\"Hof\", Süd\\"'),
    "spaces and quotes": as_csv(delimiter=" ").replace("Süd", "", 50),
    "spaces alone": "Einsätze im Mai\n" + TEXT.replace(",", " "),
    "spaces and decimal commas": TEXT.replace(",", " ").replace(".", ","),
    "lined up on the right": TYPED.assign(Notiz="", Ort="Am Markt 3, Hof").to_string(index=False),
    "lined up on the left": "".join(
        "{:20}{:12}{:10}{:10}{}\n".format(*row) for row in [ROWS[0], ["-" * 9] * 5, *ROWS[1:]]
    ).replace("Süd      ", "Am Hof, 3", 9)
    + "\n(80 rows affected)\n",
    "separator at the end": TEXT.replace("\n", ",\n"),
    "each row in one cell": as_csv([[line] for line in TEXT.splitlines()]),
    "row numbers without a name": as_csv([ROWS[0], *([n, *row] for n, row in enumerate(ROWS[1:]))]),
    "Windows line ends": TEXT.replace("\n", "\r\n"),
    "old Mac line ends": TEXT.replace("\n", "\r"),
    "doubled line ends": TEXT.replace("\n", "\r\r\n"),
    "no last line end": TEXT.rstrip(),
    "titles": "Einsätze, Mai 2024\nStand:,2024-06-01\n\n" + TEXT,
    "comments": "# Export 2024-06-01\n# Zeit, Ort\n" + TEXT,
    "group names": "Zeit,,,Ort,\n" + TEXT,
    "units": as_csv([ROWS[0], ["", "", "", "Grad", "Grad"], *ROWS[1:]]),
    "empty rows": as_csv([*ROWS[:9], [], [""] * 5, [" "], *ROWS[9:], [], []]),
    "repeated header": as_csv([*ROWS[:40], ROWS[0], *ROWS[40:]]),
    "totals": TEXT + "Summe,,160,,\n",
    "count of rows": TEXT + "\n(80 rows affected)\n",
    "line break in a cell": TEXT.replace("Süd", '"Süd,\nHinterhof"'),
    "quote never closed": TEXT.replace("Süd", '"Süd', 1),
    "two stray quotes": TEXT.replace("Süd", '"Süd', 2)
    .replace('"Süd', 'Süd"')
    .replace('Süd"', '"Süd', 1),
    "some rows short": as_csv(
        [[*row, "Notiz"] if n % 7 == 0 else row for n, row in enumerate(ROWS)]
    ),
    "gzip": gzip.compress(TEXT.encode()),
    "bzip2": bz2.compress(TEXT.encode()),
    "xz": lzma.compress(TEXT.encode()),
    "tar": gzip.compress(tarred({"a/calls.csv": TEXT.encode(), "a/._calls.csv": b"x"})),
    "zip with clutter": zipped(
        {"a/calls.csv": TEXT, "__MACOSX/._calls.csv": "x", "read me.txt": "Hello", "a.pdf": "%PDF"}
    ),
    "zip of two months": zipped(
        {
            "a.csv": as_csv(ROWS[:30]),
            "b.csv.gz": gzip.compress(as_csv(ROWS[:1] + ROWS[30:]).encode()),
        }
    ),
}


@pytest.mark.parametrize("way", SAVED)
def test_text_file(tmp_path, way):
    content = SAVED[way]
    (tmp_path / "calls").write_bytes(content.encode() if isinstance(content, str) else content)
    assert_reads_right(tmp_path / "calls")


@pytest.mark.parametrize(
    ("encoding", "layout"),
    [
        ("cp1251", "Время вызова={call} | Долгота={lon} | Широта={lat} | Повод=Пожар в доме"),
        ("cp932", "覚知日時={call} | 経度={lon} | 緯度={lat} | 種別=救急車の要請"),
        ("gb18030", "接警时间={call} | 经度={lon} | 纬度={lat} | 类型=交通事故"),
        ("cp1250", "Zgłoszenie={call} | Długość={lon} | Szerokość={lat} | Rodzaj=Pożar śmieci"),
    ],
)
def test_code_pages_of_other_languages(tmp_path, encoding, layout):
    rows = table_of(layout, CALLS)
    reading = read_incidents(write_csv(tmp_path / "calls.csv", rows, encoding))
    assert reading.columns == tuple(rows[0])


@pytest.mark.parametrize(
    "way", ["line break in a cell", "empty rows", "some rows short", "quote never closed"]
)
def test_the_edges_of_blocks_lose_no_row(tmp_path, monkeypatch, way):
    monkeypatch.setattr(blocks, "BLOCK_CHARACTERS", 333)
    (tmp_path / "calls.csv").write_bytes(SAVED[way].encode())
    assert_reads_right(tmp_path / "calls.csv")


def test_a_large_file_is_skimmed_throughout_since_early_rows_may_lack_a_column(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(blocks, "BLOCK_CHARACTERS", 333)
    monkeypatch.setattr(blocks, "_SKIM_FROM_BYTES", 0)
    rows = [ROWS[0], *([*row[:3], "", ""] for row in ROWS[1:61]), *ROWS[61:]]
    reading = read_incidents(write_csv(tmp_path / "calls.csv", rows))
    assert_same_calls(reading.incidents, CALLS[60:])
    assert reading.set_aside["Row"].tolist() == list(range(2, 62))


def test_what_is_left_out_of_an_archive_is_named(tmp_path):
    (tmp_path / "calls.zip").write_bytes(zipped({"may.csv": TEXT, "june.csv": ""}))
    assert says(assert_reads_right(tmp_path / "calls.zip").notes, "june.csv is empty")


def test_a_workbook_with_notes_and_a_sheet_a_month(tmp_path):
    with pd.ExcelWriter(tmp_path / "calls.xlsx", engine="openpyxl") as book:
        pd.DataFrame({"Hinweis": ["Synthetisch"]}).to_excel(book, sheet_name="Notes")
        TYPED[:30].to_excel(book, sheet_name="A", startrow=2, startcol=1, index=False)
        TYPED[30:].to_excel(book, sheet_name="B", index=False)
    assert says(assert_reads_right(tmp_path / "calls.xlsx").notes, "sheet Notes is not read")


def test_a_workbook_with_cells_for_the_date_and_the_time(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Date", "Time", "Priority", "Lat", "Lon"])
    for when, *rest in TYPED.itertuples(index=False):
        book.active.append([when.date(), when.time(), *rest])
    book.save(tmp_path / "calls.xlsx")
    assert_reads_right(tmp_path / "calls.xlsx")


def test_an_old_workbook(tmp_path):
    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD.MM.YYYY hh:mm")
    sheet = book.add_sheet("Calls")
    for row, cells in enumerate([TYPED.columns, *TYPED.astype(object).to_numpy()]):
        for place, cell in enumerate(cells):
            sheet.write(row, place, cell, *[dated] * (place == 0))
    book.save(tmp_path / "calls.xls")
    assert_reads_right(tmp_path / "calls.xls")


@pytest.mark.parametrize("zone", [None, "Europe/Berlin", "UTC"])
def test_parquet(tmp_path, zone):
    times = TYPED["Eingang"].dt.tz_localize(zone and "Europe/Berlin")
    table = TYPED.assign(Eingang=times.dt.tz_convert(zone) if zone else times)
    table.astype({"Priorität": "category"}).to_parquet(tmp_path / "calls.parquet")
    assert_reads_right(tmp_path / "calls.parquet")


def test_geoparquet(tmp_path):
    points = geopandas.points_from_xy(TYPED["Länge"], TYPED["Breite"], crs=4326)
    table = geopandas.GeoDataFrame(TYPED[["Eingang", "Priorität"]], geometry=points)
    table.to_parquet(tmp_path / "calls.parquet")
    assert_reads_right(tmp_path / "calls.parquet")


def test_files_with_different_columns_are_read_together_with_progress(tmp_path):
    other = table_of(
        "Point=POINT ({lon} {lat}) | Priority={level} | Epoch={call_epoch}", CALLS[40:]
    )
    files = [write_csv(tmp_path / "b.csv", other), write_csv(tmp_path / "a.csv", ROWS[:41])]
    shares = []
    reading = read_incidents(files, progress=lambda share, _: shares.append(round(share, 9)))
    assert_same_calls(reading.incidents, CALLS)
    assert_same_calls(read_incidents(files, reading.mapping).incidents, CALLS)
    assert (shares == sorted(shares), shares[0], shares[-1]) == (True, 0, 1)


def test_an_address_of_several_lines_in_a_narrow_table(tmp_path):
    rows = table_of("Time={call} | Location=Markt 3\nHamburg, DE\n({lat}, {lon})", CALLS)
    assert_same_calls(read_incidents(write_csv(tmp_path / "calls.csv", rows)).incidents, CALLS)


def test_a_file_without_a_header_loses_no_row(tmp_path):
    assert_same_calls(read_incidents(write_csv(tmp_path / "calls.csv", ROWS[1:])).incidents, CALLS)


def test_a_row_whose_cells_have_shifted_is_set_aside(tmp_path):
    (tmp_path / "calls.csv").write_bytes(TEXT.replace("Süd", "Süd, Hof", 1).encode())
    set_aside = read_incidents(tmp_path / "calls.csv").set_aside
    assert set_aside[["Row", "Reason"]].to_numpy().tolist() == [[2, "More cells than columns"]]


def test_any_table_is_read_as_text_with_its_row_numbers(tmp_path):
    (tmp_path / "stations.csv").write_bytes("Wachen\n\nName;Nr;Nr\n Süd ;007;1\n".encode())
    table = read_table(tmp_path / "stations.csv")
    assert table.to_dict("index") == {4: {"Name": "Süd", "Nr": "007", "Nr (3)": "1"}}


@pytest.mark.parametrize(
    "texts",
    [
        ["1234.5", "-2"],
        ["1,234.5", "−2"],
        ["1.234,5", "(2)"],
        ["1\u00a0234,5", "2-"],
        ["1'234.5", "-2e0"],
    ],
)
def test_spellings_of_numbers(texts):
    np.testing.assert_equal(parse_numbers([*texts, "inf", "n/a"]), [1234.5, -2, np.nan, np.nan])

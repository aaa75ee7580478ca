"""The same calls as web pages, rarer workbooks, JSON and GIS files."""

import json
import struct

import geopandas
import pytest

from hexbeat.reading import ColumnMapping, SettingNeeded, read_incidents, read_table
from tests.hexbeat.reading.synthetic import assert_same_calls, says
from tests.hexbeat.reading.test_saved_again import (
    CALLS,
    ROWS,
    TEXT,
    TYPED,
    assert_reads_right,
    zipped,
)

RECORDS = [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]
POINTS = geopandas.GeoDataFrame(
    {"Eingang": TYPED["Eingang"].astype(str), "Prio": TYPED["Priorität"]},
    geometry=geopandas.points_from_xy(TYPED["Länge"], TYPED["Breite"], crs=4326),
)


def marked_up(row, cell):
    return "".join(row.format("".join(map(cell.format, cells))) for cells in ROWS)


def xlsb():
    """The fewest records that make a binary workbook with one sheet of text."""

    def record(kind, body=b""):
        def number(n):
            return bytes([n] if n < 128 else [n & 127 | 128, n >> 7])

        return number(kind) + number(len(body)) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    cells = b"".join(
        record(0, struct.pack("<I", number) + bytes(13))
        + b"".join(record(6, struct.pack("<II", at, 0) + text(v)) for at, v in enumerate(row))
        for number, row in enumerate(ROWS)
    )
    size = record(148, struct.pack("<4I", 0, len(ROWS) - 1, 0, len(ROWS[0]) - 1))
    listed = record(156, struct.pack("<II", 0, 1) + text("r1") + text("Calls"))
    link = '<Relationships><Relationship Id="r1" Type="{}" Target="{}"/></Relationships>'
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    return zipped(
        {
            "_rels/.rels": link.format(kind + "officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": record(143) + listed + record(144) + record(157) + record(132),
            "xl/_rels/workbook.bin.rels": link.format(kind + "worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": record(129) + size + record(145) + cells + record(146),
        }
    )


ODS_CELL = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
SAVED = {
    "HTML as xls": TYPED.to_html().encode("cp1252"),
    "HTML in a layout table, without end tags": "<html><table><tr><td><h1>Mai</h1><tr><td><table>"
    "<tr><td colspan=5>Einsätze" + marked_up("<tr>{}", "<td>&nbsp;<b>{}</b>") + "</table></table>",
    "Excel 2003 XML": '<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?>'
    '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet><Table>'
    + marked_up("<Row>{}</Row>", "<Cell><Data>{}</Data></Cell>")
    + "</Table></Worksheet></Workbook>",
    "xlsb": xlsb(),
    "ods": zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": '<office:document-content><table:table table:name="Calls">'
            + marked_up("<table:table-row>{}</table:table-row>", ODS_CELL)
            + "</table:table></office:document-content>",
        }
    ),
    "JSON": json.dumps(RECORDS),
    "JSON Lines": "\n".join(map(json.dumps, RECORDS)),
    "JSON of a portal": json.dumps({"result": {"fields": [{"id": "Ort"}], "records": RECORDS}}),
    "JSON of ArcGIS": json.dumps(
        {
            "features": [
                {
                    "attributes": {"Received": call["call_epoch"] * 1000, "Prio": call["level"]},
                    "geometry": {"x": call["lon"], "y": call["lat"]},
                }
                for call in CALLS
            ]
        }
    ),
    "JSON with points": "\n".join(
        json.dumps({"fields": each["properties"], "geometry": each["geometry"]})
        for each in POINTS.iterfeatures()
    ),
    "GeoJSON with sorted keys": json.dumps(json.loads(POINTS.to_json()), sort_keys=True),
    "one table in two formats": zipped({"calls.csv": TEXT, "calls.geojson": POINTS.to_json()}),
}


@pytest.mark.parametrize("way", SAVED)
def test_format(tmp_path, way):
    content = SAVED[way]
    (tmp_path / "calls.xls").write_bytes(content.encode() if isinstance(content, str) else content)
    assert_reads_right(tmp_path / "calls.xls")


@pytest.mark.parametrize(
    "page",
    [
        "<table><tr><th>A<th>B<th>C<tr><td rowspan=2>x<td colspan=2>1<tr><td>2<td>3</table>",
        '<Workbook xmlns:s="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet><Table>'
        "<Row><Cell><Data>A</Data></Cell><Cell><Data>B</Data></Cell><Cell><Data>C</Data></Cell></Row>"
        '<Row><Cell><Data>x</Data></Cell><Cell s:MergeAcross="1"><Data>1</Data></Cell></Row>'
        '<Row><Cell s:Index="3"><Data>3</Data></Cell></Row></Table></Worksheet></Workbook>',
    ],
)
def test_merged_and_skipped_cells_shift_no_column(tmp_path, page):
    (tmp_path / "table.xls").write_text(page, encoding="utf-8")
    assert read_table(tmp_path / "table.xls", has_header=True)["C"].tolist() == ["", "3"]


@pytest.mark.parametrize(
    ("name", "crs"), [("a.geojson", 4326), ("a.gpkg", 25832), ("a.shp.zip", 3857), ("a.kml", 4326)]
)
def test_points_of_a_gis_file(tmp_path, name, crs):
    driver = {"a.shp.zip": "ESRI Shapefile", "a.kml": "KML"}.get(name)
    POINTS.to_crs(crs).to_file(tmp_path / name, driver=driver)
    assert not says(assert_reads_right(tmp_path / name).notes, "Left out")


def test_a_gis_file_without_its_system_asks_for_it(tmp_path):
    plots = POINTS.to_crs(25832).assign(geometry=lambda table: table.buffer(5))
    plots.to_file(tmp_path / "a.shp")
    (tmp_path / "a.prj").unlink()
    with pytest.raises(SettingNeeded, match="CRS"):
        read_incidents(tmp_path / "a.shp")
    reading = read_incidents(tmp_path / "a.shp", ColumnMapping(crs="EPSG:25832"))
    assert_same_calls(reading.incidents, CALLS)
    assert says(reading.notes, "placed at their centres")

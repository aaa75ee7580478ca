"""Small synthetic files that would take far more memory or time than their size suggests."""

import json
import zipfile

import xlwt

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def _workbook(path, rows, texts=""):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        sheets = '<sheets><sheet name="a" sheetId="1" r:id="r1"/></sheets>'
        book.writestr(
            "xl/workbook.xml",
            f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}">{sheets}</workbook>',
        )
        link = f'<Relationship Id="r1" Type="{_RELATIONS}/worksheet" Target="worksheets/1.xml"/>'
        book.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{link}</Relationships>")
        book.writestr("xl/sharedStrings.xml", f'<sst xmlns="{_MAIN}">{texts}</sst>')
        with book.open("xl/worksheets/1.xml", "w", force_zip64=True) as sheet:
            for part in (f'<worksheet xmlns="{_MAIN}"><sheetData>', *rows):
                sheet.write(part.encode())
            sheet.write(b"</sheetData></worksheet>")


def tightly_packed(path, megabytes=40):
    row = "<row>" + "<c><v>1</v></c>" * 100 + "</row>"
    _workbook(path, [row * 660] * megabytes)


def one_huge_text(path):
    cells = (f'<row r="{n}"><c r="A{n}" t="s"><v>1</v></c></row>' for n in range(1, 20_000))
    text = " ".join(map(str, range(100_000)))
    _workbook(path, ["".join(cells)], f"<si><t>a</t></si><si><t>{text}</t></si>")


def one_long_text_as_xls(path, rows=3000):
    book, text = xlwt.Workbook(), "€" * 30_000
    sheet = book.add_sheet("a")
    for cell in range(20 * rows):
        sheet.write(*divmod(cell, 20), text)
    book.save(path)


def wide_and_long(path):
    cell = "<c><v>1</v></c>"
    _workbook(path, [f"<row>{cell * 16_000}</row>", f"<row>{cell}</row>" * 20_000])


def _open_document(path, rows, columns, text):
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml",
            f"<office:document-content {names}><office:body><office:spreadsheet>"
            f'<table:table table:name="a"><table:table-row table:number-rows-repeated="{rows}">'
            f'<table:table-cell table:number-columns-repeated="{columns}" '
            f'office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
            "</table:table-row></table:table>"
            "</office:spreadsheet></office:body></office:document-content>",
        )


def _collection(path, records):
    point = '"geometry": {"type": "Point", "coordinates": [10, 50]}'
    features = ",".join(f'{{"type": "Feature", {point}, "properties": {r}}}' for r in records)
    path.write_text(f'{{"type": "FeatureCollection", "features": [{features}]}}')


def different_keys(path, features=3000):
    _collection(path, [f'{{"k{n}": 1}}' for n in range(features)])


def _placemarks(path, depth, copies=1):
    opening = "<Placemark><Point><coordinates>10,50</coordinates></Point>"
    path.write_text(f"<kml>{(opening * depth + '</Placemark>' * depth) * copies}</kml>")


HOSTILE = {
    "packed.xlsx": tightly_packed,
    "one_text.xlsx": one_huge_text,
    "unplaced.xlsx": wide_and_long,
    "repeated.ods": lambda path: _open_document(path, 90_000, 1000, "x"),
    "repeated_less.ods": lambda path: _open_document(path, 40_000, 1000, "x"),
    "spaces.ods": lambda path: _open_document(path, 2, 2, '<text:s text:c="2000000000"/>'),
    "deep.geojson": lambda path: _collection(path, [f'{{"]]": {"[" * 900}{"]" * 900}}}']),
    "keys.geojson": different_keys,
    "keys.json": lambda path: path.write_text(json.dumps([{f"k{n}": 1} for n in range(5000)])),
    "deep.kml": lambda path: _placemarks(path, 20_000),
    "nested.kml": lambda path: _placemarks(path, 50, 100),
}

import json
import sqlite3
import zipfile
from contextlib import closing

import geopandas
import pandas as pd
import pytest
import shapely

from districting import InputError
from hexbeat.reading import SettingNeeded
from hexbeat.reading.geodata.names import DISTRICT, STATION, name_column, pair_names
from hexbeat.reading.geodata.places import read_boundary, read_districts, read_stations
from tests.geography import box, degrees, point, told, write_geojson

NAMES = ("Wache Süd", "<b>x</b>")
POINTS = [point(0, 0), point(1000, 500)]
AREAS = [box(0, 0, 1000, 1000).difference(box(200, 200, 400, 400)), box(1000, 0, 2000, 1000)]
FORMS = ["geojson", "projected.geojson", "gpkg", "shp", "zip", "kml", "kmz"]


def save(tmp_path, shapes, form, leave_out=""):
    frame = geopandas.GeoDataFrame({"OBJECTID": [1, 2], "Name": NAMES}, geometry=shapes, crs=4326)
    frame = frame if form in ("geojson", "kml", "kmz") else frame.to_crs(25832)
    path, driver = tmp_path / f"layer.{form}", "KML" if form.startswith("km") else None
    if form not in ("zip", "kmz"):
        frame.to_file(path, driver=driver)
        return path
    (tmp_path / "in").mkdir()
    frame.to_file(tmp_path / "in" / ("doc.kml" if form == "kmz" else "layer.shp"), driver=driver)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("about.json", '{"publisher": "Example"}')
        archive.writestr("about.xml", "<metadata>Also offered as kml & as CSV</metadata>")
        for file in (tmp_path / "in").iterdir():
            if file.suffix != leave_out:
                archive.write(file, f"folder/{file.name}")
    return path


@pytest.mark.parametrize("form", FORMS)
def test_stations_in_every_format(tmp_path, form):
    stations = read_stations(save(tmp_path, POINTS, form))
    assert stations.names == NAMES
    assert stations.points == pytest.approx(degrees((0, 0), (1000, 500)), abs=1e-7)


@pytest.mark.parametrize("form", FORMS)
def test_districts_and_boundary_in_every_format(tmp_path, form):
    path = save(tmp_path, AREAS, form)
    districts = read_districts(path)
    assert districts.names == NAMES
    assert shapely.hausdorff_distance(districts.shapes, AREAS).max() < 1e-7
    assert read_boundary(path).area.area == pytest.approx(shapely.area(AREAS).sum(), rel=1e-4)


def test_stations_from_a_spreadsheets_csv(tmp_path):
    path = tmp_path / "stations.csv"
    text = "Nr;Wache;Breite;Länge\n1;Süd;50,01;10,02\n2;Nord;;\n3;Ost;50,03;10,04\n"
    path.write_bytes(text.encode("cp1252"))
    stations = read_stations(path)
    assert stations.names == ("Süd", "Ost")
    assert stations.points.tolist() == [[10.02, 50.01], [10.04, 50.03]]
    assert told(stations.notes, "Left out", "1 row")


def test_districts_from_wkt_in_a_csv_with_parts_on_several_rows(tmp_path):
    path = tmp_path / "beats.csv"
    shapes = [*AREAS, box(5000, 0, 6000, 1000)]
    pd.DataFrame({"the_geom": shapely.to_wkt(shapes), "BEAT": [7, 8, 7]}).to_csv(path, index=False)
    districts = read_districts(path)
    assert districts.names == ("District 7", "District 8")
    assert len(districts.shapes[0].geoms) == 2


def test_a_boundary_may_be_a_closed_line_or_cross_itself(tmp_path):
    ring = write_geojson(tmp_path / "ring.geojson", [AREAS[1].exterior])
    assert read_boundary(ring).area.equals(AREAS[1])
    bow = shapely.Polygon(degrees((0, 0), (1000, 1000), (1000, 0), (0, 1000)))
    area = read_boundary(write_geojson(tmp_path / "bow.geojson", [bow, None])).area
    assert area.area == pytest.approx(AREAS[1].area / 2, rel=1e-3)


def test_the_fitting_layer_of_a_geopackage_is_read(tmp_path):
    path = tmp_path / "all.gpkg"
    for name, shapes in ("hydrants", POINTS * 3), ("stations", POINTS), ("areas", AREAS):
        geopandas.GeoDataFrame(geometry=shapes, crs=4326).to_file(path, layer=name)
    stations = read_stations(path)
    assert stations.names == ("Station 1", "Station 2")
    assert told(stations.notes, "layers", "stations")


def test_a_shapefile_without_its_prj_asks_for_the_crs(tmp_path):
    path = save(tmp_path, POINTS, "zip", leave_out=".prj")
    with pytest.raises(SettingNeeded, match="EPSG"):
        read_stations(path)
    assert read_stations(path, "EPSG:25832").points[0] == pytest.approx([10, 50])


def test_a_shapefile_without_its_cpg_keeps_its_accents(tmp_path):
    for encoding in "utf-8", "cp1252":
        frame = geopandas.GeoDataFrame({"name": NAMES}, geometry=POINTS, crs=4326)
        frame.to_file(tmp_path / "a.shp", encoding=encoding)
        (tmp_path / "a.cpg").unlink()
        assert read_stations(tmp_path / "a.shp").names == NAMES


@pytest.mark.parametrize("form", ["geojson", "gpkg", "shp", "zip", "kml"])
def test_cut_off_files_are_refused(tmp_path, form):
    path = save(tmp_path, AREAS, form)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(InputError, match="cut off"):
        read_boundary(path)


def test_the_wrong_kind_of_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="holds points, but polygons"):
        read_boundary(save(tmp_path, POINTS, "geojson"))
    with pytest.raises(InputError, match=r"without its \.shx"):
        read_boundary(save(tmp_path, AREAS, "zip", leave_out=".shx"))
    with pytest.raises(InputError, match="only part of a shapefile"):
        read_boundary(tmp_path / "in" / "layer.dbf")
    with pytest.raises(InputError, match="no shapes"):
        read_boundary(write_geojson(tmp_path / "none.geojson", []))


@pytest.mark.parametrize(
    "text",
    [
        '<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{}</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>",
        '{{"type": "gdal_streamed_alg", "command_line": "gdal vector pipeline read {}"}}',
        "<kml><NetworkLink><Link><href>{}</href></Link></NetworkLink></kml>",
        '<!DOCTYPE kml [<!ENTITY other SYSTEM "{}">]><kml>&other;</kml>',
    ],
    ids=["vrt", "pipeline", "link", "entity"],
)
def test_a_file_that_names_another_is_not_followed(tmp_path, text):
    other = write_geojson(tmp_path / "other.geojson", AREAS)
    for suffix in "geojson", "gpkg", "shp", "kml", "vrt":
        path = tmp_path / f"upload.{suffix}"
        path.write_text(text.format(other.as_posix()), "utf-8")
        with pytest.raises(InputError):
            read_boundary(path)


def test_a_linked_crs_is_not_opened(tmp_path):
    (tmp_path / "crs.wkt").write_text(geopandas.GeoSeries(crs=25832).crs.to_wkt(), "utf-8")
    path = save(tmp_path, AREAS, "projected.geojson")
    link = {"type": "link", "properties": {"href": str(tmp_path / "crs.wkt"), "type": "ogcwkt"}}
    path.write_text(json.dumps(json.loads(path.read_bytes()) | {"crs": link}), "utf-8")
    with pytest.raises(SettingNeeded):
        read_boundary(path)
    save(tmp_path, AREAS, "shp")
    (tmp_path / "layer.prj").write_text(f"+proj=utm +zone=32 +nadgrids={path}", "utf-8")
    with pytest.raises(InputError, match="refers to another file"):
        read_boundary(tmp_path / "layer.shp")


def test_views_of_a_geopackage_are_not_run_and_the_file_is_left_alone(tmp_path):
    path = save(tmp_path, AREAS, "gpkg")
    with closing(sqlite3.connect(path)) as database:
        database.executescript(
            "PRAGMA legacy_alter_table = ON; ALTER TABLE layer RENAME TO hidden;"
            "CREATE VIEW layer AS SELECT * FROM hidden;"
        )
    before = path.read_bytes()
    assert len(geopandas.read_file(path, layer="layer")) == 2
    with pytest.raises(InputError, match="no shapes"):
        read_boundary(path)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("subject", "columns", "expected"),
    [
        (STATION, {"facility_id": "69", "address": "ab", "common_name": "cd"}, "common_name"),
        (STATION, {"city_name": "aa", "STN_NO": "12", "OBJECTID": "12"}, "STN_NO"),
        (DISTRICT, {"Shape_Area": "12", "FID": "12", "precinct": "34"}, "precinct"),
        (DISTRICT, {"area": ["1.25", "3.75"], "code": "ab"}, "code"),
        (DISTRICT, {"population": "12"}, None),
    ],
)
def test_the_naming_column_is_found(subject, columns, expected):
    table = pd.DataFrame({name: list(values) for name, values in columns.items()}, dtype="str")
    assert name_column(table, subject) == expected


def test_names_pair_by_number_or_by_their_own_words():
    stations = ["Fire Station #7 - Division 3", "Harbour Station", "Station 12"]
    assert pair_names(stations, ["Harbour district", "District 07", "3"]) == {0: 1, 1: 0}

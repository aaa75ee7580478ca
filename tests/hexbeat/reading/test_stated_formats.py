"""What files state about themselves, and files that ask too much."""

import json
import shutil
import zipfile
from pathlib import Path

import geopandas as gpd
import pytest
import shapely

from districting import InputError
from hexbeat.reading import limits, read_incidents, read_table
from hexbeat.reading.geodata.checking import check_file
from hexbeat.reading.geodata.own_areas import area_layer
from hexbeat.reading.geodata.places import read_districts, read_stations
from hexbeat.reading.geodata.roads import read_roads
from tests.builders import SHARED_DATA, needs_shared_data
from tests.geography import box, degrees, line, point, told, write_geojson
from tests.hexbeat.reading.hostile import HOSTILE, one_long_text_as_xls

FAULTS = SHARED_DATA / "faults"
HALVES = [box(0, 0, 500, 500), box(500, 0, 1000, 500)]


def frame(shapes, **columns):
    return gpd.GeoDataFrame(columns, geometry=shapes, crs=4326)


def assert_halves(path):
    areas = read_districts(path)
    assert areas.names == ("West", "East")
    assert shapely.hausdorff_distance(areas.shapes, HALVES).max() < 1e-6


def zipped(folder, inner=None):
    return Path(shutil.make_archive(str(folder), "zip", folder, inner))


@pytest.mark.parametrize("with_folder", [True, False])
def test_a_file_geodatabase(tmp_path, with_folder):
    (tmp_path / "in").mkdir()
    database, as_esri = tmp_path / "in/city.gdb", {"driver": "OpenFileGDB"}
    frame(HALVES, name=["West", "East"]).to_crs(25832).to_file(
        database, layer="districts", **as_esri
    )
    frame([point(9, 9)], name=["Depot"]).to_file(database, layer="stations", **as_esri)
    path = zipped(tmp_path / "in" if with_folder else database)
    assert_halves(path)
    assert read_stations(path).names == ("Depot",)
    with pytest.raises(InputError, match="Zip it"):
        read_districts(database)


def esri(path, geometries, names, wkid=4326, **more):
    rows = zip(geometries, names, strict=True)
    features = [{"attributes": {"name": name}, "geometry": shape} for shape, name in rows]
    path.write_text(json.dumps({"spatialReference": {"wkid": wkid}, "features": features} | more))
    return path


def test_esri_json_in_its_own_system_with_holes_and_islands(tmp_path):
    rings = [shapely.get_coordinates(s).tolist() for s in frame(HALVES).to_crs(3857).geometry]
    shapes = [{"rings": [ring]} for ring in rings]
    assert_halves(esri(tmp_path / "a.json", shapes, ["West", "East"], 102100))
    parts = [HALVES[0], box(100, 100, 200, 200), box(700, 0, 800, 100)]
    holed = {"rings": [shapely.get_coordinates(part).tolist() for part in parts]}
    (area,) = read_districts(esri(tmp_path / "b.json", [holed], ["West"])).shapes
    assert [area.contains(point(x, y)) for x, y in ((50, 50), (150, 150), (750, 50))] == [1, 0, 1]


def test_geoparquet_states_its_system(tmp_path):
    frame(HALVES, name=["West", "East"]).to_crs(25832).to_parquet(tmp_path / "a.parquet")
    assert_halves(tmp_path / "a.parquet")


def test_an_export_that_was_cut_short_is_pointed_out(tmp_path):
    place = [{"x": 10, "y": 50}]
    assert not told(read_stations(esri(tmp_path / "a.json", place, ["A"])).notes, "missing")
    path = esri(tmp_path / "a.json", place, ["A"], exceededTransferLimit=True)
    assert told(read_stations(path).notes, "missing", "exceededTransferLimit")
    for rows in 65_534, 65_535:
        (tmp_path / "a.csv").write_text("name,n\n" + "a,1\n" * rows)
        notes = read_table(tmp_path / "a.csv").attrs["notes"]
        assert told(notes, "missing", "65,536") == (rows == 65_535)
    assert check_file("stations", path, None, None).warnings
    calls = [
        {"attributes": {"time": f"2024-03-01 10:{n:02}"}, "geometry": {"x": 10.1, "y": 50.1}}
        for n in range(9)
    ]
    path = esri(path, [], [], features=calls, exceededTransferLimit=True)
    assert told(read_incidents(path).warnings, "missing", "row 9")


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_only_the_layer_that_is_meant_needs_a_system(tmp_path):
    path = tmp_path / "two.gpkg"
    sketch = [shapely.box(5000, 5000, 6000, 6000)] * 3
    gpd.GeoDataFrame(geometry=sketch).to_file(path, layer="a_sketch")
    frame(HALVES, name=["West", "East"]).to_file(path, layer="halves")
    assert_halves(path)
    gpd.GeoDataFrame(geometry=sketch).to_file(path, layer="districts")
    with pytest.raises(InputError, match="coordinates in districts"):
        read_districts(path)


def test_undeclared_prefixes_and_further_ordinates_do_not_count(tmp_path):
    rings = [shapely.get_coordinates(half).tolist() for half in HALVES]
    marks = "".join(
        f"<Placemark><name>{name}</name><gx:a/><Polygon><outerBoundaryIs><coordinates>"
        f"{' '.join(f'{x},{y}' for x, y in ring)}</coordinates></outerBoundaryIs></Polygon>"
        "</Placemark>"
        for name, ring in zip(["West", "East"], rings, strict=True)
    )
    (tmp_path / "a.kml").write_text(f'<kml><Document xsi:at="b">{marks}</Document></kml>')
    assert_halves(tmp_path / "a.kml")
    content = json.loads(write_geojson(tmp_path / "a", HALVES, name=["West", "East"]).read_text())
    for feature, ring in zip(content["features"], rings, strict=True):
        feature["geometry"]["coordinates"] = [[[*xy, 0, 12.5] for xy in ring]]
    (tmp_path / "a.geojson").write_text(json.dumps(content))
    assert_halves(tmp_path / "a.geojson")


@pytest.mark.parametrize(
    ("name", "encoding", "cpg", "driver"),
    [
        ("Łódź", "cp1250", None, 0xC8),
        ("Łódź", "cp1250", "ANSI 1250", 0x57),
        ("Łódź", "iso8859-2", "88592", 0),
        ("Łódź", "utf-8", None, 0x57),
        ("Север", "cp866", None, 0x26),
        ("Café", "cp1252", None, 0),
        ("Süd", "utf-8", "UTF-8", 0),
        ("Süd", "cp1252", "UTF-8", 0),
    ],
)
def test_a_shapefiles_code_page(tmp_path, name, encoding, cpg, driver):
    (folder := tmp_path / "d").mkdir()
    frame(HALVES, name=["#" * 12, "East"], note=["xx%", ""]).to_file(folder / "d.shp")
    content = bytearray((folder / "d.dbf").read_bytes())
    content = content.replace(b"#" * 12, name.encode(encoding).ljust(12))
    content = content.replace(b"xx%", b"xx\xc3" if encoding == "utf-8" else b"xxx")
    content[29] = driver
    (folder / "d.dbf").write_bytes(content)
    (folder / "d.cpg").write_text(cpg) if cpg else (folder / "d.cpg").unlink()
    assert read_districts(zipped(folder)).names == (name, "East")


def test_only_the_roads_of_a_regions_many_files_are_read(tmp_path):
    write_geojson(tmp_path / "a", [line((0, 0), (500, 0))])
    with zipfile.ZipFile(tmp_path / "region.zip", "w") as archive:
        archive.write(tmp_path / "a", "roads.geojson")
        archive.writestr("buildings.geojson", '{"type": "FeatureCollection", ')
    assert len(read_roads(tmp_path / "region.zip", degrees(0, 0)).roads) == 1


@pytest.mark.parametrize("name", HOSTILE)
def test_files_that_ask_too_much_are_refused(tmp_path, name):
    HOSTILE[name](tmp_path / name)
    with pytest.raises(InputError, match=r"limit|within placemarks"):
        read_table(tmp_path / name)


def test_a_binary_workbook_is_measured_by_loading_it_apart(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "LARGE_BYTES", 20 << 20)
    one_long_text_as_xls(tmp_path / "a.xls", rows=300)
    with pytest.raises(InputError, match="more memory"):
        read_table(tmp_path / "a.xls")


@pytest.mark.parametrize(
    ("ids", "kept"),
    [
        (["Z7", "Z9"], True),
        ([17, 4], True),
        (["0", "1"], False),
        ([1, 2], False),
        ([5, 8], False),
        (["beats.1", "beats.7"], False),
    ],
)
def test_a_features_own_id_is_a_column_unless_it_tells_nothing(tmp_path, ids, kept):
    content = json.loads(write_geojson(tmp_path / "a", HALVES, OBJECTID=[5, 8]).read_text())
    for feature, own in zip(content["features"], ids, strict=True):
        feature["id"] = own
    (tmp_path / "a").write_text(json.dumps(content))
    table = area_layer(tmp_path / "a").table
    assert list(table.get("id", [])) == list(map(str, ids)) * kept


def test_what_is_left_out_of_a_table_of_stations_is_said(tmp_path):
    (tmp_path / "a.csv").write_text("name,lon,lat,cars\nA,10.1,50.1,2\nB,10.2,50.2,3\nTotal,,,5\n")
    assert told(read_stations(tmp_path / "a.csv").notes, "totals")


@needs_shared_data
def test_the_shared_files_that_were_misread():
    clean = read_incidents([FAULTS / "calls.csv"]).incidents
    for name in "calls.gdb.zip", "geoparquet_2263.parquet", "arcgis_3857.json":
        incidents = read_incidents([FAULTS / name]).incidents
        assert len(incidents) == (2000 if "3857" in name else 600)
        assert incidents.lon.mean() == pytest.approx(clean.lon.mean(), abs=0.002)
        assert incidents.lat.mean() == pytest.approx(clean.lat.mean(), abs=0.002)
    assert told(read_incidents([FAULTS / "arcgis_truncated.json"]).warnings, "missing")
    for name in [
        "districts.gdb.zip",
        "esri_districts.json",
        "two.gpkg",
        "arcgis_xsi.kml",
        "xyzm.geojson",
    ]:
        assert read_districts(FAULTS / name).names == ("West", "East")
    assert read_districts(FAULTS / "ldid_cp1250.zip").names[0] == "Łódź"
    assert read_districts(FAULTS / "utf8_cut.zip").names[0] == "Süd"
    for name in "repeat.ods", "deep900.geojson":
        with pytest.raises(InputError, match="limit"):
            read_incidents([FAULTS / name])

    def roads(name):
        return read_roads(FAULTS / name, None)

    assert (
        roads("lion_mixed.geojson").roads.kmh == roads("lion_mixed_ref.geojson").roads.kmh
    ).all()
    assert (roads("tf_blank.geojson").roads.kmh[:, 1] > 0).tolist() == [False, True, True, True]
    assert len(roads("tiger_edges.geojson").roads) == 181
    assert "OpenStreetMap" in roads("geofabrik-free.shp.zip").credits[0]
    assert roads("osm_tags.geojson").roads.kmh.tolist() == [[100, 0], [50, 0], [15, 15]]
    assert len(roads("overpass_out_geom.osm").roads) == 2
    assert len(roads("josm_deleted.osm").roads) == 1


def test_an_absurd_coordinate_in_esri_json_raises_no_warning(tmp_path, recwarn):
    ring = [[10, 50], [1e308, 50], [-1e308, 51], [11, 1e308], [10, 50]]
    with pytest.raises(InputError):
        read_districts(esri(tmp_path / "a.json", [{"rings": [ring]}], ["West"]))
    assert not recwarn

import bz2
import ctypes
import gzip
import json
from types import SimpleNamespace

import numpy as np
import osmium
import pytest

from districting import InputError
from districting.geography.roads import Kind, Level
from hexbeat.reading.geodata.roads import osm_extract, read_roads, window
from hexbeat.reading.geodata.roads.osm_tags import way_rules
from tests.geography import degrees, line, point, told, write_geojson

HERE = degrees((0, 0), (1000, 1000))
NODES = {1: (0, 0), 2: (500, 0), 3: (1000, 0), 4: (1000, 500), 5: (60_000, 0), 6: (60_500, 0)}
STREET = {"highway": "residential"}
PACKED = ['"oneway"=>"-1","bridge"=>"yes"', '"tracktype"=>"grade1"']


def osm_xml(ways, nodes=NODES, *, ways_first=False, relations=""):
    def tags(pairs):
        return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in pairs.items())

    places = zip(nodes, degrees(*nodes.values()), strict=True)
    parts = [f'<node id="{n}" lon="{lon:.7f}" lat="{lat:.7f}"/>' for n, (lon, lat) in places]
    for number, (refs, pairs) in enumerate(ways, start=1):
        members = "".join(f'<nd ref="{ref}"/>' for ref in refs)
        parts.append(f'<way id="{number}">{members}{tags(pairs)}</way>')
    body = "\n".join(parts[::-1] if ways_first else parts)
    return f'<?xml version="1.0"?>\n<osm version="0.6">{body}{relations}</osm>'.encode()


def read(tmp_path, content, name="town.osm", **options):
    (tmp_path / name).write_bytes(content)
    return read_roads(tmp_path / name, HERE, **options)


def as_pbf(tmp_path, content):
    with osmium.SimpleWriter(tmp_path / "made.pbf") as writer:
        for item in osmium.FileProcessor(osmium.io.FileBuffer(content, "osm")):
            writer.add(item)
    return (tmp_path / "made.pbf").read_bytes()


@pytest.mark.parametrize(
    ("tags", "speeds"),
    [
        ({}, (30, 30)),
        ({"maxspeed": "50"}, (50, 50)),
        ({"maxspeed": "25 mph"}, (40.2336, 40.2336)),
        ({"maxspeed": "AT:urban"}, (50, 50)),
        ({"maxspeed": "DE:zone:20"}, (20, 20)),
        ({"maxspeed": "DE:rural"}, (100, 100)),
        ({"maxspeed": "NL:rural"}, (80, 80)),
        ({"maxspeed": "BE-VLG:rural"}, (70, 70)),
        ({"maxspeed": "GB:zone20"}, (32.18688, 32.18688)),
        ({"maxspeed:type": "RU:urban"}, (60, 60)),
        ({"source:maxspeed": "survey 2019-05-12"}, (30, 30)),
        ({"oneway": "reversible"}, None),
        ({"oneway": "alternating"}, (30, 30)),
        ({"highway": "service", "service": "emergency_access", "access": "no"}, (15, 15)),
        ({"maxspeed": "70;50"}, (50, 50)),
        ({"maxspeed": "signals"}, (30, 30)),
        ({"maxspeed": "0"}, (30, 30)),
        ({"maxspeed": "50", "maxspeed:backward": "20"}, (50, 20)),
        ({"oneway": "yes"}, (30, 0)),
        ({"oneway": "-1"}, (0, 30)),
        ({"oneway": "yes", "oneway:emergency": "no"}, (30, 30)),
        ({"junction": "roundabout"}, (30, 0)),
        ({"highway": "motorway", "maxspeed": "none"}, (130, 0)),
        ({"highway": "motorway", "oneway": "no"}, (100, 100)),
        ({"access": "no"}, None),
        ({"access": "no", "emergency": "yes"}, (30, 30)),
        ({"access": "no", "motor_vehicle": "yes"}, (30, 30)),
        ({"access": "private"}, (15, 15)),
        ({"highway": "footway"}, None),
        ({"highway": "construction"}, None),
        ({"highway": "pedestrian", "emergency": "yes"}, (10, 10)),
        ({"highway": "track"}, None),
        ({"highway": "", "route": "ferry"}, None),
        ({"highway": "", "route": "ferry", "motorcar": "yes"}, (10, 10)),
    ],
)
def test_tags_give_speeds_in_every_format(tmp_path, tags, speeds):
    tags = STREET | tags
    rules = way_rules(tags)
    assert (rules and rules[:2]) == pytest.approx(speeds)
    columns = {key: [STREET.get(key), tags[key]] for key in tags}
    lines = [line((0, 0), (500, 0)), line((500, 0), (1000, 0))]
    road_map = read_roads(write_geojson(tmp_path / "a.geojson", lines, **columns), HERE)
    assert road_map.roads.kmh[1:].ravel() == pytest.approx(speeds or ())
    assert "OpenStreetMap" in road_map.credits[0]


@pytest.mark.parametrize(
    "columns",
    [
        {"fclass": ["primary", "track_grade1"], "oneway": ["T", "B"], "bridge": ["T", "F"]},
        {"highway": ["primary", "track"], "other_tags": PACKED},
        {"osm_id": [1, 2], "type": ["primary", "track"], "other_tags": PACKED},
    ],
    ids=["Geofabrik", "GDAL", "by its id"],
)
def test_each_converters_columns(tmp_path, columns):
    lines = [line((0, 0), (500, 0)), line((500, 0), (1000, 0))]
    roads = read_roads(write_geojson(tmp_path / "a.geojson", lines, **columns), HERE).roads
    assert roads.kmh.tolist() == [[0, 50], [10, 10]]
    assert roads.level.tolist() == [Level.BRIDGE, Level.GROUND]


def test_ways_that_carry_their_places_as_xml_and_as_json(tmp_path):
    places = [{"lon": lon, "lat": lat} for lon, lat in degrees((0, 0), (500, 0)).round(7).tolist()]
    tags = {"highway": "primary", "oneway": "yes", "name": "High St"}
    nodes = "".join(
        f'<nd ref="{n}" lon="{p["lon"]}" lat="{p["lat"]}"/>' for n, p in enumerate(places)
    )
    written = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
    way = {"type": "way", "id": 1, "tags": tags}
    apart = [{"type": "node", "id": n} | place for n, place in enumerate(places)]
    for content in (
        f'<osm version="0.6"><way id="1">{nodes}{written}</way></osm>',
        json.dumps({"elements": [way | {"geometry": places}]}),
        json.dumps({"elements": [way | {"nodes": [0, 1]}, *apart]}),
    ):
        road_map = read(tmp_path, content.encode(), "export")
        assert road_map.roads.metres == pytest.approx([500], abs=0.1)
        assert road_map.roads.kmh.tolist() == [[50, 0]]
        assert road_map.roads.street_names == ("High Street",)
        assert "OpenStreetMap" in road_map.credits[0]


@pytest.mark.parametrize("mark", [b"action='delete'", b'visible="false"'])
def test_a_deleted_way_is_not_driven(tmp_path, mark):
    content = osm_xml([([1, 2], STREET), ([2, 3], STREET)])
    assert len(read(tmp_path, content.replace(b'<way id="2"', b'<way id="2" ' + mark)).roads) == 1


@pytest.mark.parametrize("has_short_names", [True, False])
def test_on_windows_osmium_gets_no_path_with_other_letters(tmp_path, monkeypatch, has_short_names):
    """Windows is only imitated here."""
    pbf, opened, real = as_pbf(tmp_path, osm_xml([([1, 2, 3], STREET)])), [], osm_extract._opened

    def short_name(name, buffer, size):
        buffer.value = str(tmp_path / "made.pbf") if has_short_names else name

    def noting(*arguments):
        opened.append(real(*arguments))
        return opened[-1]

    windows = SimpleNamespace(kernel32=SimpleNamespace(GetShortPathNameW=short_name))
    monkeypatch.setattr(ctypes, "windll", windows, raising=False)
    monkeypatch.setattr(osm_extract, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(osm_extract, "_opened", noting)
    assert len(read(tmp_path, pbf, "Łódź.pbf").roads) == 2
    assert isinstance(opened[0], osmium.io.FileBuffer) != has_short_names


@pytest.mark.parametrize("name", ["a.osm", "a.osm.gz", "a.osm.bz2", "a.osm.pbf", "map"])
def test_every_packing_gives_the_same_clipped_roads(tmp_path, name):
    bridge = {"highway": "primary", "bridge": "yes", "oneway": "yes"}
    content = osm_xml([([1, 2, 3], STREET), ([3, 4], bridge), ([5, 6], STREET), ([1, 4], {})])
    packers = {"gz": gzip.compress, "bz2": bz2.compress, "pbf": lambda xml: as_pbf(tmp_path, xml)}
    roads = read(tmp_path, packers.get(name.split(".")[-1], bytes)(content), name).roads
    assert roads.metres == pytest.approx([500] * 3, abs=0.1)
    assert roads.kmh.tolist() == [[30, 30], [30, 30], [50, 0]]
    assert (roads.kind[2], roads.level[2]) == (Kind.MAIN, Level.BRIDGE)


def test_a_missing_node_breaks_its_road_instead_of_bridging_the_gap(tmp_path):
    road_map = read(tmp_path, osm_xml([([98, 1, 2, 99, 3, 4], STREET)]))
    assert road_map.roads.metres == pytest.approx([500, 500], abs=0.1)
    assert np.isfinite(road_map.roads.points).all()
    assert told(road_map.notes, "nodes", "1 road")


def test_ways_before_nodes_and_negative_ids_are_read(tmp_path):
    nodes = {7: (0, 0), -1: (300, 0), 3: (300, 400)}
    roads = read(tmp_path, osm_xml([([7, -1, 3], STREET)], nodes, ways_first=True)).roads
    assert roads.metres == pytest.approx([300, 400], abs=0.1)


def test_water_is_assembled_from_the_ways_of_a_relation(tmp_path):
    members = '<member type="way" ref="2" role="outer"/><member type="way" ref="3" role="outer"/>'
    lake = f'<relation id="1">{members}<tag k="natural" v="water"/></relation>'
    ways = [([1, 2], STREET), ([2, 3, 4], {}), ([4, 2], {})]
    water = read(tmp_path, osm_xml(ways, relations=lake)).water
    assert water.contains(point(900, 100))
    assert not water.contains(point(600, 400))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (osm_xml([([1, 2], STREET)])[:-30], "cut off"),
        (gzip.compress(osm_xml([([1, 2], STREET)]))[:-30], "cut off"),
        (osm_xml([([5, 6], STREET)]), "another place"),
        (osm_xml([([1, 2], {"highway": "footway"})]), "no road that can be driven"),
        (osm_xml([([1, 2], STREET)], relations="<remark>runtime error: x</remark>"), "incomplete"),
        (b"%PDF-1.7", "not a geographic file"),
        (b"lon,lat\n10.001,50.001\n10.002,50.003\n", "holds points, but lines"),
    ],
    ids=range(8),
)
def test_bad_files_are_refused_with_their_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_a_cut_off_pbf_is_refused(tmp_path):
    with pytest.raises(InputError, match="cut off"):
        read(tmp_path, as_pbf(tmp_path, osm_xml([([1, 2], STREET)]))[:-9], "a.pbf")


def test_the_limit_on_segments(tmp_path, monkeypatch):
    monkeypatch.setattr(window, "MAX_SEGMENTS", 2)
    with pytest.raises(InputError, match="limit of 2 road segments"):
        read(tmp_path, osm_xml([([1, 2, 3, 4], STREET)]))


def test_cancelling_is_not_taken_for_damage(tmp_path):
    def cancel(share, step):
        if share > 0:
            raise RuntimeError("stopped")

    with pytest.raises(RuntimeError, match="stopped"):
        read(tmp_path, osm_xml([([1, 2], STREET)]), progress=cancel)

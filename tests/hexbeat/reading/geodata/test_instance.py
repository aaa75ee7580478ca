import geopandas
import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist

from districting import InputError
from hexbeat.reading.geodata import read_instance
from tests.builders import SHARED_DATA, hex_region, needs_shared_data
from tests.geography import assert_sound, links, told

REGION = hex_region(4, 5)
HEADER = "incidentid,priority,cars,length,backlog,location,epoch\n"


@pytest.fixture
def folder(tmp_path):
    np.savetxt(tmp_path / "drivingtimes_20.csv", REGION.drive, delimiter="\t")
    np.savetxt(tmp_path / "airdistances_20.csv", REGION.distance, delimiter="\t")
    (tmp_path / "incidents_20.csv").write_text(f"{HEADER}1,2,1,30,5,20,900\n2,1,3,9.5,0,1,60\n")
    return tmp_path


def save_grid(folder, column="id", crs=4326, scale=1):
    shapes = shapely.transform(REGION.shapes, lambda xy: xy * scale)
    grid = geopandas.GeoDataFrame({column: range(1, 21)}, geometry=shapes, crs=crs)
    grid[::-1].to_file(folder / "grid_20.shp")


def test_the_required_files_make_a_region(folder):
    data = read_instance(folder)
    region = data.region
    assert_sound(data)
    assert links(region) == links(REGION)
    assert (region.incident_cells.tolist(), region.incidents.vehicles.tolist()) == ([0, 19], [3, 1])
    assert not region.georeferenced
    drawn = cdist(region.centres, region.centres)
    assert drawn / drawn.max() == pytest.approx(REGION.distance / REGION.distance.max(), abs=1e-3)


def test_optional_files(folder):
    save_grid(folder)
    (folder / "current_departments_20.csv").write_text("18\n2\n")
    np.savetxt(folder / "potential_locations_20.csv", np.arange(20) < 10)
    np.savetxt(folder / "capacity_20.csv", [[3, 4]] * 168)
    np.savetxt(folder / "traffic_flow_20.csv", [[1.5, 0.1]] * 168)
    data = read_instance(folder)
    assert_sound(data)
    assert data.region.centres == pytest.approx(REGION.centres, abs=1e-7)
    assert (data.region.station_cells.tolist(), data.region.sites.sum()) == ([17, 1], 10)
    assert data.staffing[0].tolist() == [3, 4]
    assert data.traffic[0] == pytest.approx([1.5, 0.15])


def test_a_projected_grid_without_its_prj_is_only_a_sketch(folder):
    save_grid(folder, crs=25832, scale=100_000)
    (folder / "grid_20.prj").unlink()
    assert told(read_instance(folder).notes, "place on Earth is unknown")


def test_a_grid_needs_its_ids_and_whole_files(folder):
    save_grid(folder, column="number")
    with pytest.raises(InputError, match="each cell from 1 to 20"):
        read_instance(folder)
    (folder / "grid_20.shx").write_bytes(b"\0" * 40)
    with pytest.raises(InputError, match="damaged"):
        read_instance(folder)


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("incidents", f"{HEADER}1,2,1,30,5,21,900\n", "Row 2 .* from 1 to 20"),
        ("incidents", f"{HEADER}1,2,1,30,5,2,900\n1,2,1,30,5,2,9,9,9\n", "more cells|Row"),
        ("incidents", "priority,cars\n1,1\n", "no column 'epoch'"),
        ("drivingtimes", "1\t2\n3\n", "equally many"),
        ("drivingtimes", "1e308\n", "from 0 to"),
        ("airdistances", "0\t1\n1\t0\n", "needs 20 of each"),
        ("current_departments", "3\n3\n", "only once"),
    ],
)
def test_faults_are_named(folder, file, text, message):
    (folder / f"{file}_20.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_instance(folder)


@needs_shared_data
def test_hamburg():
    region = read_instance(SHARED_DATA / "hamburg" / "0510").region
    assert (len(region), len(region.incidents), region.georeferenced) == (510, 50_000, True)
    assert region.centres.mean(axis=0) == pytest.approx([10.0, 53.6], abs=0.2)

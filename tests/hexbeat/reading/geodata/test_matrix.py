import numpy as np
import pandas as pd
import pytest

from districting import InputError
from hexbeat.building import build_study_data
from tests.geography import PLANE, assert_sound, build, incidents_at, links, scatter, told

TOWN = scatter(0, 0, 2500, 1500)


@pytest.fixture(scope="module")
def times():
    """Minutes between the town's cells, uneven and longer one way than the other."""
    region = build(TOWN).region
    drive = region.drive * np.random.default_rng(0).uniform(1, 1.3, region.drive.shape)
    return pd.DataFrame(drive.round(2), region.cell_ids, region.cell_ids)


def trips_of(times):
    return times.stack().rename_axis(["from", "to"]).rename("minutes").reset_index()


def study(path, **settings):
    return build_study_data(incidents_at(TOWN), matrix=path, **settings)


WRITERS = {
    "square": lambda times, path: times.iloc[::-1].to_csv(path),
    "decimal commas": lambda times, path: times.to_csv(path, sep=";", decimal=","),
    "no ids": lambda times, path: times.to_csv(path, sep="\t", header=False, index=False),
    "trips": lambda times, path: trips_of(times).to_csv(path, index=False),
    "bare trips": lambda times, path: trips_of(times).to_csv(path, index=False, header=False),
    "seconds": lambda times, path: (
        trips_of(times * 60)
        .rename(columns={"minutes": "duration_s"})
        .assign(distance=1)[["to", "from", "duration_s", "distance"]]
        .to_csv(path, index=False)
    ),
}


@pytest.mark.parametrize("layout", WRITERS)
def test_every_layout_gives_the_planners_times(times, tmp_path, layout):
    WRITERS[layout](times, tmp_path / "times.csv")
    data = study(tmp_path / "times.csv", resolution=9 if layout == "no ids" else None)
    assert_sound(data)
    assert data.region.drive_source == "matrix"
    assert data.region.drive == pytest.approx(times.to_numpy())


def test_missing_trips_and_cells_are_filled_and_told(times, tmp_path):
    trips = trips_of(times.iloc[1:, 1:])
    trips[trips["minutes"] < 2].to_csv(tmp_path / "times.csv", index=False)
    data = study(tmp_path / "times.csv")
    assert data.region.drive == pytest.approx(times.to_numpy(), abs=2)
    assert told(data.notes, "through other cells")
    assert told(data.notes, "nearest cell", "1 cell")


def test_a_long_drive_between_touching_cells_is_a_barrier(times, tmp_path):
    east = PLANE.metres(build(TOWN).region.centres)[:, 0] > 1200
    (times + 15 * (east[:, None] != east)).to_csv(tmp_path / "times.csv")
    data = study(tmp_path / "times.csv")
    assert_sound(data)
    assert sum(east[a] > east[b] for a, b in links(data.region)) == 1


def test_matrices_that_do_not_fit_are_refused(times, tmp_path):
    path = tmp_path / "times.csv"
    times.to_csv(path)
    with pytest.raises(InputError, match="resolution 9, not 8"):
        study(path, resolution=8)
    times.iloc[:5, :5].to_csv(path, header=False, index=False)
    with pytest.raises(InputError, match="has 5 rows"):
        study(path, resolution=9)
    path.write_text("from,to,minutes\nNorth,South,4\n", "utf-8")
    with pytest.raises(InputError, match="H3 index"):
        study(path)

import h3
from matplotlib.image import imread

from hexbeat.studies import Study
from tests.builders import SHARED_DATA, needs_shared_data

FILES = SHARED_DATA / "san-francisco"
TREASURE_ISLAND = h3.latlng_to_cell(37.8235, -122.3706, 9)


@needs_shared_data
def test_from_the_citys_files_to_a_map(hexbeat):
    made = hexbeat(
        *("new sf --resolution 9 --incidents", FILES / "calls_2020-04.csv"),
        *("--roads", FILES / "roads_tiger2017.zip", "--boundary", FILES / "neighborhoods.geojson"),
        *("--stations", FILES / "fire_stations.geojson"),
    )
    assert (made["incidents"], made["drive_source"]) == (5292, "roads")
    assignment = hexbeat("solve sf ten -p 10 --constraints C2 --gap 0.01")["assignment"]
    assert hexbeat("simulate sf ten --runs 2")["incidents"] == 5292
    hexbeat("export sf ten ten.png")
    assert imread("ten.png").std() > 0.05

    region = Study("sf").data.region
    assert len(set(assignment.values())) == 10
    for station in set(assignment.values()):
        reached = region.cells_of([station]).tolist()
        for cell in reached:
            reached += [
                other
                for other in region.neighbours[cell]
                if other >= 0 and other not in reached
                if assignment[region.cell_ids[other]] == station
            ]
        assert len(reached) == list(assignment.values()).count(station)

    # The bridge lands at Rincon Hill, so the drive from there is the shortest from the mainland.
    island = region.cells_of([TREASURE_ISLAND])[0]
    mainland = (region.centres[:, 0] < -122.38) | (region.centres[:, 1] < 37.79)
    nearest = region.centres[mainland][region.drive[mainland, island].argmin()]
    assert h3.great_circle_distance((37.787, -122.391), tuple(nearest[::-1]), "m") < 800
    assert 2 < region.drive[region.cells_of([assignment[TREASURE_ISLAND]])[0], island] < 25

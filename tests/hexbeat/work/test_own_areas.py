"""A planner's own areas, from her files to those that dispatch loads."""

import json

import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely
from click.testing import CliRunner

from districting import InputError
from hexbeat import work
from hexbeat.cli import main
from hexbeat.reading import ColumnMapping
from tests.areas import squares
from tests.builders import SHARED_DATA, needs_shared_data
from tests.geography import degrees, line, streets, told, write_geojson

IDS = ["2E47", "007", "2E04", "1", "2", "3", "A", "B"]
BEATS = [1, 1, 2, 2, 1, 1, 2, 2]
SHAPES = squares(4, 2)


@pytest.fixture
def files(tmp_path):
    calls = pd.DataFrame({"Received": pd.date_range("2024-03-01", periods=160, freq="61min")})
    calls.assign(**{"Reporting Area": IDS * 20}).to_csv(tmp_path / "calls.csv", index=False)
    write_geojson(tmp_path / "areas.geojson", SHAPES, Grid=IDS, Beat=BEATS, Side=list("SSSSNNNN"))
    write_geojson(tmp_path / "roads.geojson", [line(*each) for each in streets(0, 0, 2000, 1000)])
    return tmp_path


@pytest.fixture
def study(files):
    return work.new_study(
        files / "s", files / "calls.csv", areas=files / "areas.geojson", service="patrol"
    )


def new(study, *flags):
    result = CliRunner().invoke(main, ["new", str(study.folder), *map(str, flags), "--json"])
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def beat_of_each(study, name="current"):
    plan = study.scenario(name).plan
    return [plan.names[station] for station in plan.assignment]


def table(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def add_plan(study, beats):
    rows = "".join(f"{beat},{area}\n" for area, beat in zip(IDS, beats, strict=True))
    return work.import_plan(study, "new", ("plan.csv", f"Beat,Grid\n{rows}".encode()))


def test_choices_outlive_an_update_and_change_without_the_files(study, files):
    assert (list(study.data.region.cell_ids), study.data.misplaced_share) == (IDS, 0)
    assert beat_of_each(study) == [f"Beat {beat}" for beat in BEATS]
    for path in files.glob("*.*"):
        path.unlink()
    assert new(study, "--update", "--district", "side")["service"] == "patrol"
    assert new(study, "--update", "--service", "fire")["cell_kind"] == "areas"
    assert (study.data.region.service, beat_of_each(study)) == ("fire", list("SSSSNNNN"))
    assert new(study, "--update", "--district", "")["scenarios"] == []


def test_the_draft_keeps_choices_until_they_are_built_or_discarded(study):
    study.draft.choose(service="ambulance")
    assert (study.draft.changed, study.data.region.service) == (True, "patrol")
    study.draft.discard()
    assert (study.draft.changed, study.draft.choices.service) == (False, "patrol")
    study.draft.choose(service="fire", area_district="Side")
    work.build_draft(study)
    assert not study.draft.changed
    assert (study.data.region.service, beat_of_each(study)[0]) == ("fire", "S")


def test_a_scenario_is_redrawn_on_other_kinds_of_cell_and_comes_back_whole(study, files):
    before = add_plan(study, [1, 2, 2, 2, 1, 2, 2, 2]).plan
    for flags in ["--resolution", 10], ["--block-metres", 150, "--roads", files / "roads.geojson"]:
        assert new(study, "--update", *flags)["incidents"] == 160
        region, scenario = study.data.region, study.scenario("new")
        assert scenario.stale_plan
        assert told(scenario.notes, "drawn on")
        in_west = np.array(beat_of_each(study, "new")) == "Beat 1"
        assert shapely.area(region.shapes[in_west]).sum() / shapely.area(
            region.shapes
        ).sum() == pytest.approx(0.25, abs=0.07)
    new(study, "--update", "--cells", "areas")
    assert study.scenario("new").plan.assignment.tolist() == before.assignment.tolist()


def test_dispatch_gets_her_ids_her_polygons_the_changes_and_a_run_order(study, files):
    beats = [1, 1, 1, 2, 1, 3, 3, 2]
    plan, region = add_plan(study, beats).plan, study.data.region
    cells = table(work.export(study, "new", files / "order.csv", run_order=True))
    assert (cells["cell"].tolist(), cells["beat"].tolist()) == (IDS, [*map(str, beats)])
    for cell, row in cells.iterrows():
        others = sorted(
            set(plan.stations) - {plan.assignment[cell]}, key=region.drive[:, cell].item
        )
        due = [plan.names[station] for station in (plan.assignment[cell], *others)]
        assert row[["first_due", "second_due", "third_due"]].tolist() == due
    changes = table(work.export(study, "new", files / "changes.csv", changes=True))
    assert changes.to_numpy().tolist() == [
        ["3", "Beat 1", "Beat 3", "20"],
        ["2E04", "Beat 2", "Beat 1", "20"],
        ["A", "Beat 2", "Beat 3", "20"],
    ]
    for name in "plan.geojson", "plan.zip", "plan.xlsx", "plan.csv":
        path = work.export(study, "new", files / name)
        again = work.import_plan(study, "again", path).plan
        assert again.assignment.tolist() == plan.assignment.tolist()
    for row in pyogrio.read_dataframe(files / "plan.geojson", layer="beats").itertuples():
        hers = shapely.union_all(np.array(SHAPES)[np.equal(beats, int(row.beat))])
        assert row.geometry.symmetric_difference(hers).area < 1e-9 * hers.area


@pytest.mark.parametrize("square", [True, False])
def test_her_own_driving_times_go_by_her_ids(study, files, square):
    minutes = pd.DataFrame(np.arange(64).reshape(8, 8) % 3 + 1, IDS, IDS)
    shuffled = minutes.iloc[::-1].rename_axis(index="from", columns="to")
    (shuffled if square else shuffled.stack().rename("minutes")).to_csv(files / "times.csv")
    work.new_study(study.folder, matrix=files / "times.csv", update=True)
    assert study.data.region.drive.tolist() == minutes.to_numpy().tolist()


def test_neighbourhoods_and_candidate_sites(study, files):
    path = write_geojson(files / "n.geojson", SHAPES[:3], Ward=["Old", "New", "Old"])
    new(study, "--update", "--neighbourhoods", path)
    new(study, "--update")
    fixed = study.data.neighbourhoods
    assert fixed.names == ("Old", "New")
    assert shapely.contains_xy(fixed.shapes[0], *degrees((100, 100), (1100, 100)).T).all()
    assert work.read_candidates(study, ("c.txt", b"2E47\n7\nB\n")) == ("2E47", "007", "B")


def test_one_kind_of_cell_at_a_time_and_an_unknown_column(study, files):
    with pytest.raises(InputError, match="blocks and hexagons"):
        work.new_study(study.folder, blocks=True, resolution=9, update=True)
    with pytest.raises(InputError, match="Zone"):
        work.new_study(
            study.folder, files / "calls.csv", mapping=ColumnMapping(district="Zone"), update=True
        )


@needs_shared_data
def test_carrollton_as_it_is(tmp_path):
    town = SHARED_DATA / "carrollton"
    areas = town / "reporting_areas.zip"
    study = work.new_study(
        tmp_path / "c", town / "calls_synthetic_times.csv.gz", areas=areas, service="patrol"
    )
    region, hers = study.data.region, pyogrio.read_dataframe(areas).to_crs(4326)
    assert (len(region), len(region.incidents)) == (325, 129_082)
    assert list(region.cell_ids) == hers["PDGrid"].tolist()
    in_beat = hers["BEATNUMBER"] > 0
    beats = pd.Series(beat_of_each(study))
    assert beats[in_beat].tolist() == [f"Beat {n:.0f}" for n in hers["BEATNUMBER"][in_beat]]
    assert beats.nunique() == 12
    exported = pyogrio.read_dataframe(
        work.export(study, "current", tmp_path / "b.gpkg"), layer="beats"
    )
    for row in exported.itertuples():
        whole = hers.geometry[beats == row.name].union_all()
        assert row.geometry.symmetric_difference(whole).area < 1e-9 * whole.area

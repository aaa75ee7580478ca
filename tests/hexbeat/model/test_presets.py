import pytest

from districting import InputError, PlanSettings
from hexbeat import work
from hexbeat.model.presets import preset_settings, presets_for
from tests.hexbeat.towns import make_study, town


@pytest.mark.parametrize(
    ("key", "stations", "stay"), [("redraw", 3, 3), ("move", 3, 2), ("add", 4, 3), ("close", 2, 2)]
)
def test_a_preset_changes_what_it_says_and_no_more(tmp_path, key, stations, stay):
    study = make_study(tmp_path / "study", town(stations=(0, 1, 2)))
    plan = work.solve(study, "a", preset_settings(key, study.data.region)).plan
    assert (len(plan.stations), len({0, 1, 2} & set(plan.stations))) == (stations, stay)


def test_a_preset_keeps_the_other_settings():
    base = PlanSettings(stations=9, moves=2, constraints="C3")
    assert preset_settings("afresh", town().region, base) == base.replace(stations=3, moves=None)


def test_presets_need_the_stations_that_they_speak_of():
    assert list(presets_for(town(stations=()).region)) == ["afresh"]
    with pytest.raises(InputError, match="Choose from: redraw, move, add, afresh"):
        preset_settings("close", town(stations=(4,)).region)

"""Other assumptions, more demand, and other samples of the days."""

from dataclasses import replace

import numpy as np
import pytest

from districting import InputError, PlanSettings
from hexbeat import work
from hexbeat.results.comparison import ComparisonSettings, Standard, checks, compare
from hexbeat.results.comparison.alternatives import grown
from hexbeat.results.comparison.maps import site_map
from hexbeat.work.presenting import comparison_settings, keep_comparison_settings
from tests.builders import hex_region
from tests.hexbeat import towns
from tests.hexbeat.outcomes import pair, planned, simulated, study_of
from tests.hexbeat.results.comparison.made_up import NO_GROWTH, compared, taking


def guessed(scenario, *topics):
    return replace(scenario, outcome=replace(scenario.outcome, assumed=topics))


@pytest.fixture
def study(tmp_path):
    made = towns.make_study(tmp_path / "town")
    work.solve(made, "moved", PlanSettings(stations=3, moves=1, constraints="C0"))
    for name in made.names():
        work.simulate(made, name, towns.QUICK)
    return made


def test_a_gain_that_only_comes_from_the_assumed_fleet_is_no_gain():
    # With six vehicles, the quiet station ties up two that the busy one needs.
    region = hex_region(4, 4, incidents=3300, days=42)
    cells = np.where(np.arange(3300) % 24, 0, 15)
    incidents = replace(region.incidents, vehicles=np.ones(3300, dtype=np.int64))
    data = study_of(replace(region, incident_cells=cells, incidents=incidents), (0, 15))
    rules = {"vehicles": 6, "minimum_vehicles": 3, "exchange_priority": 0}
    both = [simulated(data, s, **rules) for s in (planned(data, "now"), planned(data, "one", [0]))]
    assert compare(data, [guessed(s) for s in both], settings=NO_GROWTH).best == "one"

    result = compare(data, [guessed(s, "fleet") for s in both], settings=NO_GROWTH)
    assert result.best is None
    assert "depends on the number of vehicles" in result.headline
    assert "But with 8 vehicles instead of 6, they are reached" in result.headline
    assert result.others[0].figures["response_minutes"].verdict == "unclear"


def test_a_change_that_only_matters_under_another_guess_depends_on_it(monkeypatch):
    def replay(data, scenario, alternative):
        is_ahead = scenario.name == "B" and alternative.changes["scene_factor"] > 1
        return taking("", 9 if is_ahead else 10).outcome

    monkeypatch.setattr(checks, "replay", replay)
    both = (replace(taking(name, 10), simulation=pair()[1].simulation) for name in "AB")
    result = compared(*(guessed(each, "scene") for each in both))
    assert "depends on the time on scene" in result.verdict.lead
    assert "But with 50% more time on scene, they are reached 60 seconds sooner" in result.headline
    assert result.best is None


def test_a_true_gain_survives_every_guess_and_only_guesses_are_tried():
    data, *both = pair()
    result = compare(data, [guessed(each, "scene", "driving") for each in both])
    assert result.best == "spread"
    tried = result.to_json()["scenarios"][1]["alternatives"]
    assert [each["topic"] for each in tried] == ["scene", "scene", "driving", "driving", "growth"]
    usual = both[1].outcome.estimate("response_minutes").mean
    assert [each["value"] > usual for each in tried] == [False, True, False, True, True]


def test_growth_adds_its_share_where_it_is_asked_for_and_keeps_the_period():
    region = pair()[0].region
    west = region.incident_cells % 10 < 5
    larger = grown(region, 0.5, west, seed=1)
    now_west = larger.incident_cells % 10 < 5
    assert (now_west.sum(), (~now_west).sum()) == (
        west.sum() + round(west.sum() / 2),
        (~west).sum(),
    )
    assert (np.diff(larger.incidents.time) >= np.timedelta64(0)).all()
    assert (larger.incidents.time[[0, -1]] == region.incidents.time[[0, -1]]).all()


def test_growth_in_chosen_areas_is_named_and_an_unknown_area_is_refused():
    data, *both = pair()
    result = compare(
        data, both, settings=ComparisonSettings(growth=0.5, growth_areas=["station 5"])
    )
    assert (
        result.others[0]
        .outlook[0]
        .startswith("With 50% more incidents in the district of Station 5 and the same vehicles")
    )
    assert result.settings.growth_areas == ("Station 5",)
    with pytest.raises(InputError, match=r"There is no district “X”\. Choose from “Station 1”"):
        compare(data, both, settings=ComparisonSettings(growth_areas=["X"]))


def test_plain_figures_come_first_and_checks_run_once(study, monkeypatch):
    early = work.compare(study, ["moved"], checks=False)
    assert (early.pending, early.best) == (True, None)
    steps = []
    full = work.compare(study, ["moved"], progress=lambda share, step: steps.append(share))
    assert len(steps) > 1
    assert steps == sorted(steps)
    assert early.overview().equals(full.overview())

    with monkeypatch.context() as patch:
        patch.setattr(checks, "replay", None)
        assert work.compare(study, ["moved"], checks=False).to_json() == full.to_json()
    for path in (study.folder / "checks").iterdir():
        path.write_text("[[1]]")
    assert work.compare(study, ["moved"]).to_json() == full.to_json()
    work.simulate(study, "moved", towns.QUICK.replace(seed=5))
    assert work.compare(study, ["moved"], checks=False).pending


def test_a_site_that_all_days_ask_for_is_always_chosen_and_one_days_site_is_not():
    def shares(cells):
        region = replace(hex_region(4, 4, incidents=280), incident_cells=cells)
        data = study_of(region, (0,))
        settings = PlanSettings(stations=2, moves=1, constraints="C0")
        plan = replace(planned(data, "more", (0, 15)), settings=settings)
        result = compare(
            data,
            [planned(data, "current"), plan],
            settings=ComparisonSettings(resamples=12),
            checks=checks.Checks(sites=True),
        )
        found = result.to_json()["scenarios"][1]["site_shares"]
        tip = site_map(data, result.others[0], result.baseline).tips[15]
        assert tip.endswith(f"Chosen in {round(12 * found['16'])} of 12 samples")
        return found

    numbers = np.arange(280)
    assert shares(np.where(numbers % 2, 15, 0)) == {"1": 1, "16": 1}
    one_day = shares(np.where(numbers < 12, 15, np.where(numbers % 40 == 20, 3, 0)))
    assert 0.2 < one_day["16"] < 1


def test_settings_are_kept_with_the_study_less_what_it_no_longer_has(study):
    known, lost = Standard(priority="1", minutes=4), Standard(priority="9", minutes=4)
    keep_comparison_settings(study, ComparisonSettings(standards=[known, lost], growth=0))
    assert comparison_settings(study) == ComparisonSettings(standards=[known], growth=0)
    assert work.compare(study, ["moved"]).standards().index.tolist() == [known.label]
    study.remember(comparison=["damaged"])
    assert comparison_settings(study) == ComparisonSettings()

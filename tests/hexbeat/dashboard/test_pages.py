from dataclasses import replace
from datetime import date, datetime

import pytest

from districting import PlanSettings
from hexbeat import work
from hexbeat.background.sweeps import run_sweep
from hexbeat.reading import ColumnMapping, SettingNeeded
from simulation import SimulationSettings
from tests.hexbeat import towns

INNER_PAGES = ["data", "districts", "simulation", "compare", "export"]


def labels_on(page):
    return " | ".join(str(getattr(each, "label", "")) for each in page.app.main) + page.text


@pytest.mark.parametrize("page", INNER_PAGES)
def test_a_page_with_nothing_to_show_says_what_to_do(screen, library, page):
    assert screen(page).widget("Go to Start")
    empty = screen(page, library.create("Empty"))
    assert ("Upload the incidents" if page == "data" else "Upload your incidents") in empty.text


def test_an_address_that_names_no_study_gets_a_message(screen):
    page = screen("districts")
    page.app.query_params["study"] = "../elsewhere"
    page.run()
    assert len(page.app.error) == 1


def test_every_setting_has_a_widget(screen, study):
    simulation = screen("simulation", study)
    for share in ("other_duties_share", "patrol_share"):  # their details show once they are set
        simulation.set(f"{SimulationSettings.model_fields[share].title}, %", 10)
    pages = {"simulation": simulation, "districts": screen("districts", study)}
    for page, model in (("simulation", SimulationSettings), ("districts", PlanSettings)):
        shown = labels_on(pages[page])
        missing = [name for name, field in model.model_fields.items() if field.title not in shown]
        elsewhere = ["objective", "tied"] if page == "districts" else []
        assert missing == elsewhere, "the question sets the objective, and the map ties cells"


def test_what_is_entered_reaches_the_optimiser_and_outlives_the_session(screen, study, orders):
    page = screen("districts", study)
    page.set("Your question", "add")
    page.set("Workload band, %", 12.5)
    page.set("Plan for incidents before", date(2024, 1, 8))
    page.set("Stations that must stay or open", ["8"])
    page.set("Priority 1", 3.0)

    screen("districts", study).press("Optimise")
    ((name, settings, effort, simulation),) = orders
    assert (name, effort, simulation) == (
        "One station more",
        work.INTERACTIVE,
        SimulationSettings(),
    )
    assert settings == PlanSettings(
        stations=4,
        moves=1,
        balance=0.125,
        end=datetime(2024, 1, 8),
        required=("8",),
        priority_weights=(3, 1, 1),
    )


def test_settings_that_do_not_go_together_start_nothing(screen, study, orders):
    page = screen("districts", study)
    page.set("Stations nearby (q)", 1)
    page.press("Optimise")
    assert "needs a time" in page.text
    assert orders == []


def test_saved_values_that_no_widget_could_show_give_way(screen, study, orders):
    study.remember(**{"form.simulation": {"basis": "", "runs": -4, "policy": "x", "seed": 7}})
    screen("simulation", study).press("Simulate")
    assert orders == [(["current"], SimulationSettings(seed=7))]


@pytest.mark.parametrize(
    ("tab", "sign"),
    [
        ("Vehicles", "What the vehicles are doing"),
        ("Response times", "By priority"),
        ("Map", "95% intervals"),
        ("Staffing", "Shifts start at 06:00, 14:00 and 22:00"),
        ("All measures", "95% intervals"),
        ("Can I trust it?", "needs arrival times"),
    ],
)
def test_each_view_of_a_simulation_draws(screen, study, tab, sign):
    work.simulate(study, "current", towns.QUICK)
    page = screen("simulation", study)
    page.tab("outcome", tab)
    assert sign in page.text


def test_the_test_on_later_incidents_plans_on_the_earlier_ones(screen, study, orders):
    towns.add_plan(study, "New", settings=PlanSettings(stations=3))
    work.simulate(study, "New", towns.QUICK)
    page = screen("simulation", study)
    page.tab("outcome", "Can I trust it?")
    page.press("Run the test")
    ((_, settings, _, simulation),) = orders
    assert settings.end == simulation.staff_end == simulation.start == datetime(2024, 1, 8)


def test_incidents_without_a_time_of_day_say_why_they_cannot_be_simulated(screen, library):
    data, study = towns.town(), library.create("Dates")
    incidents = replace(data.region.incidents, has_time_of_day=False)
    work.store(study, replace(data, region=replace(data.region, incidents=incidents)))
    assert "no time of day" in screen("simulation", study).text
    assert "and simulate" not in labels_on(screen("districts", study))


def test_a_scenario_is_deleted_only_after_a_confirmation(screen, study):
    towns.add_plan(study, "New")
    page = screen("districts", study)
    page.press("Delete")
    assert study.names() == ["current", "New"]
    page.widget("Delete").set_value(True)  # keeps the dialogue open, as a browser would
    page.press("Delete for good")
    assert study.names() == ["current"]


def test_an_open_day_order_is_asked_for(screen, library, orders):
    study = library.create("Dates")
    rows = (f"0{n % 9 + 1}/0{n % 7 + 1}/2024 1{n % 10}:00,53.5{n},10.0{n}" for n in range(10, 70))
    study.draft.put("incidents", [("a.csv", "\n".join(["time,lat,lon", *rows]).encode())])
    with pytest.raises(SettingNeeded):
        work.read_draft(study)
    page = screen("data", study)
    assert "Build the study" not in labels_on(page)
    assert all(
        field.title in labels_on(page) or name == "priority_order"
        for name, field in ColumnMapping.model_fields.items()
    )
    page.set("Day order", 1)
    page.press("Read with this")
    assert [mapping.day_order for (mapping,) in orders] == ["day-first"]


def test_a_sweep_starts_with_the_chosen_values_and_shows_its_curve(
    screen, study, orders, monkeypatch
):
    page = screen("compare", study)
    page.tab("comparing", "Sweep")
    page.set("Number of stations (p)", [4, 2])
    page.press("Optimise 2 plans")
    ((sweep, scheduler),) = orders
    assert ([case.stations for case in sweep.cases()], scheduler) == ([2, 4], None)

    towns.run_cases_here(monkeypatch)
    run_sweep(study, replace(sweep, simulation=None))
    page.run()
    assert "The trade-off" in page.text
    page.press("Keep it as a scenario")
    assert len(study.scenarios()[-1].plan.stations) == 2

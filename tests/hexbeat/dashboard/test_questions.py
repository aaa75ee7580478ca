"""The planner's questions besides the shortest drive, on the pages where she asks them."""

import os
from dataclasses import replace

import pytest
from streamlit.testing.v1.element_tree import Widget

from districting import PlanSettings
from districting.progress import silent
from hexbeat import work
from hexbeat.background import jobs
from hexbeat.background.jobs import processes, worker
from hexbeat.background.sweeps.steps import change_sweep
from hexbeat.work.sizing import answer_later
from simulation import SimulationSettings, Standard
from tests.hexbeat import towns


@pytest.mark.parametrize(
    ("question", "name", "asked"),
    [
        ("coverage", "Most reached in time", {"objective": "coverage", "cover_minutes": 4}),
        ("balance", "Even work", {"objective": "balance"}),
        ("change", "Little change", {"max_change": 0.1}),
    ],
)
def test_a_question_sets_the_aim_and_keeps_the_numbers(
    screen, study, orders, question, name, asked
):
    page = screen("districts", study)
    page.set("Your question", "move")
    page.set("Your question", question)
    page.press("Optimise")
    page.set("Your question", "add")
    page.press("Optimise")
    aimed, plain = orders
    assert aimed[:2] == (name, PlanSettings(stations=3, moves=1, **asked))
    assert (plain[1].objective, plain[1].max_change) == ("drive", None)


def test_a_patrol_service_asks_for_beats_with_even_work(screen, library, orders):
    data, study = towns.town(), library.create("Beats")
    work.store(study, replace(data, region=replace(data.region, service="patrol")))
    page = screen("districts", study)
    page.set("Number of beats (p)", 6)
    page.press("Optimise")
    assert orders[0][:2] == ("6 beats, compact", PlanSettings(stations=6, balance=0.05))
    page.set("Your question", "coverage")
    page.press("Optimise")
    assert orders[1][1].balance is None


def test_a_plan_says_what_it_answers_and_offers_the_curve(screen, study, orders):
    limited = PlanSettings(stations=3, constraints="C1", max_change=0.1, cover_minutes=2)
    work.solve(study, "Gentle", limited)
    page = screen("districts", study, scenario="Gentle")
    assert "Proven least driving" in page.text
    assert "lie within a drive of 2 min (today" in page.text and "change district" in page.text
    page.press("What does more change bring?")
    assert orders[0][0] == change_sweep(limited)


def test_a_band_without_a_plan_offers_the_narrowest_which_has_one(screen, study, monkeypatch):
    def solve_here(study, name, settings, effort, simulation=None):
        worker.run(job := start_solve(study, name, settings, effort, simulation=simulation))
        return job

    start_solve = jobs.start_solve
    monkeypatch.setattr(jobs, "start_solve", solve_here)
    monkeypatch.setattr(processes, "take_worker", lambda: None)
    monkeypatch.setattr(processes, "identity_of", lambda _: (os.getpid(), 0))
    monkeypatch.setattr(processes, "hand_over", lambda *_: None)
    narrow = PlanSettings(stations=3, constraints="C3", moves=0, balance=0.001)
    band = solve_here(study, "Even", narrow, work.EXACT).status().narrowest_band
    screen("districts", study).press(f"Optimise with a band of {100 * band:g}%")
    assert study.scenario("Even").settings == narrow.replace(balance=band)


def test_a_sweep_asks_for_evenness_change_or_the_cheapest_mix(screen, study, orders):
    page = screen("compare", study)
    page.tab("comparing", "Sweep")
    page.set("Your question", "balance")
    page.press("Optimise 6 plans")
    page.set("Your question", "max_change")
    page.press("Optimise 8 plans")
    page.set("Your question", "mix")
    page.widget("Within, minutes").set_value(6)
    page.widget("Cost of a station a year").set_value(1e6)
    page.press("Optimise 5 plans")
    even, change, mix = (order[0] for order in orders)
    assert (even.axes, change.axes, mix.axes) == (["balance"], ["max_change"], ["stations"])
    assert (mix.standard, mix.costs.station_cost) == (Standard(minutes=6, share=0.9), 1e6)


def test_the_fleet_is_asked_for_and_shown_on_the_simulation_page(screen, study, monkeypatch):
    def find_here(study, name, standard, settings):
        quick = settings.replace(runs=1, staffing="heuristic")
        answer_later(study, name, quick.model_dump(), standard.model_dump(), silent)

    monkeypatch.setattr(jobs, "start_fleet", find_here)
    page = screen("simulation", study)
    page.tab("standard", True)
    page.press("Find the fleet")
    assert "the same roster has" in page.app.success[0].value and "Their roster" in page.text
    page.widget("Within, minutes").set_value(1)
    page.press("Find the fleet")
    assert "stations are too far" in page.text and "Their roster" not in page.text


def test_every_setting_of_the_simulation_is_on_its_page(screen, study):
    page = screen("simulation", study)
    page.widget("Vehicles on patrol, %").set_value(30)
    page.set("Time on other duties, %", 10)
    labels = " ".join([page.text, *(each.label for each in page.app if isinstance(each, Widget))])
    fields = SimulationSettings.model_fields.values()
    assert [field.title for field in fields if field.title not in labels] == []

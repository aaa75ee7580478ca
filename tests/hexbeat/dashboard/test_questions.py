from dataclasses import replace

import pytest

from districting import PlanSettings
from hexbeat import work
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

from districting import PlanSettings, Problem, check
from hexbeat.common.locations import ASSETS
from tests.browser.shapes_picture import examples, shapes_svg


def test_each_district_in_the_picture_keeps_its_rule_and_breaks_the_stricter_ones():
    region, plans = examples()
    for shown, plan in plans.items():
        for rule in plans:
            settings = PlanSettings(stations=len(plan.stations), constraints=rule)
            assert bool(check(Problem(region, settings), plan)) == (rule > shown)


def test_the_dashboard_shows_that_picture():
    assert (ASSETS / "dashboard" / "shapes.svg").read_text(encoding="utf-8") == shapes_svg()

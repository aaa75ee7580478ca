from districting import PlanSettings
from hexbeat import work
from hexbeat.work.presenting import comparison_settings
from tests.hexbeat import towns


def test_the_verdict_leads_each_question_has_a_tab_and_standards_are_kept(screen, study):
    work.solve(study, "fewer", PlanSettings(stations=2, moves=0, constraints="C0"))
    for name in study.names():
        work.simulate(study, name, towns.QUICK)
    comparison = work.compare(study, ["fewer"])
    page = screen("compare", study)
    entry = comparison.featured
    assert entry.gist in page.text
    assert entry.actions[0] in page.text
    assert entry.outlook[0] not in page.text

    page.press("England's most urgent ambulance calls")
    assert [each.minutes for each in comparison_settings(study).standards] == [7, 15]
    for tab, line in {
        "Who gains and who loses": entry.losses[0],
        "Will it last?": entry.outlook[0],
        "All figures": entry.changes,
        "By priority and hour": "Through the day",
    }.items():
        page.tab("compare-detail", tab)
        assert line in page.text.replace("\u2060", "")

from dataclasses import replace
from functools import cache
from html.parser import HTMLParser

from districting import PlanSettings, Result
from hexbeat.results.comparison import compare
from hexbeat.results.exports import export_bytes
from tests.hexbeat.outcomes import AWKWARD, CREDIT, SPREAD, pair, planned


class Report(HTMLParser):
    def __init__(self, *arguments, **options):
        super().__init__()
        self.tags, self.addresses, self.texts = set(), [], []
        self.source = export_bytes(*arguments, ".html", **options).decode()
        self.feed(self.source)
        self.text = " ".join(self.texts)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts += filter(None, [data.strip()])


@cache
def comparison_report():
    data, today, spread = pair(AWKWARD)
    settings = PlanSettings(stations=5, balance=0.1, barred=("3", "4"))
    result = Result(status="feasible", plan=spread.plan, objective=100, bound=99, seconds=1)
    spread = replace(
        spread, name="<script>x</script>", settings=settings, result=result, notes=("Only mine.",)
    )
    return Report(data, [today, spread], title="<u>Title</u>"), compare(data, [today, spread])


def test_the_report_needs_nothing_from_outside():
    report, _ = comparison_report()
    assert len(report.addresses) > 8
    assert all(address.startswith("data:") for address in report.addresses)
    assert "url(" not in report.source
    assert "@import" not in report.source


def test_names_and_notes_stay_text():
    report, _ = comparison_report()
    assert not report.tags & {"b", "i", "u", "script"}
    assert {*AWKWARD, "<script>x</script>", "<u>Title</u>", "A <i>note</i>."} <= set(report.texts)


def test_the_report_gives_the_verdict_and_its_table():
    report, comparison = comparison_report()
    entry, verdict = comparison.others[0], comparison.verdict
    opening = report.text[: report.text.index("All measures")]
    assert all(line in opening for line in (verdict.lead, verdict.recommendation, *entry.losses))
    assert set(entry.actions) <= set(report.texts)
    assert set(comparison.table(comparison.others[0]).to_numpy().ravel()) <= set(report.texts)


def test_the_report_states_its_assumptions_in_words():
    report, _ = comparison_report()
    for words in (
        "Recorded calls are not all of a community's need",
        "1,500, 1 Jan 2024 to 14 Jan 2024",
        "proven within 1.00% of the least driving",
        "Compact (C2)",
        "Workload band – 10%",
        "Barred sites – 2 cells",
        "Vehicles on duty 12 12",
        "First shift starts at 06:00",
        CREDIT,
    ):
        assert words in report.text
    assert not {"nan", "None", "auto", "heuristic"} & set(report.texts)


def test_a_note_on_all_scenarios_is_given_once():
    report, _ = comparison_report()
    assert report.texts.count(pair(AWKWARD)[1].outcome.notes[0]) == 1
    assert "Notes on “<script>x</script>” Only mine." in report.text


def test_one_simulated_scenario_opens_with_its_key_figures():
    data, today, _ = pair()
    minutes = today.outcome.estimate("response_minutes").mean
    assert f"Mean response time {minutes:.2f} min 95% interval" in Report(data, today).text


def test_a_plan_for_incidents_with_dates_only_has_a_report_too():
    data = pair()[0]
    incidents = replace(data.region.incidents, has_time_of_day=False)
    data = replace(data, region=replace(data.region, incidents=incidents), current=None)
    report = Report(data, replace(planned(data, "a", SPREAD), stale_plan=True))
    assert "not simulated" in report.text
    assert "data changed after this plan was made" in report.text
    assert "Through the week" not in report.texts

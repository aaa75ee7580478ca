"""A report in one HTML file, which needs no script and asks no server for anything."""

import base64
from collections.abc import Callable, Sequence
from typing import Any

import jinja2
import pandas as pd

from hexbeat.common import figures
from hexbeat.common.locations import ASSETS
from hexbeat.common.text import quoted
from hexbeat.common.words import Words, words_for
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import StudyData
from hexbeat.results import maps
from hexbeat.results.comparison.trust import self_check
from hexbeat.results.exports import assumptions, report_charts
from hexbeat.results.exports.brief import Brief, todays_date
from hexbeat.results.exports.brief_page import letter_size, small_map_bytes
from hexbeat.results.exports.images import image_bytes
from hexbeat.results.exports.subject import Subject
from hexbeat.results.exports.views import Panel, Sheet, make_sheet, summary
from hexbeat.results.maps.credits import credit_lines
from hexbeat.results.plans import Districts, district_table
from simulation import MEASURES, Outcome

_MAP_DPI = 170
_KEY_FIGURES = ("response_minutes", "response_p90_minutes", "within_target_share", "unanswered")
_BY_PRIORITY = (*_KEY_FIGURES, "dispatch_minutes")
_RECORDED = {
    "span": "From",
    "priority": "Priority",
    "incidents": "Incidents",
    "recorded_median": "Recorded median (min)",
    "simulated_median": "Simulated median (min)",
    "recorded_p90": "Recorded 90th percentile (min)",
    "simulated_p90": "Simulated 90th percentile (min)",
}


def report_bytes(subject: Subject, *, brief: bool = False) -> bytes:
    """The brief if it is a comparison, then maps, figures and assumptions; or the brief alone."""
    data = subject.data
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(ASSETS / "report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["figure"] = _figure
    templates.filters["small_map"] = lambda shown: _webp(small_map_bytes(shown))
    templates.filters["letter_size"] = letter_size
    templates.filters["say"] = words_for(data.region).say
    page = Brief.of(subject) if brief or subject.comparison else None
    opening = {"title": subject.title, "date": todays_date(), "brief": page}
    if brief:
        return templates.get_template("brief.html").render(opening).encode()
    incidents, words = data.region.incidents, words_for(data.region)
    html = templates.get_template("report.html").render(
        opening,
        words=words,
        comparison=subject.comparison,
        changes=subject.changes,
        small_print=credit_lines(data),
        maps=_maps(subject),
        curves=_curves(subject),
        scenarios=[_section(data, *pair) for pair in subject.pairs],
        demand_map=_picture(Sheet(panels=(Panel(maps.demand_map(data)),))),
        demand_chart=incidents.has_time_of_day and _svg(report_charts.demand_svg(incidents)),
        study_facts=_said(assumptions.study_facts(data), words),
        study_notes=assumptions.study_notes(data),
        plan_facts=_side_by_side(subject.scenarios, assumptions.plan_facts, words),
        simulation_facts=_side_by_side(
            [each for each in subject.scenarios if each.outcome],
            assumptions.simulation_facts,
            words,
        ),
        notes=assumptions.scenario_notes(subject.scenarios),
        limits=assumptions.LIMITS,
    )
    return html.encode()


def _maps(subject: Subject) -> dict[str, str]:
    views = ["districts"]
    if subject.before and any(
        each.changed_from(subject.before).any() for each in subject.districts
    ):
        views.append("changes")
    views += ["gains"] * bool(subject.comparison)
    views += ["sites"] * bool(
        subject.comparison and any(e.sites for e in subject.comparison.others)
    )
    views.append("response" if all(each.outcome for each in subject.scenarios) else "drive")
    return {view: _picture(Sheet(panels=make_sheet(subject, view).panels)) for view in views}


def _curves(subject: Subject) -> dict[str, str]:
    outcomes = {each.name: each.outcome for each in subject.scenarios if each.outcome}
    if not outcomes:
        return {}
    curves = {
        "Mean response time (minutes)": {
            name: each.table("hour")["response_minutes"] for name, each in outcomes.items()
        },
    }
    if words_for(subject.data.region).has_stations:
        curves["Vehicles idle at the station"] = {
            name: each.status("day")["at_station"] for name, each in outcomes.items()
        }
    return {title: _svg(report_charts.curves_svg(lines, title)) for title, lines in curves.items()}


def _section(data: StudyData, scenario: Scenario, districts: Districts) -> dict[str, Any]:
    outcome = scenario.outcome
    # All the columns in one table would be wider than a page.
    name = words_for(data.region).district.capitalize()
    planned = district_table(data, districts).set_index(name)
    simulated = district_table(data, districts, outcome).set_index(name)
    return {
        "name": "Today's layout" if scenario.origin == "current" else quoted(scenario.name),
        "summary": summary(data, scenario),
        "self_check": self_check([scenario])[1],
        "districts": planned,
        "simulated_districts": simulated.drop(columns=planned.columns),
        "colours": [districts.colours[at] for at in districts.order],
        "simulated": outcome and _simulated(outcome, is_today=scenario.origin == "current"),
    }


def _simulated(outcome: Outcome, *, is_today: bool) -> dict[str, Any]:
    labels = {key: figures.measure_label(key, outcome.target_minutes) for key in _BY_PRIORITY}
    measures, priorities = figures.measure_table(outcome), outcome.table("priority")
    by_priority = pd.DataFrame(
        {
            label: [figures.amount(value, MEASURES[key].unit) for value in priorities[key]]
            for key, label in labels.items()
        },
        index=priorities.index.rename("Priority"),
    )
    by_priority.insert(0, "Incidents", priorities["incidents"].round().astype(int))
    recorded = outcome.beside_recorded()
    return {
        "key_figures": measures.loc[[labels[key] for key in _KEY_FIGURES]],
        "measures": measures,
        "by_priority": by_priority,
        "status": _svg(report_charts.status_svg(outcome)),
        # The records come from today's layout, so they say nothing about another plan.
        "recorded": recorded.rename(columns=_RECORDED).set_index("From")
        if is_today and len(recorded)
        else None,
    }


def _said(facts: dict[str, str], words: Words) -> dict[str, str]:
    return {words.say(label): words.say(value) for label, value in facts.items()}


def _side_by_side(
    scenarios: Sequence[Scenario], facts_of: Callable[[Scenario], dict[str, str]], words: Words
) -> pd.DataFrame:
    facts = {each.name: _said(facts_of(each), words) for each in scenarios}
    labels = list(dict.fromkeys(label for each in facts.values() for label in each))
    return pd.DataFrame(facts, index=pd.Index(labels, name="Setting")).fillna(figures.MISSING)


def _figure(value: object) -> str:
    if isinstance(value, float):
        return figures.MISSING if pd.isna(value) else f"{value:,.1f}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def _picture(sheet: Sheet) -> str:
    return _webp(image_bytes(sheet, "webp", _MAP_DPI))


def _webp(image: bytes) -> str:
    """With maps as PNG, a report grows too large to send by mail."""
    return "data:image/webp;base64," + base64.b64encode(image).decode()


def _svg(image: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(image).decode()

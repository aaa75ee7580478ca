"""The question that the optimiser is asked, and its answer, in the planner's words."""

from contextlib import suppress
from typing import Any

from districting import InputError, PlanSettings, Region
from hexbeat.common.words import words_for
from hexbeat.dashboard.widgets import messages, picks
from hexbeat.dashboard.widgets.forms import Form
from hexbeat.model.presets import AIMS, Aim, Preset, default_settings, preset_settings, presets_for
from hexbeat.model.scenario import Scenario
from hexbeat.results.plans.judging import shares_in_words
from hexbeat.studies import Study

_OWN = Aim("My own numbers", "", "", {})
_PLAIN = {"objective": "drive", "max_change": None}
_NUMBERS = ("stations", "moves")


def aim_in(values: dict[str, Any]) -> str | None:
    """The key in `AIMS` of what the settings ask besides the shortest drive."""
    if values["objective"] != "drive":
        return values["objective"]
    return None if values["max_change"] is None else "change"


def draw(form: Form[PlanSettings], region: Region) -> str:
    """Show the question that the settings amount to. Picking another sets them.
    Returns a name for the scenario, if the question has one."""
    presets = presets_for(region)
    aims = {key: aim for key, aim in AIMS.items() if key != "change" or form.study.data.current}
    implied = {key: _numbers(key, region) | _PLAIN for key in presets}
    implied |= {key: _PLAIN | aim.changes(form.values) for key, aim in aims.items()}
    if band := default_settings(region).balance:  # that of beats goes with the plain questions
        implied |= {key: implied[key] | {"balance": None} for key in aims}
        implied |= {
            key: implied[key] | {"balance": form.values["balance"] or band} for key in presets
        }
    offered: dict[str, Preset | Aim] = {**presets, **aims}
    asked = aim_in(form.values) or _preset_in(form.values, {key: implied[key] for key in presets})
    offered |= {} if asked in offered else {asked: _OWN}
    picks.one(
        "Your question",
        list(offered),
        list(offered).index(asked),
        lambda each: words_for(region).say(offered[each].label),
        key=form.key(f"question.{asked}"),
        then=lambda picked: form.load(**implied.get(picked, {})),
        help="\n".join(
            f"- **{each.label}:** {each.help}" for each in offered.values() if each.help
        ),
    )
    return "" if asked == "afresh" else offered[asked].scenario_name


def answer(study: Study, scenario: Scenario) -> None:
    """What an optimised plan says to its question besides the drive, and the optimiser's remark."""
    settings, result = scenario.settings, scenario.result
    if not (settings and result) or scenario.origin != "optimised" or scenario.stale_plan:
        return
    say, sentences = words_for(study.data.region).say, []
    with suppress(InputError):  # such as a limit on change, once today's layout is gone
        sentences = [say(each) for each in shares_in_words(study.problem(settings), scenario.plan)]
    if text := " ".join(filter(None, [*sentences, say(result.message)])):
        messages.caption(text)


def _numbers(preset: str, region: Region) -> dict[str, Any]:
    return preset_settings(preset, region).model_dump(include=set(_NUMBERS))


def _preset_in(values: dict[str, Any], presets: dict[str, dict[str, Any]]) -> str:
    for key, implied in presets.items():
        if all(values[name] == implied[name] for name in _NUMBERS):
            return key
    return "afresh" if values["moves"] is None else "own"

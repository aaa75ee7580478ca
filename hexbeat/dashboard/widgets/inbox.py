"""Takes the edits that a browser's maps have made, each exactly once and in order.

A tab numbers its edits, and sends all that are not yet confirmed with each new one (outbox.js).
"""

import threading
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from districting import InputError
from hexbeat.dashboard.widgets import choosing, component, messages, session
from hexbeat.model.scenario import Scenario
from hexbeat.studies import Library, Study
from hexbeat.studies.memo import Memo
from hexbeat.work.editing import Editor
from hexbeat.work.placing import Placing

Edit = dict[str, Any]

_KEY = "inbox"
_RECEIPTS = "receipts"
_TABS_REMEMBERED = 10


@dataclass
class _Tab:
    """Outside the session, which a reload ends, and whose every use can interrupt the script."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    done: int = 0
    copies: dict[tuple[str, str], tuple[str, int]] = field(default_factory=dict)
    """For a study's scenario, the copy that its first edit went to, and that edit's number."""
    to_show: tuple[str, str] | None = None
    refusals: list[str] = field(default_factory=list)


_tabs: Memo[_Tab] = Memo(1000)


def receive() -> None:
    """On every page, before anything reads the study."""
    sent = st.session_state.get(_KEY, {}).get("edits") or {"tab": "", "edits": []}
    tab = _tabs.get(sent["tab"], _Tab)
    with tab.lock:
        for edit in sent["edits"]:
            if edit["number"] > tab.done:
                tab.done = edit["number"]
                try:
                    _apply_once(sent["tab"], tab, edit)
                except InputError as fault:
                    tab.refusals.append(str(fault))
        done = {"tab": sent["tab"], "number": tab.done}
    st.session_state["inbox.done"] = done
    while tab.refusals:
        messages.later(tab.refusals[0])
        del tab.refusals[:1]
    if tab.to_show:
        _show(*tab.to_show)
        tab.to_show = None
    component.mount({"role": "outbox", "done": done}, key=_KEY, on_edits_change=lambda: None)


def address(study: Study, **subject: str) -> dict[str, Any]:
    """What a map needs to send edits here: whose they are, and which it has already."""
    subject |= {"study": study.id, "version": study.version}
    return {"subject": subject, "done": st.session_state["inbox.done"]}


def _show(study_id: str, name: str) -> None:
    if st.query_params.get("study") == study_id:
        choosing.compare_next(Library().open(study_id), None)
        session.show_scenario(name)


def _apply_once(sender: str, tab: _Tab, edit: Edit) -> None:
    """The study keeps a receipt, as a tab repeats its last edits to a server that starts again."""
    study = Library().open(edit["subject"]["study"])
    receipts = _receipts(study)
    if receipts.pop(sender, 0) < edit["number"]:
        _apply(study, tab, edit)
        receipts[sender] = edit["number"]
        study.remember(**{_RECEIPTS: list(receipts.items())[-_TABS_REMEMBERED:]})


def _receipts(study: Study) -> dict[str, int]:
    with suppress(TypeError, ValueError):  # a study may come from anywhere
        return {sender: int(number) for sender, number in study.preferences.get(_RECEIPTS, [])}
    return {}


def _apply(study: Study, tab: _Tab, edit: Edit) -> None:
    subject = edit["subject"]
    if study.version != subject["version"]:
        raise InputError("The study was built again meanwhile. Make that edit on the new cells.")
    if "scenario" not in subject:
        _place_stations(Placing(study), edit)
        return
    name = subject["scenario"]
    copy, made_by = tab.copies.get((study.id, name), (name, 0))
    if edit["seen"] < made_by:
        name = copy
    if (saved := _edit_plan(Editor(study, name), edit).name) != name:
        tab.copies[study.id, name] = saved, edit["number"]
    if saved != subject["scenario"]:  # each such edit comes with the original's address
        tab.to_show = study.id, saved


def _edit_plan(editor: Editor, edit: Edit) -> Scenario:
    cells = edit.get("cells", [])
    scenario = editor.study.scenario(editor.name)
    station = int(scenario.plan.assignment[edit.get("district", 0)])
    actions = {
        "paint": lambda: editor.reassign(cells, station),
        "move": lambda: editor.move_station(station, cells[0]),
        "add": lambda: editor.add_station(cells[0]),
        "close": lambda: editor.close_station(station),
        "keep": lambda: editor.keep_site(cells[0]),
        "bar": lambda: editor.bar_sites(cells),
        "free": lambda: editor.free_sites(cells),
        "rename": lambda: editor.rename_station(station, edit["name"]),
        # A key that is held down asks for more steps than there are.
        "undo": lambda: editor.undo() if editor.can_undo else scenario,
        "redo": lambda: editor.redo() if editor.can_redo else scenario,
    }
    return actions[edit["kind"]]()


def _place_stations(placing: Placing, edit: Edit) -> None:
    actions = {
        "add": lambda: placing.add(edit["cells"][0]),
        "move": lambda: placing.move(edit["district"], edit["cells"][0]),
        "close": lambda: placing.remove(edit["district"]),
        "rename": lambda: placing.rename(edit["district"], edit["name"]),
        "undo": lambda: placing.step(-1),
        "redo": lambda: placing.step(1),
    }
    actions[edit["kind"]]()

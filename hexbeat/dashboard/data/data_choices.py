"""Choosing which calls to use, and grouping call types into priorities, with counts at once."""

from collections.abc import Callable, Sequence

import streamlit as st

from hexbeat.common.text import counted, escape_markdown, shorten
from hexbeat.dashboard.widgets import messages, picks, presses
from hexbeat.dashboard.widgets.forms import Form
from hexbeat.reading import ColumnMapping, Reading, SettingNeeded
from hexbeat.reading.incidents.choices import POSITION, Tally, rules_of, split_entry
from hexbeat.reading.incidents.guessing.hints import FOR_CHOOSING
from hexbeat.reading.incidents.mapping import CHOICE_FIELDS
from hexbeat.reading.incidents.priorities import NOT_GIVEN, priorities_of_types
from hexbeat.reading.incidents.value_words import spelling

_TITLE = "Choose which calls to use"
_LEVELS = ("High", "Medium", "Low")


def draw(form: Form[ColumnMapping], found: Reading | SettingNeeded) -> bool:
    """Returns whether the files must be read again, to count another column."""
    if isinstance(found, SettingNeeded) or found.tally is None:
        _as_written(form, found)
        return False
    before = found.mapping
    has_chosen = bool(before.only or before.without or before.without_position or before.count)
    with st.expander(_TITLE, expanded=has_chosen):
        must_count = _by_column(form, found, found.tally)
        if crowds := found.tally.columns[POSITION].names:
            counts = found.tally.counts(POSITION)
            _pick(
                form,
                "Leave out positions that many calls share",
                {name: counts[name] for name in crowds},
                form.values["without_position"],
                lambda picked: form.set("without_position", picked),
                help="Latitude and longitude. Unknown addresses are often put at one place.",
            )
        _outcome(form, found.tally)
    if before.call_type in found.tally.columns and form.values["call_type"] == before.call_type:
        with st.expander("Group call types into priorities", expanded=bool(before.type_priority)):
            _groups(form, found, found.tally)
    return must_count


def _by_column(form: Form[ColumnMapping], reading: Reading, tally: Tally) -> bool:
    mapping = reading.mapping
    likely = [name for name, use in reading.unused.items() if use == FOR_CHOOSING]
    chosen = [rule.column for rule in rules_of(mapping, tally.columns)]
    first = [name for name in (*mapping.count[-1:], *chosen) if name in tally.columns]
    columns = dict.fromkeys(filter(None, [*first, *tally.columns, *likely, *reading.columns]))
    left, *others = st.columns(3, vertical_alignment="top")
    column = left.selectbox("By the column", list(columns), key=form.key("by"))
    if column not in tally.columns:
        others[0].space(12)
        with others[0]:
            if pressed := presses.button("Count its values", icon=":material/tag:"):
                form.set("count", [*form.values["count"], column])
        return pressed
    for setting, place in zip(("only", "without"), others, strict=True):
        with place:
            _values(form, setting, column, tally)
    return False


def _values(form: Form[ColumnMapping], setting: str, column: str, tally: Tally) -> None:
    pairs = {entry: split_entry(entry, tally.columns) for entry in form.values[setting]}
    rest = [entry for entry, (own, _) in pairs.items() if own != column]
    _pick(
        form,
        ColumnMapping.label(setting),
        tally.counts(column),
        [value for own, value in pairs.values() if own == column],
        lambda picked: form.set(setting, [*rest, *(f"{column}={value}" for value in picked)]),
        within=column,
        placeholder="All values" if setting == "only" else "None",
    )


def _outcome(form: Form[ColumnMapping], tally: Tally) -> None:
    with messages.reporting():
        chosen = ColumnMapping(**{name: form.values[name] for name in CHOICE_FIELDS})
        kept, rows = tally.rows[tally.kept(chosen)].sum(), tally.rows.sum()
        st.markdown(f"Rows kept: **{kept:,}** of {rows:,}")
        if rules := [f"{rule}." for rule in rules_of(chosen, tally.columns)]:
            st.caption(messages.bullets(rules))


def _groups(form: Form[ColumnMapping], reading: Reading, tally: Tally) -> None:
    has_own = bool(reading.mapping.priority)
    others = "keep the priority that the file gives them" if has_own else "rank last"
    st.caption(f"Types that you put in no group {others}.")
    groups = priorities_of_types(form.values["type_priority"])
    own = [name for name in reading.incidents.priority_names if name != NOT_GIVEN]
    counts = tally.counts(str(reading.mapping.call_type))
    with st.grid(3, min_column_width=240):
        for priority in dict.fromkeys([*(own if has_own else _LEVELS), *groups.values()]):
            _group(form, priority, groups, counts)


def _group(
    form: Form[ColumnMapping], priority: str, groups: dict[str, str], counts: dict[str, int]
) -> None:
    rest = {call_type: level for call_type, level in groups.items() if level != priority}
    taken = set(map(spelling, rest))

    def keep(picked: list[str]) -> None:
        pairs = rest | dict.fromkeys(picked, priority)
        form.set("type_priority", [f"{call_type}={level}" for call_type, level in pairs.items()])

    with st.container(gap="xxsmall"):
        rows = _pick(
            form,
            f"Priority {priority}",
            {name: rows for name, rows in counts.items() if spelling(name) not in taken},
            [call_type for call_type in groups if call_type not in rest],
            keep,
            placeholder="Choose call types",
        )
        if rows:
            st.caption(counted(rows, "row"))


def _as_written(form: Form[ColumnMapping], found: Reading | SettingNeeded) -> None:
    """While the files cannot be read there is nothing to count, but a choice may be the cause."""
    asked = isinstance(found, SettingNeeded) and found.setting in CHOICE_FIELDS
    with st.expander(_TITLE, expanded=asked), st.grid(3, min_column_width=240):
        for name in CHOICE_FIELDS:
            entries = {entry: entry for entry in getattr(found.mapping, name)}
            form.field(name, choices=entries, placeholder="None", disabled=not entries)


def _pick(
    form: Form[ColumnMapping],
    label: str,
    counts: dict[str, int],
    chosen: Sequence[str],
    keep: Callable[[list[str]], None],
    within: str = "",
    **options: str,
) -> int:
    """Offer values with their rows, and hand what she picks to `keep`. Returns the rows picked."""
    spelled = {spelling(value): value for value in counts}
    picked = list(dict.fromkeys(spelled.get(spelling(value), value) for value in chosen))
    offered = counts | {value: 0 for value in picked if value not in counts}
    picks.several(
        escape_markdown(label),
        list(offered),
        picked,
        lambda value: f"{shorten(value, 60) or '(empty)'} ({offered[value]:,})",
        key=form.key(f"{label}.{within}"),
        then=keep,
        help=options.get("help"),
        placeholder=options.get("placeholder", "None"),
    )
    return sum(offered[value] for value in picked)

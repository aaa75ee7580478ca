"""Figures as cards and tables. They are HTML, so that no text is cut off or read as Markdown."""

from collections.abc import Iterable
from html import escape

import pandas as pd
import streamlit as st

from hexbeat.model.study_data import StudyData
from hexbeat.results.charts.style import Chart
from hexbeat.results.plans import Districts, district_table
from simulation import Outcome

_LOOKS = {"better": "better", "met": "better", "worse": "worse", "missed": "worse"}


def cards(figures: Iterable[tuple[str, str, str]]) -> None:
    """A row of headline figures, each a label, a value and a line of small print."""
    drawn = (
        f'<div class="card"><span>{escape(label)}</span><strong>{escape(value)}</strong>'
        f"<small>{escape(small_print)}</small></div>"
        for label, value, small_print in figures
    )
    st.html(f'<div class="cards">{"".join(drawn)}</div>')


def table(rows: pd.DataFrame) -> None:
    """A short table of text. A named index becomes its first column."""
    headings, values = list(rows.columns), rows.to_numpy().tolist()
    if rows.index.name:
        headings = [rows.index.name, *headings]
        values = [[label, *row] for label, row in zip(rows.index, values, strict=True)]
    head = "".join(f"<th>{escape(str(heading))}</th>" for heading in headings)
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in values)
    st.html(
        f'<div class="figures"><table><thead><tr>{head}</tr></thead>'
        f"<tbody>{body}</tbody></table></div>"
    )


def _cell(value: object) -> str:
    text = escape(str(value))
    look = _LOOKS.get(text.rpartition(" ")[2] if ", " in text else text)
    return f'<td class="{look}">{text}</td>' if look else f"<td>{text}</td>"


def districts(data: StudyData, named: Districts, outcome: Outcome | None = None) -> None:
    """The table of districts, each in its colour. A click on a heading sorts it."""
    rows = district_table(data, named, outcome)
    if outcome:
        rows = rows.drop(columns=district_table(data, named).columns[1:])
    rows.insert(0, " ", "")
    colours = [f"background-color: {named.colours[at]}" for at in rows.index]
    styled = rows.style.apply(lambda _: colours, subset=" ")
    st.dataframe(
        styled.format(precision=1, thousands=",", na_rep="–"),
        hide_index=True,
        height="content" if len(rows) <= 14 else 530,
        column_config={" ": st.column_config.TextColumn(width=24)},
        placeholder="–",
        alt="Figures for each district",
    )


def chart(title: str, drawn: Chart, explanation: str = "") -> None:
    st.subheader(title, anchor=False)
    if explanation:
        st.caption(explanation)
    st.altair_chart(drawn, width="stretch", alt=title)

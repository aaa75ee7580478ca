"""A sweep's results as commands print them."""

import json

from hexbeat.background.sweeps import Sweep, sweep_display, sweep_table
from hexbeat.background.sweeps.findings import cheapest, finding
from hexbeat.cli.output import Report
from hexbeat.common.words import words_for
from hexbeat.studies import Study


def sweep_report(study: Study, sweep: Sweep) -> Report:
    table, region = sweep_table(study, sweep).drop(columns="series"), study.data.region
    cases = json.loads(table.to_json(orient="records", double_precision=15))
    shown = sweep_display(table, region)
    notes = [f"Case {row + 1}: {note}" for row, note in shown.get("Note", {}).items() if note]
    rows = shown.drop(columns="Note", errors="ignore").rename(lambda row: row + 1)
    found = words_for(region).say(finding(sweep, table))
    values = {"sweep": sweep.title, "cases": cases, "finding": found}
    if sweep.costs:
        values["cheapest"] = None if (row := cheapest(table)) is None else cases[row]
    text = "\n".join(filter(None, [rows.to_string(na_rep=""), *notes, found]))
    has_plan = table["objective"].notna().any()
    return Report(values, text, "" if has_plan else f"No case has a plan. {cases[0]['message']}")

import csv
import io
from dataclasses import replace

import openpyxl
import pytest

from hexbeat.results.exports import export_bytes
from tests.hexbeat.outcomes import AWKWARD, SPREAD, pair, planned


def csv_rows(*arguments):
    content = export_bytes(*arguments, ".csv")
    assert content.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def workbook(*arguments):
    return openpyxl.load_workbook(io.BytesIO(export_bytes(*arguments, ".xlsx")))


def test_a_csv_holds_the_plan_and_no_formula():
    data, today, _ = pair(AWKWARD)
    rows = csv_rows(data, today)
    assert [row["cell"] for row in rows] == list(data.region.cell_ids)
    assert [int(row["station"]) - 1 for row in rows] == today.plan.assignment.tolist()
    assert {row["name"] for row in rows} == {"<b>x</b>", "'=1+1", "$a$", "../x", "Wache Süd"}
    assert sum(int(row["incidents"]) for row in rows) == 1500


def test_a_comparisons_csv_keeps_negative_numbers_as_numbers():
    data, today, spread = pair()
    rows = csv_rows(data, [today, replace(spread, name="-1 station")])
    (row,) = (
        r for r in rows if (r["scenario"], r["measure"]) == ("'-1 station", "response_minutes")
    )
    before, after = (each.outcome.estimate("response_minutes").mean for each in (today, spread))
    assert float(row["change"]) == pytest.approx(after - before)


@pytest.mark.parametrize("count", [1, 3])
def test_a_workbook_holds_names_as_text(count):
    data, today, spread = pair(AWKWARD)
    scenarios = [today, replace(spread, name="=2+2"), planned(data, "http://x", SPREAD)][:count]
    cells = [cell for sheet in workbook(data, scenarios) for row in sheet.rows for cell in row]
    assert {cell.data_type for cell in cells} <= {"s", "n", "b"}
    assert not any(cell.hyperlink for cell in cells)
    assert {*AWKWARD, *(each.name for each in scenarios)} <= {cell.value for cell in cells}


def test_a_workbook_has_the_simulations_numbers():
    data, today, _ = pair()
    book = workbook(data, today)
    assert book.sheetnames[0] == "Cells"
    estimate = today.outcome.estimate("response_minutes")
    assert list(book["Measures"].values)[1][1:] == pytest.approx(
        (estimate.mean, estimate.low, estimate.high)
    )
    roster = [list(row[1:]) for row in book["Staffing"].values][1:]
    assert roster == today.outcome.staffing.on_duty.tolist()


@pytest.mark.parametrize("name", ["scenario", "Scenario", "Hour of the week"])
def test_a_district_may_be_called_like_a_column(name):
    data, today, spread = pair((name, "b", "c", "d", "e"))
    heading, first, *_ = workbook(data, [today, spread])["Staffing"].values
    assert name in heading[2:]
    assert first[:2] == ("current", "Mon 00:00")

from datetime import datetime, timedelta

import numpy as np
import pytest

from districting import InputError
from hexbeat.reading import ColumnMapping, SettingNeeded, read_incidents
from hexbeat.reading.incidents.time.stamps import as_datetimes, parse_clock, parse_stamps
from hexbeat.reading.text import as_text
from tests.hexbeat.reading.synthetic import (
    assert_same_calls,
    make_calls,
    read_layout,
    read_rows,
    says,
    table_of,
    write_csv,
)

PLACE = " | lat={lat} | lon={lon}"
CHICAGO, HAMBURG = ["41.85", "-87.72"], ["53.57", "10.01"]


def test_spellings_may_be_mixed_in_one_column():
    spellings = [
        *("2024-05-23 20:04", "2024-05-23T20:04:00.123", "2024/5/23 8:04 PM", "23.05.2024 20.04"),
        *("23/05/2024 20.04.00", "5/23/24 8:04:00 p.m.", "23-MAY-24 08.04.00.000000 PM"),
        *("23MAY2024:20:04:00", "Thursday, May 23rd, 2024 8:04pm", "23 de mayo de 2024 20:04"),
        *("20:04 23/05/2024", "20240523T200400", "20240523200400", "45435.83611111"),
        *("2024年5月23日 20時04分", "2024. 5. 23. 오후 8:04", "２０２４-05-23 20:04"),
        *("1716494640", "1716494640000", "1.71649464e12", "/Date(1716494640000)/"),
    ]
    read = as_datetimes(parse_stamps(as_text(spellings)).written()).astype(str)
    assert dict(zip(spellings, read, strict=True)) == dict.fromkeys(
        spellings, "2024-05-23T20:04:00"
    )


@pytest.mark.parametrize(
    "text",
    ["2023-02-29 10:00", "2024-05-23 25:00", "13/13/2024", "10.2.3.4", "1e308", "soon", "555-0123"],
)
def test_impossible_times_are_not_read(text):
    assert np.isnan(parse_stamps(as_text([text])).written()).all()


@pytest.mark.parametrize(
    "texts",
    [
        ["12:05 AM", "12:30 PM"],
        ["5", "1230"],
        ["5", "1,230"],
        ["000500", "123000"],
        ["0.00347222", "0.52083333"],
        ["0.05", "12.30"],
        ["1899-12-30 00:05:00", "1899-12-30 12:30:00"],
    ],
)
def test_times_of_day(texts):
    assert parse_clock(as_text(texts)).tolist() == [5 * 60, 12.5 * 3600]


def test_one_late_date_settles_the_day_order_of_the_whole_file(tmp_path):
    rows = [["Date", "Lat", "Lon"], *[["03/04/2024 10:04", *CHICAGO]] * 9000]
    reading = read_rows(tmp_path, [*rows, ["13/04/2024 10:00", *CHICAGO]])
    assert reading.incidents.time[0] == np.datetime64("2024-04-03T10:04")


def test_open_day_order_is_asked_for_with_a_suggestion(tmp_path):
    calls, layout = make_calls(days=8), "Date={call:%d/%m/%Y %H:%M}" + PLACE
    with pytest.raises(SettingNeeded, match="day or the month first") as asked:
        read_layout(tmp_path, layout, calls)
    assert (asked.value.setting, asked.value.suggestion) == ("day_order", "day-first")
    assert asked.value.mapping.time == ("Date",)
    assert_same_calls(read_layout(tmp_path, layout, calls, day_order="day-first").incidents, calls)


def test_a_call_that_runs_past_midnight_settles_the_day_order(tmp_path):
    rows = [
        ["Received", "Cleared", "Lat", "Lon"],
        ["03/04/2024 10:10", "03/04/2024 10:40", *CHICAGO],
        ["03/04/2024 23:50", "03/05/2024 00:20", *CHICAGO],
    ]
    assert read_rows(tmp_path, rows).mapping.day_order == "month-first"


def test_a_file_takes_the_day_order_that_its_like_shows(tmp_path):
    layout, calls = "Date={call:%d/%m/%Y %H:%M}" + PLACE, make_calls()
    early = write_csv(tmp_path / "early.csv", table_of(layout, calls[:10]))
    late = write_csv(tmp_path / "late.csv", table_of(layout, calls[10:]))
    assert_same_calls(read_incidents([early, late]).incidents, calls)


def test_contradicting_day_orders_are_not_guessed_over(tmp_path):
    rows = [["Date", "Lat", "Lon"], ["13/04/2024 10:00", *CHICAGO], ["04/14/2024 10:00", *CHICAGO]]
    with pytest.raises(SettingNeeded, match="turned some of them round"):
        read_rows(tmp_path, rows)
    with pytest.raises(SettingNeeded, match="can only be day-first"):
        read_rows(tmp_path, rows[:2], day_order="month-first")


def test_utc_becomes_local_time_on_both_sides_of_a_clock_change(tmp_path):
    stamps = ["2024-03-31T00:30:00Z", "2024-03-31T01:30:00Z"]
    rows = [["time", "lat", "lon"], *([stamp, *HAMBURG] for stamp in stamps)]
    summary = read_rows(tmp_path, rows).summary()
    assert (summary["first_local"][11:], summary["last_local"][11:]) == ("01:30:00", "03:30:00")
    assert summary["first"] == "2024-03-31T00:30:00"


@pytest.mark.parametrize(
    ("written", "first"), [("12:30+02:00", "12:30:00"), ("16:00+05:30", "10:30:00")]
)
def test_first_is_as_written_unless_the_offset_is_foreign(tmp_path, written, first):
    summary = read_rows(
        tmp_path, [["time", "lat", "lon"], [f"2024-07-01T{written}", *HAMBURG]]
    ).summary()
    assert (summary["first"][11:], summary["first_local"][11:]) == (first, "12:30:00")


@pytest.mark.parametrize(
    ("call", "arrival"),
    [("2024-03-31 01:55", "2024-03-31 03:05"), ("2024-10-27 02:55", "2024-10-27 02:05")],
)
def test_delays_are_real_minutes_across_a_clock_change(tmp_path, call, arrival):
    ordinary = [["2024-11-01 10:00", "2024-11-01 10:10", *HAMBURG]] * 2
    rows = [["Received", "Arrived", "Lat", "Lon"], [call, arrival, *HAMBURG], *ordinary]
    assert read_rows(tmp_path, rows).incidents.arrival_minutes[0] == 10


def test_the_rhythm_exposes_a_false_utc_mark_and_the_setting_overrules_it(tmp_path):
    calls, layout = make_calls(count=600), "time={call:%Y-%m-%dT%H:%M:%SZ}" + PLACE
    reading = read_layout(tmp_path, layout, calls)
    assert_same_calls(reading.incidents, calls)
    assert says(reading.warnings, "say UTC, but are taken as local")
    converted = read_layout(tmp_path, layout, calls, time_zone="UTC").incidents
    assert converted.time[0] == calls[0]["call"] - timedelta(hours=5)


def test_the_rhythm_exposes_unmarked_utc(tmp_path):
    calls, layout = make_calls("melbourne", 600), "time={call_utc:%Y-%m-%d %H:%M}" + PLACE
    assert says(read_layout(tmp_path, layout, calls).warnings, "would fit UTC")
    corrected = read_layout(tmp_path, layout, calls, time_zone="utc")
    assert_same_calls(corrected.incidents, calls)
    assert corrected.warnings == ()


def test_lost_am_and_pm_are_noticed(tmp_path):
    reading = read_layout(tmp_path, "time={call:%Y-%m-%d %I:%M}" + PLACE, make_calls())
    assert says(reading.warnings, "lost its AM and PM")


@pytest.mark.parametrize(
    "template", ["{call:%Y-%m-%d}", "{call:%Y-%m-%d}T00:00:00Z", "{call:%Y/%m/%d} 05:00:00+00"]
)
def test_dates_alone_keep_their_day_and_cannot_be_simulated(tmp_path, template):
    calls = make_calls()
    reading = read_layout(tmp_path, f"date={template}{PLACE}", calls)
    assert not reading.incidents.has_time_of_day
    assert says(reading.warnings, "cannot be simulated")
    assert reading.incidents.time[0] == datetime(2024, 5, 3)


def test_a_running_number_is_not_taken_for_a_spreadsheet_date(tmp_path):
    layout = "OBJECTID=4{row:04} | INCIDENTID=3{row:04} | Day={call:%Y-%m-%d}" + PLACE
    assert read_layout(tmp_path, layout, make_calls()).mapping.time == ("Day",)


def test_rows_without_a_real_time_are_set_aside_with_their_reason(tmp_path):
    rows = table_of("time={call}" + PLACE, make_calls())
    rows[1][0], rows[2][0], rows[3][0] = "NULL", "2024-05-32 10:00", "1900-01-01 00:00"
    assert read_rows(tmp_path, rows).set_aside[["Row", "Reason"]].to_numpy().tolist() == [
        [2, "No time"],
        [3, "Time not readable"],
        [4, "Placeholder for a time"],
    ]


def test_an_unknown_zone_is_refused():
    with pytest.raises(ValueError, match="Time zone of the file cannot be 'Mars'"):
        ColumnMapping(time_zone="Mars")


@pytest.mark.parametrize("months", ["Month={call:%Y-%m}", "UJAHR={call:%Y} | UMONAT={call.month}"])
def test_months_without_days_can_be_optimised_for(tmp_path, months):
    reading = read_layout(tmp_path, months + " | Lat={lat} | Lon={lon}", make_calls(days=40))
    assert set(reading.incidents.time.astype(str)) == {"2024-05-01T00:00:00", "2024-06-01T00:00:00"}
    assert says(reading.warnings, "months but no days")
    assert not reading.incidents.has_time_of_day


def test_a_month_of_2012_is_no_day_of_2020(tmp_path):
    rows = [[f"2012{month:02}", 7, "10:30", 41.85, -87.72] for month in range(1, 13)]
    reading = read_rows(tmp_path, [["YearMonth", "Day", "Time", "Lat", "Lon"], *rows])
    assert reading.incidents.time[2] == np.datetime64("2012-03-07T10:30")


def test_a_false_utc_mark_shows_in_many_calls_though_their_rhythm_is_faint(tmp_path):
    calls = make_calls(count=1500)
    times = [call["call"].replace(hour=n % 24) for n, call in enumerate(calls[:700])]
    calls = [*calls, *(calls[n] | {"call": t, "lat": 41.8} for n, t in enumerate(times))]
    reading = read_layout(tmp_path, "time={call:%Y-%m-%dT%H:%M:%SZ}" + PLACE, calls)
    assert reading.mapping.time_zone == "local"


def test_a_few_hours_have_no_rhythm_to_overrule_utc_with(tmp_path):
    start = datetime(2024, 5, 3, 9, 30)
    calls = [
        call | {"call": start + timedelta(minutes=8 * call["row"])} for call in make_calls()
    ] * 4
    reading = read_layout(tmp_path, "time={call}+00" + PLACE, calls)
    assert reading.incidents.time[0] == datetime(2024, 5, 3, 4, 38)
    assert not says(reading.warnings, "quietest")


@pytest.mark.parametrize("clock", ["{call_utc:%H:%M:%S}Z", "{call_utc:%H:%M}+00:00"])
def test_a_separate_time_of_day_keeps_its_zone(tmp_path, clock):
    layout = f"time={clock} | date={{call_utc:%Y-%m-%d}}{PLACE}"
    assert_same_calls(read_layout(tmp_path, layout, make_calls()).incidents, make_calls())


def test_a_stamp_without_a_name_is_the_call_if_the_record_was_made_just_after(tmp_path):
    layout = "creationtime={sent} | T0={call} | T3={there}" + PLACE
    assert read_layout(tmp_path, layout, make_calls()).mapping.time == ("T0",)


@pytest.mark.parametrize(
    ("date", "cause"),
    [
        ("113年{call:%m月%d日 %H時%M分}", "the year 113 is of another"),
        ("{call:%d/%m}/2567 {call:%H:%M}", "the year 2567 is of another"),
        ("R6.{call:%m.%d %H:%M}", "“R6.05.03"),
        ("113{call:%m%d}", "“1130503”"),
    ],
)
def test_a_year_of_another_calendar_is_named(tmp_path, date, cause):
    with pytest.raises(InputError, match=f"“發生時間” holds.* {cause}"):
        read_layout(tmp_path, f"發生時間={date}{PLACE}", make_calls())


def test_a_short_year_of_another_calendar_is_pointed_out(tmp_path):
    reading = read_layout(tmp_path, "Date={call:%d/%m}/67 {call:%H:%M}" + PLACE, make_calls())
    assert says(reading.warnings, "run until 2067")

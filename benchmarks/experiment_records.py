"""Three fire services, fitted on the earlier half of their days and judged on the later half.

San Francisco's engines are named after their stations, so the raw file shows what a base minute
costs and how often another station goes, without anything that the fit has worked out.
"""

import re

import numpy as np
import pandas as pd

from benchmarks.experiment_cases import CASES, Case
from benchmarks.measuring import print_header, print_row
from benchmarks.regions import real_data
from districting.arrays import Floats
from simulation import self_check
from simulation.records import choose_service
from simulation.records.trial import try_out

CITIES = {
    "San Francisco 2020": "san-francisco",
    "San Francisco 2018": "san-francisco-2018",
    "Toronto": "toronto",
}
FILES = {"San Francisco 2020": "calls_2020-04.csv", "San Francisco 2018": "calls_2018-01.csv"}
MEASURED_PACE = 0.64
"""The slope of the median drive of engines to emergencies in April 2020, on base minutes."""


def main() -> None:
    cases = {city: CASES[name]() for city, name in CITIES.items()}
    checks = {city: self_check(case.region, case.baseline) for city, case in cases.items()}
    print("Minutes, and how far the simulation is off them. Target: within 10%.")
    print_header("City", "From", "Priority", "Calls", "Median", "Off", "90th percentile", "Off")
    for city, check in checks.items():
        for row in check.times.to_dict("records"):
            cells = [city, row["span"].split()[0], row["priority"], f"{row['incidents']:,}"]
            for figure in ("median", "p90"):
                recorded, simulated = row[f"recorded_{figure}"], row[f"simulated_{figure}"]
                cells += [f"{recorded:.2f}", f"{simulated / recorded - 1:+.1%}"]
            print_row(cells)

    print("\nMinutes that districts' means are off. Target: less than one figure for the city.")
    print_header("City", "Grade", "Simulated", "One figure")
    for city, check in checks.items():
        print_row([city, check.grade, *(f"{error:.2f}" for error in check.district_errors)])

    print(f"\nEngines. Targets: within 25% of {MEASURED_PACE}, and within 10 points.")
    shares = ("First from another district", "Recorded", "Recorded, by the file's station areas")
    print_header("City", "Minutes a base minute", *shares)
    for city, file in FILES.items():
        pace, share = simulated_engines(cases[city])
        by_area = share_by_station_area(file, pd.Timestamp(cases[city].halfway))
        recorded = share_by_district(cases[city])
        print_row([city, f"{pace:.2f}", f"{share:.1%}", f"{recorded:.1%}", f"{by_area:.1%}"])


def simulated_engines(case: Case) -> tuple[float, float]:
    """The slope of first engines' trips to emergencies, and the share from another district."""
    region, plan, settings = case.region, case.baseline, case.unseen
    service = choose_service(region, plan, settings, today=plan)
    engines = [fleet.name for fleet in service.fleets].index("ENGINE")
    times = try_out(region, plan, settings, service, 20_000)[1][engines]
    later = region.during(settings.start, None)
    run, incident = np.nonzero(np.isfinite(times.station))
    station, cell = times.station[run, incident].astype(int), later.incident_cells[incident]
    urgent = later.incidents.priority[incident] == 1
    base = region.drive[plan.stations[station], cell]
    minutes = (times.arrival - times.dispatch)[run, incident]
    return _slope(base[urgent], minutes[urgent]), float((station != plan.districts[cell]).mean())


def _slope(base: Floats, minutes: Floats) -> float:
    """Of the line through the medians of ten bands."""
    trips = pd.DataFrame({"base": base, "minutes": minutes})
    medians = trips.groupby(pd.qcut(base, 10, duplicates="drop"), observed=True).median()
    return float(np.polyfit(medians["base"], medians["minutes"], 1)[0])


def share_by_district(case: Case) -> float:
    """First engines whose number is not that of the station of the call's district."""
    later = case.region.during(case.halfway, None)
    responses = later.incidents.responses
    assert responses is not None
    names = pd.Series(responses.vehicle.names)[responses.vehicle.codes].to_numpy()
    rows = pd.DataFrame({"incident": responses.incident, "arrived": responses.arrival_minutes})
    rows["engine"] = pd.to_numeric(pd.Series(names).str.extract(r"^E(\d+)$")[0])
    first = rows.dropna().sort_values("arrived").drop_duplicates("incident")
    numbers = {each.cell: int(re.sub(r"\D", "", each.name)) for each in later.stations}
    stations = case.baseline.assignment[later.incident_cells[first["incident"]]]
    return float((first["engine"] != [numbers[cell] for cell in stations]).mean())


def share_by_station_area(file: str, start: pd.Timestamp) -> float:
    """First engines whose number is not that of the call's station area."""
    rows = pd.read_csv(real_data(f"san-francisco/{file}"), dtype=str)
    rows = rows.rename(columns=lambda name: re.sub(r"[ _]|dttm|timestamp", "", name.lower()))
    rows = rows[rows["unittype"] == "ENGINE"].dropna(subset=["onscene", "stationarea"])
    rows["arrived"] = pd.to_datetime(rows["onscene"].str.removesuffix(" UTC"), format="mixed")
    first = rows[rows["arrived"] >= start].sort_values("arrived").drop_duplicates("callnumber")
    own = pd.to_numeric(first["unitid"].str.lstrip("E"), "coerce")
    area = pd.to_numeric(first["stationarea"], "coerce")
    return float((own != area).mean())


if __name__ == "__main__":
    main()

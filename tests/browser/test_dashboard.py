"""The dashboard as a planner uses it."""

import io
from urllib.parse import parse_qs, urlsplit

import numpy as np
import psutil
from PIL import Image
from playwright.sync_api import expect

from districting import Plan
from hexbeat import work
from hexbeat.background import jobs
from hexbeat.model.presets import DEMO_SCENARIO
from hexbeat.model.scenario import CURRENT, Scenario
from hexbeat.results.maps.style import rgb
from hexbeat.results.plans import districts_of
from tests.browser.harness import eventually
from tests.builders import SHARED_DATA, nearest_plan, needs_shared_data
from tests.hexbeat import towns


def study_in(window, library):
    return library.open(parse_qs(urlsplit(window.page.url).query)["study"][0])


def shows_districts(pixels, study, name):
    """Whether each district's own colour covers a part of the picture."""
    named = districts_of(study.data, study.scenario(name).plan, among=study.plans())
    distances = (np.abs(pixels.astype(int) - rgb(colour)).max(axis=2) for colour in named.colours)
    return all((distance < 12).sum() > 50 for distance in distances)


def exported_png(window):
    window.go("Export")
    name, content = window.download("PNG image")
    assert name.endswith(".png")
    return np.asarray(Image.open(io.BytesIO(content)).convert("RGB").reduce(3))


def test_a_refresh_in_mid_solve_finds_the_job_and_stop_keeps_the_best_plan(window, add_study):
    study = add_study("Slow", towns.town(14, 14, stations=(), incidents=20_000))
    # The server's first request is for an inner page, as after a restart.
    window.visit("districts", study=study.id)
    window.see("There is no plan yet")
    window.press("One piece (C1)")
    window.unfold("Limits")
    window.enter("Workload band, %", 5)
    window.unfold("Sites, weights and effort")
    window.enter("Time limit, seconds", 900)
    window.enter("Good enough within, %", 0)
    window.enter("Name of the new scenario", "Even")
    window.press("Optimise")
    (job,) = eventually(lambda: jobs.running(study), "the job")
    eventually(job.best, "a first plan")
    psutil.Process(job.pid).suspend()  # so that it is still at work, however slow the browser
    window.see("“Even”: the best plan so far")
    assert job.arguments["settings"]["balance"] == 0.05

    window.page.reload()
    window.see("“Even”: the best plan so far")
    window.see("of the least driving")
    assert [each.id for each in jobs.running(study)] == [job.id]
    expect(window.page.locator('input[aria-label="Workload band, %"]')).to_have_value("5")

    window.press("Stop")
    expect(window.button("Rename")).to_be_visible()
    assert jobs.running(study) == []
    assert study.scenario("Even").result.status == "feasible"
    eventually(lambda: shows_districts(window.pixels(), study, "Even"), "the kept plan's map")


def test_one_click_compares_the_demo_and_its_map_exports(window, library):
    window.visit()
    window.press("Open the demo")
    window.see(f"“{DEMO_SCENARIO}” is better than")
    window.see("very likely")
    window.rest()
    study = study_in(window, library)
    for side, name in enumerate([CURRENT, DEMO_SCENARIO]):
        eventually(lambda s=side, n=name: shows_districts(window.pixels(s), study, n), "hexagons")
    row = window.page.get_by_role("row").filter(has_text="Mean response, all incidents")
    for scenario in study.scenarios():
        expect(row).to_contain_text(f"{scenario.outcome.estimate('response_minutes').mean:.2f} min")
    window.tab("By priority and hour")
    expect(window.page.get_by_test_id("stVegaLiteChart")).to_have_count(3)
    assert shows_districts(exported_png(window), study, DEMO_SCENARIO)


def test_an_upload_is_read_again_with_a_corrected_column(window, library, tmp_path):
    content = towns.incidents_csv(header="Received,Latitude,Longitude,Kx,Caller")
    window.visit()
    window.press("Start a new study")
    window.enter("Name of the study", "Uploaded")
    window.press("Start")
    window.upload("incidents", towns.write(tmp_path / "calls.csv", content + b"never,0,0,1,x\n"))
    window.see("4. Say what to plan")
    assert b"never" in window.download("Download the rows set aside")[1]
    study = study_in(window, library)
    assert study.draft.reading.incidents.priority_names == ("All",)

    window.choose("Priority", "Kx")
    expect(window.button("Build the study")).to_be_disabled()
    window.press("Confirm columns and priorities")
    window.press("Reverse")
    expect(window.button("Build the study")).to_be_disabled()
    window.press("Confirm columns and priorities")
    eventually(lambda: study.draft.mapping.priority_order == ("3", "2", "1"), "the new order")
    window.rest()
    window.press("Build the study")
    window.see("When they happen")
    window.drawn()
    assert study.data.region.incidents.priority_names == ("3", "2", "1")
    assert len(study.data.region.incidents) == 300


def test_a_field_in_error_blocks_its_button(window, add_study):
    study = add_study("In error")
    window.visit("districts", study=study.id)
    window.rest()
    box = window.button("Optimise").last.bounding_box()
    window.enter("Number of stations (p)", 0)
    expect(window.page.locator(".st-key-panel button[kind^=primary]")).to_be_hidden()
    window.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    window.enter("Number of stations (p)", 2)
    window.press("Optimise")
    eventually(lambda: len(study.names()) > 1 and not jobs.running(study), "the plan")
    assert [len(plan.stations) for plan in study.plans()] == [3, 2]


def test_a_press_that_crosses_the_servers_answer_keeps_the_number_entered(window, add_study):
    study = add_study("Slow line")
    window.visit("districts", study=study.id)
    window.rest()
    window.hold_requests()
    window.enter("Stations that may move (δ)", 1)
    window.wait_for_requests(1)
    window.press("Optimise")
    window.wait_for_requests(2)
    window.let_one_request_go()
    question = window.page.get_by_role("combobox", name="Your question")
    expect(question).to_have_value("Move one station")
    window.rest()
    window.let_all_requests_go()
    eventually(lambda: len(study.names()) > 1 and not jobs.running(study), "the plan")
    assert study.scenarios()[-1].settings.moves == 1


def test_two_browsers_share_a_study_and_keep_their_own_places(windows, add_study):
    study = add_study("Shared")
    towns.add_plan(study, "Other")
    first, second = windows(), windows()
    first.visit("simulation", study=study.id, scenario=CURRENT)
    second.visit("simulation", study=study.id, scenario="Other")
    for window, target in ((first, 4), (second, 7)):
        window.enter("Target response time, minutes", target)
    for window in (first, second):
        window.press("Simulate")
    first.see("Reached within 4 minutes")
    second.see("Reached within 7 minutes")
    assert [each.simulation.target_minutes for each in study.scenarios()] == [4, 7]

    first.go("Compare")
    first.press("Simulate these on equal terms")
    eventually(lambda: study.scenario("Other").simulation.target_minutes == 4, "equal terms")
    second.page.reload()
    second.see("Reached within 4 minutes")


def test_names_stay_text_on_every_page(window, add_study):
    name = "<b>x</b> =1+1 $a$ ../x Wache Süd *y* :red[z] ![i](http://127.0.0.1:9/i)"
    study = add_study(name[:30])
    plan = nearest_plan(study.data.region, (0, 17, 32))
    study.save(Scenario(name=name, plan=Plan(plan.assignment, {17: name}), notes=(name,)))
    for each in study.names():
        work.simulate(study, each, towns.QUICK)
    markup = window.page.locator("b, em, .katex, .stMarkdownColoredText:text-is('z')")

    window.visit("districts", study=study.id)
    window.see(f"Study: {name[:30]}")
    window.see(name)
    expect(window.hover_map(0.62, 0.5)).to_contain_text(name)
    assert markup.count() == 0
    for page, sign in (("Simulation", "95% intervals"), ("Compare", "By priority")):
        window.go(page)
        window.see(sign)
        window.rest()
        assert markup.count() == 0
    headline = window.page.locator(".st-key-headline").inner_text()
    assert name in headline.replace("\u2060", "")
    window.go("Export")
    assert not set(window.download("CSV table")[0]) & set("/<>:*")


@needs_shared_data
def test_san_francisco_goes_from_its_files_to_a_png(window, library):
    folder = SHARED_DATA / "san-francisco"
    study = library.create("San Francisco")
    window.visit("data", study=study.id)
    window.upload("incidents", folder / "calls_2020-04.csv")
    window.see("4. Say what to plan")
    for kind, file in [
        ("roads", "roads_tiger2017.zip"),
        ("boundary", "neighborhoods.geojson"),
        ("stations", "fire_stations.geojson"),
    ]:
        window.upload(kind, folder / file)
        expect(window.page.get_by_test_id("stMarkdown").get_by_text(file)).to_be_visible()
    window.choose("Hexagon size", "resolution 9")
    window.press("Build the study")
    window.press("Next: find districts")
    window.enter("Number of stations (p)", 10)
    window.enter("Name of the new scenario", "Ten")
    window.press("Optimise")
    eventually(lambda: "Ten" in study.names() and not jobs.running(study), "the simulation")
    window.rest()

    region, scenario = study.data.region, study.scenario("Ten")
    assert (region.resolution, scenario.outcome.incidents) == (9, 5292)
    assert (len(scenario.plan.stations), scenario.settings.constraints) == (10, "C2")
    assert work.violations(study, scenario) == []
    island = (region.centres > [-122.38, 37.815]).all(axis=1)
    drives = region.drive[scenario.plan.assignment[island], np.flatnonzero(island)]
    assert island.any() and drives.max() < 15
    assert shows_districts(exported_png(window), study, "Ten")

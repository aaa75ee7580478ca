"""The map and its editor. Cells are found on screen by Python's projection, not the browser's."""

import math
from dataclasses import replace

import numpy as np
import shapely
from playwright.sync_api import expect

from districting import Plan, PlanSettings
from hexbeat import work
from hexbeat.background import jobs
from hexbeat.model.scenario import Scenario
from hexbeat.model.study_data import Backdrop
from hexbeat.results.maps import style
from hexbeat.results.plans import district_table, districts_of
from tests.browser.harness import eventually
from tests.hexbeat import towns

EDITED = "current (edited)"
MARKUP = "<img src=x> <b>Süd</b>"


def colours_at(window, places):
    box, pixels = window.map().bounding_box(), window.pixels()
    return np.array([pixels[int(y - box["y"]), int(x - box["x"])] for x, y in places], dtype=int)


def areas_town():
    """Cell 0 has a hole, and cell 35 a second part. Also returns a point in each of those."""
    data = towns.town()
    shapes, centres = data.region.shapes.copy(), data.region.centres
    step = np.linalg.norm(centres[1] - centres[0])
    hole, island = centres[0], centres[35] + [1.5 * step, 0]
    shapes[0] = shapes[0] - shapely.Point(hole).buffer(step / 5)
    shapes[35] = shapes[35] | shapely.Point(island).buffer(step / 5)
    region = replace(data.region, shapes=shapes, cell_kind="areas", service="patrol")
    roads = np.array([shapely.LineString(centres[[6, 11]] + [0, step / 8])])
    return replace(data, region=region, backdrop=Backdrop(major_roads=roads)), hole, island


def test_both_painters_show_the_same_true_shapes(windows, add_study):
    data, hole, island = areas_town()
    study = add_study("Areas", data)
    named = districts_of(study.data, study.data.current)
    below_labels = data.region.centres - [0, np.ptp(data.region.centres[:, 1]) / 16]
    fills = [style.rgb(named.colours[district]) for district in named.plan.districts]
    expected = [*fills[1:], fills[35], style.rgb(style.BACKGROUND)]
    pictures = {}
    for painter in ("canvas", "deck"):
        window = windows()
        window.context.add_init_script(f"localStorage['hexbeat.painter'] = '{painter}'")
        window.visit("districts", study=study.id)
        window.page.locator(f".hb-{painter}-painter").wait_for()
        expect(window.page.locator(".hb-map [class$=painter]")).to_have_count(1)
        window.rest()
        places = window.places(data.region, [*below_labels[1:], island, hole])
        assert np.abs(colours_at(window, places) - expected).max() <= 2, painter
        pictures[painter] = window.pixels().astype(int)
    assert (np.abs(pictures["canvas"] - pictures["deck"]).max(axis=2) > 60).mean() < 0.002

    window.page.mouse.move(*places[-2])
    expect(window.page.locator(".hb-tip")).to_contain_text("Area 36")
    window.page.mouse.move(*places[-1])
    expect(window.page.locator(".hb-tip")).to_be_hidden()
    lose = "c => c.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext()"
    window.page.locator(".hb-deck-painter").evaluate(lose)
    window.page.locator(".hb-canvas-painter").wait_for()
    assert np.abs(colours_at(window, places) - expected).max() <= 2


def test_fifty_quick_strokes_are_all_saved_though_she_leaves_at_once(window, add_study):
    study = add_study("Strokes", towns.town(12, 12, stations=(0, 11, 138)))
    before = study.data.current.assignment
    cells = [cell for cell in np.flatnonzero(before != 0) if cell not in (11, 138)][:50]
    window.visit("districts", study=study.id)
    window.edit()
    places = window.places(study.data.region)
    window.page.get_by_role("button", name="Station 1", exact=True).click()
    for x, y in (places[cell] for cell in cells):
        window.drag((x - 3, y), (x + 3, y))
    rows = window.page.locator(".hb-districts tbody tr").all_inner_texts()
    window.go("Export")
    window.rest()

    assert study.names() == ["current", EDITED]
    plan = study.scenario(EDITED).plan
    assert np.flatnonzero(plan.assignment != before).tolist() == cells
    table = district_table(study.data, districts_of(study.data, plan))
    figures = zip(table["Workload (% of mean)"], table["Mean drive (min)"], strict=True)
    assert [row.split()[3:5] for row in rows] == [[f"{a}%", f"{b:.1f}"] for a, b in figures]


def test_an_edit_outlives_a_reload_before_the_server_has_answered(window, add_study):
    study = add_study("Reloaded")
    window.visit("districts", study=study.id)
    window.edit()
    places = window.places(study.data.region)
    window.page.evaluate("WebSocket.prototype.send = () => {}")  # as on a line that has dropped
    window.drag(places[2], places[3])
    expect(window.page.locator(".hb-saved")).to_have_text("Saving…")
    window.page.on("dialog", lambda dialog: dialog.accept())
    window.page.reload()
    window.see("Edited by hand")
    assert study.data.current.assignment[3] != 7
    assert study.scenario(EDITED).plan.assignment[3] == 7


def test_a_stroke_that_crosses_the_servers_answer_keeps_her_on_the_edited_copy(window, add_study):
    study = add_study("Crossed")
    window.visit("districts", study=study.id, scenario="current")
    window.edit()
    places = window.places(study.data.region)
    window.hold_requests()
    window.drag(places[2], places[3])
    window.wait_for_requests(1)
    window.drag(places[13], places[19])
    window.wait_for_requests(2)
    window.let_one_request_go()
    window.see("Edited by hand")
    window.rest()
    window.let_all_requests_go()
    window.saved()

    window.drag(places[14], places[15])
    window.saved()
    assert study.names() == ["current", EDITED]
    assert study.scenario(EDITED).plan.assignment[[3, 15, 19]].tolist() == [7, 7, 7]


def test_five_actions_move_paint_undo_and_optimise_and_all_moves_stay(window, add_study):
    study = add_study("Actions", towns.town(12, 12, stations=(0, 1, 143)))
    work.solve(study, "Moved", PlanSettings(stations=3, moves=1, constraints="C1"))
    before = study.scenario("Moved").plan
    (own,) = set(before.stations.tolist()) - {0, 1, 143}
    assert 143 in before.stations
    stroke = [143 - 2, *(12 * row + 9 for row in range(10, -1, -1)), 8, 7, 6, 5, 4, 3]
    window.visit("districts", study=study.id)
    window.edit()
    places = window.places(study.data.region)

    window.drag(places[143], places[130])
    window.drag(*(places[cell] for cell in stroke))
    window.drag(places[142], places[132])
    window.page.keyboard.press("Control+z")
    window.press("Optimise around the edits")

    name = "Moved (edited), optimised"
    eventually(lambda: name in study.names() and not jobs.running(study), "the plan")
    painted = [cell for cell in stroke if before.assignment[cell] != 143 and cell != own]
    tied = study.scenario("Moved (edited)").settings.tied
    assert study.data.region.cells_of(cell for cell, _ in tied).tolist() == sorted(painted)
    plan = study.scenario(name).plan
    assert len(painted) >= 12
    assert (plan.assignment[painted] == 130).all()
    assert {own, 130} < set(plan.stations.tolist())


def test_the_keys_alone_paint_move_rename_undo_and_redo(window, add_study):
    study = add_study("Keys")
    window.visit("districts", study=study.id)
    window.edit()

    def after(*keys):
        for key in keys:
            window.page.keyboard.press(key)
        window.saved()
        return study.scenario(EDITED).plan

    window.page.get_by_role("application").focus()
    painted = after("n", "s", "Shift+ArrowRight", "ArrowRight", "Enter")
    assert np.flatnonzero(painted.assignment != study.data.current.assignment).tolist() == [8, 9]
    assert after("s", "Enter", "ArrowLeft", "Enter").stations.tolist() == [6, 10, 26]
    assert after("Control+z").stations.tolist() == [7, 10, 26]
    assert after("Control+z").assignment[9] == 10
    assert after("Control+y", "Control+Shift+Z").assignment[9] == 6
    expect(window.page.get_by_label("Redo")).to_be_disabled()
    window.page.get_by_label("Rename Station 2").focus()
    assert after("Enter", *"East", "Enter").names[10] == "East"


def test_four_maps_fit_one_screen_and_share_a_view_that_outlives_the_page(window, add_study):
    study = add_study("Four")
    for name, stations in zip("abc", [(0, 17, 32), (0, 5, 32), (3, 30, 35)], strict=True):
        towns.add_plan(study, name, stations)
    study.remember(compared=study.names())
    window.visit("compare", study=study.id)
    window.map(3).wait_for()
    window.rest()
    window.map(3).scroll_into_view_if_needed()
    for number in range(4):
        expect(window.map(number)).to_be_in_viewport(ratio=0.99)

    def tips_in_the_middle():
        window.hover_map(0.5, 0.5)
        window.rest()
        tips = window.page.locator(".hb-tip:visible").all_inner_texts()
        return [tip.split("\n")[1] for tip in tips[:4]]

    counts = np.bincount(study.data.region.incident_cells)
    cell = next(cell for cell in range(36) if (counts == counts[cell]).sum() == 1)
    box = window.map().bounding_box()
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    window.drag(window.places(study.data.region)[cell], middle)
    window.map(2).get_by_label("Zoom in").click()
    tips = tips_in_the_middle()
    assert [int(tip.split()[0]) for tip in tips] == [counts[cell]] * 4
    window.go("Districts")
    window.press("Drive")
    window.see("Drive from the station")
    assert tips_in_the_middle() == tips[:1]
    window.page.reload()
    window.map().wait_for()
    assert tips_in_the_middle() == tips[:1]


def test_names_with_markup_stay_text_in_labels_tips_rows_and_the_search(window, add_study):
    data = towns.town()
    centres = data.region.centres
    backdrop = Backdrop(
        streets=np.array([shapely.LineString(centres[[18, 23]])]),
        street_names=(f"{MARKUP} St",),
        towns=shapely.points(centres[[34]]),
        town_names=("<i>Ville</i>",),
    )
    study = add_study("Markup", replace(data, backdrop=backdrop))
    study.save(Scenario(name="Named", plan=Plan(data.current.assignment, {7: MARKUP})))
    window.visit("districts", study=study.id)
    window.edit()
    for name in (f"{MARKUP},", f"{MARKUP} St", "<i>Ville</i>"):
        expect(window.labels()).to_contain_text(name)
    expect(window.page.locator(".hb-districts")).to_contain_text(MARKUP)
    window.page.mouse.move(*window.places(data.region)[6])
    expect(window.page.locator(".hb-tip")).to_contain_text(MARKUP)
    window.page.get_by_label("Find a place").click()
    window.page.keyboard.type("sud")
    expect(window.map().get_by_role("option").locator("span")).to_have_text(
        [MARKUP, f"{MARKUP} St"]
    )
    assert window.page.locator(".hb-map :is(img, b, i), .hb-panel img").count() == 0

    window.page.get_by_label("Find on the map").fill("ville")
    window.page.keyboard.press("Enter")
    expect(window.labels()).to_have_text("<i>Ville</i>")


def test_stations_are_placed_and_named_with_no_file(window, library, tmp_path):
    study = library.create("Incidents alone")
    study.draft.put("incidents", [("calls.csv", towns.incidents_csv())])
    work.build_draft(study, 8)
    region = study.data.region
    window.visit("districts", study=study.id)
    window.see("With today's stations")
    window.press("Place them")
    window.see("Click where a station stands")
    window.rest()
    places = window.places(region)
    first, second, third, moved = np.argsort(-np.bincount(region.incident_cells))[:4]
    for cell in (first, second, third):
        window.drag(places[cell])
    window.drag(places[second], places[moved])
    window.tool("Remove")
    window.drag(places[third])
    window.saved()
    window.page.get_by_label("Rename Station 1").click()
    window.page.keyboard.type("Wache Süd\n")
    window.press("Use 2 stations")
    eventually(lambda: study.data.region.stations, "the stations")
    built = study.data.region
    assert {each.name: built.cell_ids[each.cell] for each in built.stations} == {
        "Wache Süd": region.cell_ids[first],
        "Station 2": region.cell_ids[moved],
    }
    window.see("With roads")


def test_tiles_are_fetched_only_once_she_turns_them_on(window, add_study, tiles):
    study = add_study("Tiles")
    window.visit("districts", study=study.id)
    window.rest()
    assert window.elsewhere == []
    window.press("Map")
    window.see("It is fetched from 127.0.0.1")
    window.see("Online street map").click()
    window.page.keyboard.press("Escape")
    eventually(lambda: (window.pixels() == [0, 255, 0]).all(axis=2).mean() > 0.2, "the tiles")
    window.page.close()
    asked = [address.removeprefix(tiles).removesuffix(".png") for address in window.elsewhere]
    window.elsewhere.clear()
    zoom, (lon, lat) = int(asked[-1].split("/")[1]), study.data.region.centres[14]
    x, y = lon / 360 + 0.5, 0.5 - math.asinh(math.tan(math.radians(lat))) / math.tau
    assert f"/{zoom}/{int(x * 2**zoom)}/{int(y * 2**zoom)}" in asked
    assert all(path.startswith("/") for path in asked)


def test_at_800_pixels_the_map_and_its_figures_are_on_the_first_screen(window, add_study):
    window.page.set_viewport_size({"width": 800, "height": 700})
    window.visit("districts", study=add_study("Narrow").id)
    window.edit()
    expect(window.map()).to_be_in_viewport(ratio=0.95)
    expect(window.page.locator(".hb-districts")).to_be_in_viewport(ratio=1)


def test_the_editor_opens_though_it_is_asked_for_before_the_map_has_loaded(window, add_study):
    held = []
    window.page.route("**/main.js", lambda route: held.append(route))
    window.visit("districts", study=add_study("Early").id)
    for tab in ("Edit on the map", "Optimise", "Edit on the map"):
        window.tab(tab)
        window.see("By keyboard" if tab != "Optimise" else "District shape")
    held[0].continue_()
    expect(window.page.locator(".hb-districts tbody tr")).to_have_count(3)

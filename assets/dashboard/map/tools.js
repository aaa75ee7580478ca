// What the pointer and the keys do on a map that is being edited.

import { shared } from "./camera.js";
import { chooseByKey } from "./choosing.js";
import { draft } from "./draft.js";
import { between, distance } from "./geometry.js";
import { ARROWS } from "./gestures.js";

/** @import { MapView } from "./map.js" */
/** @import { Point } from "./types.js" */

const GRIP_PIXELS = 9;
const STEP_PIXELS = 2;
const EDGE_PIXELS = 30;

export class Tools {
  /** @type {{district: number, site: number, cells: Set<number>, last: Point} | undefined} */
  #stroke;
  /** @type {{district: number, from: Point, pixel: Point} | undefined} */
  #carried;

  /** @param {MapView} map */
  constructor(map) {
    this.map = map;
  }

  get isBusy() {
    return Boolean(this.#stroke ?? this.#carried);
  }

  /**
   * Whether the tool takes the press. Otherwise it pans.
   * @param {Point} pixel
   * @param {number} gripped The position of the district whose station is there, or -1.
   */
  press(pixel, gripped = this.#stationAt(pixel)) {
    const { scene, ground, camera } = this.map;
    if (this.#carried) return true;
    const cell = scene.districts[gripped]?.site ?? ground.cellAt(camera.point(pixel));
    if (cell < 0) return false;
    if (gripped >= 0 && this.#canCarry) {
      draft.hold();
      this.#carried = { district: gripped, from: pixel, pixel };
    } else if (draft.tool === "pan") return false;
    else if (draft.tool === "close") draft.commit({ kind: "close", district: cell });
    else if (draft.tool === "keep") {
      draft.hold();
      draft.mark([cell], "kept");
      draft.commit({ kind: "keep", cells: [cell] });
    } else if (draft.tool === "add") {
      if (!scene.districts.some(({ site }) => site === cell)) draft.add(cell);
    } else {
      const district = draft.brush >= 0 ? draft.brush : (scene.owners?.[cell] ?? 0);
      draft.hold();
      const { site } = scene.districts[district];
      this.#stroke = { district, site, cells: new Set(), last: pixel };
      this.#dab(gripped >= 0 ? [cell] : this.#under(pixel));
    }
    return true;
  }

  /** @param {Point} pixel */
  drag(pixel) {
    if (this.#carried) this.#carried.pixel = pixel;
    if (!this.#stroke) return;
    const { last } = this.#stroke;
    const steps = Math.ceil(distance(last, pixel) / STEP_PIXELS);
    const way = Array.from({ length: steps }, (_, step) =>
      between(last, pixel, (step + 1) / steps),
    );
    this.#dab([...new Set(way.flatMap((each) => this.#under(each)))]);
    this.#stroke.last = pixel;
  }

  release() {
    const { scene, ground, camera } = this.map;
    const [stroke, carried] = [this.#stroke, this.#carried];
    this.#stroke = this.#carried = undefined;
    if (stroke?.cells.size && draft.tool !== "pan") {
      draft.commit({ kind: draft.tool, district: stroke.site, cells: [...stroke.cells] });
    } else if (carried && distance(carried.from, carried.pixel) > STEP_PIXELS) {
      const cell = ground.cellAt(camera.point(carried.pixel));
      if (cell < 0 || scene.districts.some(({ site }) => site === cell)) draft.letGo();
      else draft.move(carried.district, cell);
    } else if (stroke ?? carried) draft.letGo();
  }

  /**
   * Arrows move from cell to cell, and paint with Shift. Enter does what a click does, and picks
   * up or puts down a station.
   * @param {KeyboardEvent} event
   */
  onKey({ key, shiftKey }) {
    const { scene, surface } = this.map;
    if (key in ARROWS) {
      const from = this.#cursor();
      if (shiftKey && !this.isBusy && this.#hasBrush && this.press(from, -1)) {
        surface.onkeyup = (event) => event.key === "Shift" && this.release();
        surface.onblur = () => this.#stroke && this.release();
      }
      shared.hovered = this.map.ground.cellTowards(shared.hovered, ARROWS[key]);
      this.drag(this.#cursor());
    } else if (key === "Enter" || key === " ") {
      if (this.isBusy) this.release();
      else {
        const pixel = this.#cursor();
        const here = scene.districts.findIndex(({ site }) => site === shared.hovered);
        if (this.press(pixel, scene.hasStations ? here : -1) && this.#stroke) this.release();
      }
    } else if (key.toLowerCase() === "s") {
      const at = draft.brush >= 0 ? draft.brush : (scene.owners?.[shared.hovered] ?? 0);
      shared.hovered = scene.districts[at]?.site ?? -1;
      this.drag(this.#cursor());
    } else if (key === "Escape") {
      this.#cancel();
      return false;
    } else return !this.isBusy && chooseByKey(key);
    shared.changed.send();
    return true;
  }

  /** What the overlay shows. */
  pointer() {
    const { pixel, scene } = this.map;
    if (draft.lit >= 0 && scene.owners) {
      return { cells: scene.owners.flatMap((owner, cell) => (owner === draft.lit ? cell : [])) };
    }
    const isBrush = pixel && this.#hasBrush && !this.#carried && !this.#isOverStation;
    const district = scene.districts[this.#stroke?.district ?? draft.brush];
    return {
      cells: isBrush ? this.#under(pixel) : [shared.hovered],
      colour: isBrush && draft.tool === "paint" ? district?.colour : undefined,
      carried: this.#carried?.pixel,
    };
  }

  cursor() {
    if (this.#carried ?? this.#isOverStation) return "move";
    return draft.tool === "pan" || shared.hovered < 0 ? "grab" : "crosshair";
  }

  get #hasBrush() {
    return ["paint", "bar", "free"].includes(draft.tool);
  }

  get #canCarry() {
    return ["paint", "pan", "add"].includes(draft.tool);
  }

  get #isOverStation() {
    const { pixel } = this.map;
    return pixel && !this.#stroke && this.#canCarry && this.#stationAt(pixel) >= 0;
  }

  #cancel() {
    if (!this.isBusy) return draft.choose({ chosen: undefined });
    this.#stroke = this.#carried = undefined;
    draft.letGo();
  }

  /** The pixel of the keyboard's cell, which is brought into sight. */
  #cursor() {
    const { ground, camera, scene } = this.map;
    this.map.pixel = undefined;
    if (shared.hovered < 0) {
      const middle = ground.cellAt([camera.x, camera.y]);
      shared.hovered = middle >= 0 ? middle : (scene.districts[0]?.site ?? 0);
    }
    const point = ground.middles[shared.hovered];
    const [x, y] = camera.pixel(point);
    if (Math.min(x, y, camera.width - x, camera.height - y) < EDGE_PIXELS && camera.zoom > 1) {
      camera.move([x, y], [camera.width / 2, camera.height / 2]);
      if (this.#stroke) this.#stroke.last = this.map.camera.pixel(point);
    }
    return this.map.camera.pixel(point);
  }

  /** @param {number[]} cells */
  #dab(cells) {
    if (!this.#stroke) return;
    const changed = draft.tool === "paint" ? draft.paint(cells, this.#stroke.district) : cells;
    if (draft.tool !== "paint") draft.mark(cells, draft.tool === "bar" ? "barred" : undefined);
    for (const cell of changed) this.#stroke.cells.add(cell);
  }

  /** @param {Point} pixel */
  #under(pixel) {
    const { ground, camera } = this.map;
    return ground.cellsNear(camera.point(pixel), draft.radius * ground.cellWidth);
  }

  /**
   * The nearest within reach, or -1.
   * @param {Point} pixel
   */
  #stationAt(pixel) {
    const { scene, ground, camera } = this.map;
    if (!scene.hasStations) return -1;
    const gaps = scene.districts.map(({ site }) =>
      distance(camera.pixel(ground.centre(site)), pixel),
    );
    const least = Math.min(...gaps);
    return least < GRIP_PIXELS ? gaps.indexOf(least) : -1;
  }
}

// Where the maps look. All maps of a region share one view, which outlives the page.

import { Signal } from "./dom.js";

/** @import { Ground } from "./ground.js" */
/** @import { Box, Line, Point } from "./types.js" */
/** @typedef {{x: number, y: number, zoom: number}} View At zoom 1, the city fills the map. */

const MARGIN = 0.04;
const LARGEST_CELL = 900; // pixels

export const shared = {
  /** @type {Map<string, View>} */
  views: new Map(JSON.parse(sessionStorage.getItem("hexbeat.views") ?? "[]")),
  hovered: -1,
  /** @type {Line[]} What a search has found. */
  found: [],
  changed: new Signal(),
};

addEventListener("pagehide", () => {
  sessionStorage.setItem("hexbeat.views", JSON.stringify([...shared.views]));
});

/** The shared view, as a map of some size has it at one moment. */
export class Camera {
  /**
   * @param {Ground} ground
   * @param {number} width
   * @param {number} height
   */
  constructor(ground, width, height) {
    const [left, top, right, bottom] = ground.home;
    const home = { x: (left + right) / 2, y: (top + bottom) / 2, zoom: 1 };
    const { x, y, zoom } = shared.views.get(ground.key) ?? home;
    this.ground = ground;
    this.width = width;
    this.height = height;
    this.x = x;
    this.y = y;
    this.zoom = zoom;
    /** Pixels for a unit of the plane. */
    this.scale = zoom * this.#fitting(ground.home);
  }

  /** @param {Camera | undefined} other */
  equals(other) {
    const facts = /** @type {const} */ (["ground", "width", "height", "x", "y", "scale"]);
    return facts.every((fact) => this[fact] === other?.[fact]);
  }

  /**
   * @param {Point} point
   * @returns {Point}
   */
  pixel([x, y]) {
    return [
      (x - this.x) * this.scale + this.width / 2,
      (y - this.y) * this.scale + this.height / 2,
    ];
  }

  /**
   * @param {Point} pixel
   * @returns {Point}
   */
  point([x, y]) {
    return [
      (x - this.width / 2) / this.scale + this.x,
      (y - this.height / 2) / this.scale + this.y,
    ];
  }

  /** @returns {Box} */
  get box() {
    return [...this.point([0, 0]), ...this.point([this.width, this.height])];
  }

  /** The zoom at which even far-off cells are in sight. */
  get widestZoom() {
    const { all, home } = this.ground;
    const reach = Math.max(...all.map((side, at) => Math.abs(side - home[at])));
    const around = /** @type {Box} */ (home.map((side, at) => side + (at < 2 ? -reach : reach)));
    return this.#fitting(around) / this.#fitting(home);
  }

  /**
   * Lets a canvas draw in units of the plane.
   * @param {CanvasRenderingContext2D} context
   */
  aim(context) {
    context.transform(this.scale, 0, 0, this.scale, ...this.pixel([0, 0]));
  }

  /**
   * Zooms by a factor, and brings what lay at one pixel to another.
   * @param {Point} from
   * @param {Point} to
   */
  move(from, to, factor = 1) {
    const closest = (this.zoom * LARGEST_CELL) / (this.scale * this.ground.cellWidth);
    const zoom = Math.max(this.widestZoom, Math.min(this.zoom * factor, Math.max(closest, 16)));
    const scale = (this.scale * zoom) / this.zoom;
    const [x, y] = this.point(from);
    this.#look(x - (to[0] - this.width / 2) / scale, y - (to[1] - this.height / 2) / scale, zoom);
  }

  /** @param {number} factor */
  zoomBy(factor) {
    this.move([this.width / 2, this.height / 2], [this.width / 2, this.height / 2], factor);
  }

  /**
   * @param {Box} box
   * @param {number} closest The largest zoom.
   */
  show(box, closest = 1) {
    const zoom = Math.min(closest, this.#fitting(box) / this.#fitting(this.ground.home));
    this.#look((box[0] + box[2]) / 2, (box[1] + box[3]) / 2, zoom);
  }

  /** @param {Box} box */
  #fitting([left, top, right, bottom]) {
    return (1 - 2 * MARGIN) * Math.min(this.width / (right - left), this.height / (bottom - top));
  }

  /**
   * The middle stays over the region, so that she cannot lose it.
   * @param {number} x
   * @param {number} y
   * @param {number} zoom
   */
  #look(x, y, zoom) {
    const [left, top, right, bottom] = this.ground.all;
    shared.views.set(this.ground.key, {
      x: Math.max(left, Math.min(x, right)),
      y: Math.max(top, Math.min(y, bottom)),
      zoom,
    });
    shared.changed.send();
  }
}

// What all maps of a region share: its cells, where they are, and what lies around them.

import { edgesOf } from "./edges.js";
import { Plane, boxOf, contains, distance, ringsOf } from "./geometry.js";

/** @import { Box, GroundData, Layer, Line, Point } from "./types.js" */

export class Ground {
  /** @type {Map<number, number[]>} The cells that reach into each square of a grid. */
  #squares = new Map();
  #side;

  /**
   * @param {string} key
   * @param {GroundData} data
   */
  constructor(key, data) {
    const [west, south, east, north] = data.home;
    const plane = new Plane([(west + east) / 2, (south + north) / 2]);
    this.key = key;
    /** @type {GroundData} */
    this.data = data;
    this.plane = plane;
    this.home = boxOf([plane.project(data.home)]);
    this.all = boxOf([plane.project(data.all)]);
    this.centres = plane.project(data.centres);
    /** @type {Line[][]} Each cell's rings, of all its parts. */
    this.rings = Array.from({ length: this.centres.length / 2 }, () => []);
    for (const { p, cell = 0 } of this.layer("cells").data) {
      this.rings[cell].push(...ringsOf(p).map((ring) => plane.project(ring)));
    }
    const boxes = this.rings.map(boxOf);
    /** @type {Point[]} A centre, where drives end, may lie off the middle of its cell. */
    this.middles = boxes.map(([left, top, right, bottom], cell) => {
      /** @type {Point} */
      const middle = [(left + right) / 2, (top + bottom) / 2];
      return contains(this.rings[cell], middle) ? middle : this.centre(cell);
    });
    const widths = boxes.map((box) => Math.sqrt((box[2] - box[0]) * (box[3] - box[1])));
    /** Of the median cell. */
    this.cellWidth = widths.sort((one, other) => one - other)[widths.length >> 1];
    this.#side = Math.max(this.cellWidth, widths[widths.length - 1] / 100);
    boxes.forEach((box, cell) => {
      for (const square of this.#squaresIn(box)) {
        if (!this.#squares.get(square)?.push(cell)) this.#squares.set(square, [cell]);
      }
    });
    this.edges = edgesOf(this);
    this.layer("seams").data = this.edges;
    this.layer("rim").data = this.edges.filter(({ other }) => other < 0);
    this.towns = data.towns.map(({ name, p }) => ({ name, lines: [plane.project(p)] }));
    this.streets = data.streets.map(({ name, lines }) => {
      const projected = lines.map((line) => plane.project(line));
      return { name, lines: projected, box: boxOf(projected) };
    });
  }

  /**
   * @param {string} id
   * @returns {Layer}
   */
  layer(id) {
    return /** @type {Layer} */ (this.data.layers.find((layer) => layer.id === id));
  }

  /**
   * @param {number} cell
   * @returns {Point}
   */
  centre(cell) {
    return [this.centres[2 * cell], this.centres[2 * cell + 1]];
  }

  /**
   * The cell at a point, or -1.
   * @param {Point} point
   */
  cellAt(point) {
    const [square] = this.#squaresIn([...point, ...point]);
    return this.#squares.get(square)?.find((cell) => contains(this.rings[cell], point)) ?? -1;
  }

  /**
   * The cell at a point, and those with their middle within a radius of it.
   * @param {Point} point
   * @param {number} radius
   */
  cellsNear(point, radius) {
    const [x, y] = point;
    const near = this.#squaresIn([x - radius, y - radius, x + radius, y + radius])
      .flatMap((square) => this.#squares.get(square) ?? [])
      .filter((cell) => distance(this.middles[cell], point) <= radius);
    return [...new Set([this.cellAt(point), ...near])].filter((cell) => cell >= 0);
  }

  /**
   * The lines around some cells.
   * @param {(cell: number) => boolean} isInside
   */
  border(isInside) {
    return this.edges
      .filter(({ one, other }) => isInside(one) !== isInside(other))
      .map(({ p }) => this.plane.project(p));
  }

  /**
   * The nearest cell in a direction, or the same where there is none.
   * @param {number} from
   * @param {Point} direction
   */
  cellTowards(from, [right, down]) {
    const [x, y] = this.middles[from];
    let [best, least] = [from, Infinity];
    for (let cell = 0; cell < this.rings.length; cell++) {
      const [dx, dy] = [this.middles[cell][0] - x, this.middles[cell][1] - y];
      const [ahead, aside] = [dx * right + dy * down, Math.abs(dx * down - dy * right)];
      if (ahead > aside / 2 && ahead + 1.5 * aside < least) {
        [best, least] = [cell, ahead + 1.5 * aside];
      }
    }
    return best;
  }

  /** @param {Box} box */
  #squaresIn(box) {
    const [left, top, right, bottom] = box.map((value) => Math.floor(value / this.#side));
    const squares = [];
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) squares.push(row * 2 ** 20 + column);
    }
    return squares;
  }
}

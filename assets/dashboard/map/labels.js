// Names of districts, towns and streets, placed anew at each zoom so that none covers another.

import { overlap } from "./geometry.js";

/** @import { Camera } from "./camera.js" */
/** @import { Box, District, Line, Point } from "./types.js" */
/** @typedef {{text: string, at: Point, box: Box}} Label */

export const INK = "#1f2933";
export const FONT = '"Source Sans", Arial, sans-serif';
const MOST_COVERED = 0.11; // of the map; more names than that hide the districts
const PIXELS_A_STREET = 22_000;
/** @type {Point[]} */
// prettier-ignore
const SIDES = [[0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]];

export class Labels {
  /** @type {Box[]} */
  #taken = [];
  /** @type {string[]} */
  written = [];

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Camera} camera
   * @param {number} size Of the districts' names, in pixels.
   */
  constructor(context, camera, size) {
    this.context = context;
    this.camera = camera;
    this.size = size;
    this.height = size + 4;
    /** From a station to its name. */
    this.gap = size - 5;
    Object.assign(context, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  }

  /** @param {Box} box */
  keepClear(box) {
    this.#taken.push(box);
  }

  /**
   * Names where all fit, otherwise tags. New sites have the first choice of places.
   * @param {(District & {at: Point})[]} districts
   * @param {boolean} hasStations Without them, a name may stand on the district's centre.
   */
  districts(districts, hasStations) {
    const { context, camera, size, height, gap } = this;
    context.font = `600 ${size}px ${FONT}`;
    const seen = districts.filter(({ at }) => this.#isInside(around(at, 0, 0)));
    seen.sort((one, other) => Number(other.isNew) - Number(one.isNew));
    if (hasStations) this.#taken.push(...seen.map(({ at }) => around(at, gap - 1, gap - 1)));
    const sides = hasStations ? SIDES : [/** @type {Point} */ ([0, 0]), ...SIDES];
    const before = this.#taken.length;
    const room = MOST_COVERED * camera.width * camera.height;
    /** @type {Label[]} */
    let labels = [];
    for (const form of /** @type {const} */ (["name", "label", "tag"])) {
      this.#taken.length = before;
      labels = seen.flatMap((each) => this.#place(shorten(each[form]), each.at, sides));
      const covered = labels.reduce((sum, { box }) => sum + (box[2] - box[0]) * height, 0);
      if (labels.length === seen.length && covered <= room) break;
    }
    for (const { text, at, box } of labels) {
      context.fillStyle = "#ffffffe0";
      context.beginPath();
      context.roundRect(box[0], box[1], box[2] - box[0], height, 3);
      context.fill();
      context.fillStyle = INK;
      context.fillText(text, at[0], at[1] + 1);
      this.written.push(text);
    }
  }

  towns() {
    this.context.font = `italic 600 ${this.size}px ${FONT}`;
    for (const { name, lines } of this.camera.ground.towns) {
      const at = this.camera.pixel([lines[0][0], lines[0][1]]);
      if (!this.#isInside(around(at, 0, 0))) continue;
      for (const label of this.#place(shorten(name), at, [[0, 0], ...SIDES.slice(0, 2)])) {
        this.#write(label.text, label.at, 0);
      }
    }
  }

  /** The main streets come first, and more find room as she zooms in. */
  streets() {
    const { context, camera } = this;
    context.font = `11.5px ${FONT}`;
    const inSight = camera.box;
    let left = (camera.width * camera.height * Math.min(camera.zoom, 3)) / 2 / PIXELS_A_STREET;
    left -= this.written.length / 4;
    for (const { name, lines, box } of camera.ground.streets) {
      if (left < 1) break;
      const span = Math.hypot(box[2] - box[0], box[3] - box[1]) * camera.scale;
      if (span < 6 * name.length || !overlap(box, inSight)) continue;
      const width = context.measureText(name).width;
      for (const { at, angle } of this.#straights(lines, width)) {
        const [across, down] = [Math.cos(angle), Math.abs(Math.sin(angle))];
        if (!this.#take(around(at, (across * width) / 2 + 7, (down * width) / 2 + 7))) continue;
        this.#write(name, at, angle);
        left--;
        break;
      }
    }
  }

  /**
   * Places along some lines where they run straight for so many pixels.
   * @param {Line[]} lines
   * @param {number} pixels
   */
  *#straights(lines, pixels) {
    const { camera } = this;
    const wanted = pixels / camera.scale;
    for (const line of lines) {
      let [start, length] = [0, 0];
      for (let end = 2; end < line.length; end += 2) {
        length += Math.hypot(line[end] - line[end - 2], line[end + 1] - line[end - 1]);
        if (length < wanted) continue;
        const [dx, dy] = [line[end] - line[start], line[end + 1] - line[start + 1]];
        const places = Math.hypot(dx, dy) > 0.98 * length ? Math.floor(length / wanted) : 0;
        for (let place = 0.5; place < places; place++) {
          const share = place / places;
          const at = camera.pixel([line[start] + share * dx, line[start + 1] + share * dy]);
          yield { at, angle: Math.atan(dy / dx) };
        }
        [start, length] = [end, 0];
      }
    }
  }

  /**
   * The label on the first side that has room, if any has.
   * @param {string} text
   * @param {Point} point
   * @param {Point[]} sides
   * @returns {Label[]}
   */
  #place(text, [x, y], sides) {
    const [across, down] = [this.context.measureText(text).width / 2 + 3, this.height / 2];
    for (const [right, below] of sides) {
      /** @type {Point} */
      const at = [x + right * (across + this.gap), y + below * (down + this.gap)];
      const box = around(at, across, down);
      if (this.#take(box)) return [{ text, at, box }];
    }
    return [];
  }

  /** @param {Box} box */
  #take(box) {
    const isFree = this.#isInside(box) && !this.#taken.some((other) => overlap(box, other));
    if (isFree) this.#taken.push(box);
    return isFree;
  }

  /** @param {Box} box */
  #isInside([left, top, right, bottom]) {
    return left >= 0 && top >= 0 && right <= this.camera.width && bottom <= this.camera.height;
  }

  /**
   * @param {string} text
   * @param {Point} at
   * @param {number} angle
   */
  #write(text, at, angle) {
    const { context } = this;
    context.save();
    context.translate(...at);
    context.rotate(angle);
    Object.assign(context, { strokeStyle: "#ffffffb0", lineWidth: 3, fillStyle: "#323f4b" });
    context.strokeText(text, 0, 0);
    context.fillText(text, 0, 0);
    context.restore();
    this.written.push(text);
  }
}

/**
 * @param {Point} middle
 * @param {number} across
 * @param {number} down
 * @returns {Box}
 */
function around([x, y], across, down) {
  return [x - across, y - down, x + across, y + down];
}

/**
 * The end stays, as it often tells names apart.
 * @param {string} name
 */
function shorten(name) {
  const letters = [...name];
  return letters.length > 26 ? [...letters.slice(0, 17), "…", ...letters.slice(-8)].join("") : name;
}

// What is drawn above either painter: stations, names and the scale, and what the pointer is on.

import { shared } from "./camera.js";
import { blank } from "./dom.js";
import { trace } from "./geometry.js";
import { FONT, INK, Labels } from "./labels.js";
import { drawMarks } from "./marks.js";

/** @import { Camera } from "./camera.js" */
/** @import { Line, Point, Scene } from "./types.js" */

const NEW_SITE = "#4b2e83";
const FOUND = "#0b3fd1";
const LONGEST_BAR = 90; // pixels
const CROWDED = 10_000; // square pixels for a district
const METRES_A_MILE = 1609.344;

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Scene} scene
 * @param {Camera} camera
 */
export function drawNames(canvas, scene, camera) {
  const context = blank(canvas, camera);
  const { ground, width, height } = camera;
  const districts = scene.districts.map((district) => ({
    ...district,
    at: camera.pixel(ground.centre(district.site)),
  }));
  const [left, top, right, bottom] = ground.home;
  const isCrowded =
    (right - left) * (bottom - top) * camera.scale ** 2 < CROWDED * districts.length;
  const radius = isCrowded ? 4 : 5.5;
  drawMarks(context, scene.marks, camera);
  const labels = new Labels(context, camera, isCrowded ? 11 : 13);
  labels.keepClear([width - 44, 0, width, 140]);
  labels.keepClear([0, height - 36, LONGEST_BAR + 20, height]);
  labels.districts(districts, scene.hasStations);
  if (!scene.tiles) {
    labels.towns();
    labels.streets();
  }
  if (scene.hasStations) {
    for (const site of scene.formerSites) {
      dot(context, camera.pixel(ground.centre(site)), radius, true);
    }
    for (const { at, isNew } of districts) (isNew ? diamond : dot)(context, at, radius);
  }
  if (ground.data.toScale) scaleBar(context, camera);
  canvas.textContent = labels.written.join(", "); // for screen readers
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Camera} camera
 * @param {{cells: number[], colour?: string, carried?: Point}} pointer The cells that a press
 *   would act on, their colour then, and the pixel of a station that is being dragged.
 */
export function drawPointer(canvas, camera, { cells, colour, carried }) {
  const context = blank(canvas, camera);
  const { ground } = camera;
  const rings = cells.flatMap((cell) => ground.rings[cell] ?? []);
  Object.assign(context, { fillStyle: colour ? `${colour}c0` : "#ffffff60", lineCap: "round" });
  follow(context, camera, rings, true);
  context.fill();
  const under = new Set(cells);
  if (under.size > 1)
    follow(
      context,
      camera,
      ground.border((cell) => under.has(cell)),
    );
  Object.assign(context, { strokeStyle: INK, lineWidth: 1.5 });
  context.stroke();
  follow(context, camera, shared.found);
  Object.assign(context, { strokeStyle: FOUND, lineWidth: 3 });
  context.stroke();
  for (const [x, y] of shared.found.filter((line) => line.length === 2)) {
    context.beginPath();
    context.arc(...camera.pixel([x, y]), 14, 0, 2 * Math.PI);
    context.stroke();
  }
  if (carried) diamond(context, carried, 6);
}

/**
 * Begins a path along some lines of the plane.
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Line[]} lines
 */
function follow(context, camera, lines, areRings = false) {
  context.save();
  camera.aim(context);
  context.beginPath();
  for (const line of lines) trace(context, line, areRings);
  context.restore();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Point} at
 * @param {number} radius
 */
function dot(context, at, radius, isHollow = false) {
  context.beginPath();
  context.arc(...at, radius, 0, 2 * Math.PI);
  finish(context, isHollow ? "#fff" : INK, isHollow ? INK : "#fff");
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Point} at
 * @param {number} radius Of a dot that looks as large.
 */
function diamond(context, [x, y], radius) {
  const tip = radius + 3;
  context.beginPath();
  trace(context, [x, y - tip, x + tip, y, x, y + tip, x - tip, y], true);
  finish(context, NEW_SITE, "#fff");
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {string} fillStyle
 * @param {string} strokeStyle
 */
function finish(context, fillStyle, strokeStyle) {
  Object.assign(context, { fillStyle, strokeStyle, lineWidth: 1.5 });
  context.fill();
  context.stroke();
}

/**
 * Metres above the line, and miles or feet below it.
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 */
function scaleBar(context, camera) {
  const [, latitude] = camera.ground.plane.degrees([camera.x, camera.y]);
  const metres = (LONGEST_BAR * Math.cos((latitude * Math.PI) / 180)) / camera.scale;
  const miles = metres / METRES_A_MILE;
  /** @type {[number, string][]} */
  const bars = [
    metres < 1000 ? [metres, "m"] : [metres / 1000, "km"],
    miles < 1 ? [miles * 5280, "ft"] : [miles, "mi"],
  ];
  const y = camera.height - 19;
  Object.assign(context, { font: `11px ${FONT}`, textAlign: "left", fillStyle: INK });
  Object.assign(context, { strokeStyle: "#ffffffc0", lineWidth: 3 });
  bars.forEach(([most, unit], below) => {
    const power = 10 ** Math.floor(Math.log10(most));
    const length = power * ([5, 2].find((step) => step * power <= most) ?? 1);
    const pixels = Math.round((LONGEST_BAR * length) / most);
    const text = /** @type {const} */ ([`${length} ${unit}`, 12, y + (below ? 9 : -7)]);
    context.strokeText(...text);
    context.fillText(...text);
    context.fillRect(8, y, pixels, 1);
    for (const x of [8, 8 + pixels]) context.fillRect(x, below ? y : y - 5, 1, 6);
  });
}

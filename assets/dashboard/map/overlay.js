// What is drawn above either painter: stations, names and the scale, and what the pointer is on.

import { shared } from "./camera.js";
import { blank } from "./dom.js";
import { trace } from "./geometry.js";
import { FONT, INK, Labels } from "./labels.js";

/** @import { Camera } from "./camera.js" */
/** @import { Line, Point, Scene } from "./types.js" */

const NEW_SITE = "#4b2e83";
const FOUND = "#0b3fd1";
const LONGEST_BAR = 90; // pixels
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
  const labels = new Labels(context, camera);
  labels.keepClear([width - 44, 0, width, 140]);
  labels.keepClear([0, height - 36, LONGEST_BAR + 20, height]);
  labels.districts(districts, scene.hasStations);
  if (!scene.tiles) {
    labels.towns();
    labels.streets();
  }
  if (scene.hasStations) {
    for (const site of scene.formerSites) dot(context, camera.pixel(ground.centre(site)), true);
    for (const { at, isNew } of districts) (isNew ? diamond : dot)(context, at);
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
  const rings = cells.flatMap((cell) => camera.ground.rings[cell] ?? []);
  outline(context, camera, rings, { colour: INK, fill: colour ? `${colour}c0` : "#ffffff50" });
  outline(context, camera, shared.found, { colour: FOUND, width: 3 });
  for (const [x, y] of shared.found.filter((line) => line.length === 2)) {
    context.beginPath();
    context.arc(...camera.pixel([x, y]), 14, 0, 2 * Math.PI);
    context.stroke();
  }
  if (carried) diamond(context, carried);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Line[]} lines
 * @param {{colour: string, fill?: string, width?: number}} style
 */
function outline(context, camera, lines, { colour, fill, width = 1 }) {
  context.save();
  camera.aim(context);
  context.beginPath();
  for (const line of lines) trace(context, line, Boolean(fill));
  context.restore();
  Object.assign(context, { strokeStyle: colour, lineWidth: width, fillStyle: fill });
  if (fill) context.fill();
  context.stroke();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Point} at
 */
function dot(context, at, isHollow = false) {
  context.beginPath();
  context.arc(...at, 5.5, 0, 2 * Math.PI);
  finish(context, isHollow ? "#fff" : INK, isHollow ? INK : "#fff");
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Point} at
 */
function diamond(context, [x, y]) {
  context.beginPath();
  trace(context, [x, y - 9, x + 9, y, x, y + 9, x - 9, y], true);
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
  context.fillStyle = "#ffffffb0";
  context.fillRect(4, y - 15, LONGEST_BAR + 9, 30);
  Object.assign(context, { font: `11px ${FONT}`, textAlign: "left", fillStyle: INK });
  bars.forEach(([most, unit], below) => {
    const power = 10 ** Math.floor(Math.log10(most));
    const length = power * ([5, 2].find((step) => step * power <= most) ?? 1);
    const pixels = Math.round((LONGEST_BAR * length) / most);
    context.fillRect(8, y, pixels, 1);
    for (const x of [8, 8 + pixels]) context.fillRect(x, below ? y : y - 5, 1, 6);
    context.fillText(`${length} ${unit}`, 12, y + (below ? 8 : -6));
  });
}

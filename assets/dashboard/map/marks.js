// Signs on cells that are tied, barred or kept, or break a rule. They are thin and sized in
// pixels, so that the cells show through at any zoom.

import { trace } from "./geometry.js";
import { INK } from "./labels.js";

/** @import { Camera } from "./camera.js" */
/** @import { Line, MarkKind, Marks } from "./types.js" */

const KEPT = "#0b6b3a";
const KEPT_RADIUS = 11;
const CLOSEST = 10; // pixels between two signs
/**
 * As in the legend (results/maps/marks.py). A cell with several has the first.
 * @type {[kind: MarkKind, colour: string, figure: Line][]}
 */
const SIGNS = [
  ["broken", "#b91010", [0, -1.1, 1, 0.7, -1, 0.7, 0, -1.1]],
  ["barred", INK, [-0.8, -0.8, 0.8, 0.8, 0, 0, -0.8, 0.8, 0.8, -0.8]],
  ["tied", `${INK}a0`, [0, -0.6, 0.6, 0, 0, 0.6, -0.6, 0, 0, -0.6]],
];

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Marks} marks
 * @param {Camera} camera
 */
export function drawMarks(context, marks, camera) {
  const { ground, scale } = camera;
  const cellPixels = ground.cellWidth * scale;
  const radius = Math.max(2.6, Math.min(cellPixels / 5, 7));
  const [left, top, right, bottom] = camera.box;
  const taken = new Set();
  context.lineWidth = radius > 4 ? 1.4 : 1;
  for (const [kind, colour, figure] of SIGNS) {
    context.beginPath();
    for (const cell of marks[kind] ?? []) {
      const [x, y] = ground.middles[cell];
      const square = [x, y].map((at) => Math.floor((at * scale) / CLOSEST)).join();
      const place = cellPixels < CLOSEST ? square : cell;
      if (x < left || x > right || y < top || y > bottom || taken.has(place)) continue;
      taken.add(place);
      const middle = camera.pixel([x, y]);
      const sign = figure.map((offset, at) => middle[at % 2] + radius * offset);
      trace(context, sign, false);
    }
    Object.assign(context, { strokeStyle: colour, fillStyle: "#ffffffb0" });
    if (kind === "broken") context.fill(); // red would be lost on a red district
    context.stroke();
  }
  Object.assign(context, { strokeStyle: KEPT, lineWidth: 1.5 });
  for (const cell of marks.kept ?? []) {
    context.beginPath();
    context.arc(...camera.pixel(ground.centre(cell)), KEPT_RADIUS, 0, 2 * Math.PI);
    context.stroke();
  }
}

/**
 * The marks after some cells have lost their own, and got one of a kind.
 * @param {Marks} marks
 * @param {number[]} cells
 * @param {MarkKind} [kind]
 * @returns {Marks}
 */
export function remarked(marks, cells, kind) {
  const changed = new Set(cells);
  /** @param {MarkKind} each */
  const after = (each) => [
    ...(marks[each] ?? []).filter((cell) => !changed.has(cell)),
    ...(each === kind ? cells : []),
  ];
  return { ...marks, tied: after("tied"), barred: after("barred"), kept: after("kept") };
}

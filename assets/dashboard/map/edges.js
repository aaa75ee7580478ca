// The stretches where two cells meet. A district's border is those between different districts,
// so it can follow a brush without asking the server.

import { between, distance, ringsOf } from "./geometry.js";

/** @import { Ground } from "./ground.js" */
/** @import { Line, Point } from "./types.js" */
/** @typedef {{p: Line, one: number, other: number}} Edge In degrees. `other` is -1 outside. */

const WIDEST_SLIVER = 0.02; // of a cell's width
const MOST_PIECES = 16;

/** @param {Ground} ground */
export function edgesOf(ground) {
  /** @type {Map<number, Edge[]>} By a number that is the same from either end. */
  const found = new Map();
  for (const { p, cell = 0 } of ground.layer("cells").data) {
    for (const ring of ringsOf(p)) {
      for (let at = 0, last = ring.length - 2; at < ring.length; last = at, at += 2) {
        const line = [ring[last], ring[last + 1], ring[at], ring[at + 1]];
        const key = line[0] + line[2] + 1000 * (line[1] + line[3]);
        const alike = found.get(key);
        const twin = alike?.find(({ p }) => p[0] === line[2] && p[1] === line[3]);
        if (twin) twin.other = cell;
        else if (alike) alike.push({ p: line, one: cell, other: -1 });
        else found.set(key, [{ p: line, one: cell, other: -1 }]);
      }
    }
  }
  return [...found.values()]
    .flat()
    .flatMap((edge) => (edge.other < 0 ? probe(ground, edge) : edge));
}

/**
 * Areas drawn by hand seldom share their corners, so look at what lies beyond the edge.
 * @param {Ground} ground
 * @param {Edge} edge
 */
function probe(ground, { p, one }) {
  const [from, to] = ends(ground.plane.project(p));
  const length = distance(from, to);
  const reach = (WIDEST_SLIVER * ground.cellWidth) / length;
  // Rings have their cell on the left.
  const [right, down] = [(from[1] - to[1]) * reach, (to[0] - from[0]) * reach];
  const count = Math.min(MOST_PIECES, Math.ceil((8 * length) / ground.cellWidth));
  /** @type {Edge[]} */
  const pieces = [];
  for (let piece = 0; piece < count; piece++) {
    const [x, y] = between(from, to, (piece + 0.5) / count);
    const other = ground.cellAt([x + right, y + down]);
    const [start, end] = [piece, piece + 1].map((at) => between(...ends(p), at / count));
    const last = pieces.at(-1);
    if (last?.other === other) last.p.splice(2, 2, ...end);
    else pieces.push({ p: [...start, ...end], one, other });
  }
  return pieces;
}

/**
 * @param {Line} line
 * @returns {[Point, Point]}
 */
function ends([x, y, nextX, nextY]) {
  return [
    [x, y],
    [nextX, nextY],
  ];
}

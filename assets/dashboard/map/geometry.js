// Plane geometry, on Web Mercator in metres at the equator, with y growing southwards.

/** @import { Box, Line, Point, Polygon } from "./types.js" */

export const EQUATOR = 40_075_017;
const RADIUS = EQUATOR / (2 * Math.PI);
const RADIAN = Math.PI / 180;

/** A canvas keeps few digits, so the plane starts in the middle of the region. */
export class Plane {
  /** @param {Point} middle Longitude and latitude. */
  constructor([longitude, latitude]) {
    this.left = RADIUS * longitude * RADIAN;
    this.top = -RADIUS * Math.asinh(Math.tan(latitude * RADIAN));
  }

  /** @param {Line} degrees */
  project(degrees) {
    return degrees.map((value, at) =>
      at % 2
        ? -RADIUS * Math.asinh(Math.tan(value * RADIAN)) - this.top
        : RADIUS * value * RADIAN - this.left,
    );
  }

  /**
   * @param {Point} point
   * @returns {Point}
   */
  degrees([x, y]) {
    const latitude = Math.atan(Math.sinh(-(y + this.top) / RADIUS));
    return [(x + this.left) / RADIUS / RADIAN, latitude / RADIAN];
  }
}

/**
 * The outer ring, then the holes.
 * @param {Polygon} polygon
 */
export function ringsOf(polygon) {
  if (Array.isArray(polygon)) return [polygon];
  const starts = [0, ...polygon.holeIndices];
  return starts.map((start, at) => polygon.positions.slice(start, starts[at + 1]));
}

/**
 * @param {Line[]} lines
 * @returns {Box}
 */
export function boxOf(lines) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const line of lines) {
    for (let at = 0; at < line.length; at += 2) {
      left = Math.min(left, line[at]);
      right = Math.max(right, line[at]);
      top = Math.min(top, line[at + 1]);
      bottom = Math.max(bottom, line[at + 1]);
    }
  }
  return [left, top, right, bottom];
}

/**
 * @param {Box} one
 * @param {Box} other
 */
export function overlap(one, other) {
  return one[0] < other[2] && other[0] < one[2] && one[1] < other[3] && other[1] < one[3];
}

/**
 * @param {Line[]} rings
 * @param {Point} point
 */
export function contains(rings, [x, y]) {
  let inside = false;
  for (const ring of rings) {
    for (let at = 0, last = ring.length - 2; at < ring.length; last = at, at += 2) {
      if (ring[at + 1] > y === ring[last + 1] > y) continue;
      const share = (y - ring[at + 1]) / (ring[last + 1] - ring[at + 1]);
      if (x < ring[at] + share * (ring[last] - ring[at])) inside = !inside;
    }
  }
  return inside;
}

/**
 * @param {Point} one
 * @param {Point} other
 */
export function distance(one, other) {
  return Math.hypot(one[0] - other[0], one[1] - other[1]);
}

/**
 * The point at a share of the way.
 * @param {Point} from
 * @param {Point} to
 * @param {number} share
 * @returns {Point}
 */
export function between(from, to, share) {
  return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
}

/**
 * @param {CanvasPath} path
 * @param {Line} line
 * @param {boolean} isRing
 */
export function trace(path, line, isRing) {
  path.moveTo(line[0], line[1]);
  for (let at = 2; at < line.length; at += 2) path.lineTo(line[at], line[at + 1]);
  // closePath takes longer the longer the path already is.
  if (isRing) path.lineTo(line[0], line[1]);
}

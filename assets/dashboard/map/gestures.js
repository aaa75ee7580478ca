// Panning and zooming by mouse, touch and keys. An editor gets the first say.

import { shared } from "./camera.js";
import { between, distance } from "./geometry.js";

/** @import { MapView } from "./map.js" */
/** @import { Point } from "./types.js" */

const KEY_PIXELS = 80;
const SCROLLING_MS = 400;
/** @type {Record<string, Point>} */
export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

let lastScroll = -Infinity;
addEventListener("scroll", ({ timeStamp }) => (lastScroll = timeStamp), true);

/** @param {MapView} map */
export function listen(map) {
  const { surface } = map;
  /** @type {Map<number, Point>} The pointers that hold the map. */
  const holding = new Map();

  /**
   * @param {MouseEvent} event
   * @returns {Point}
   */
  const pixelOf = ({ clientX, clientY }) => {
    const { left, top } = surface.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };

  surface.onpointerdown = (event) => {
    surface.setPointerCapture(event.pointerId);
    const isForTool = event.button === 0 && event.isPrimary;
    if (!(isForTool && map.tools?.press(pixelOf(event)))) {
      holding.set(event.pointerId, pixelOf(event));
    }
    map.pointAt(pixelOf(event));
  };
  surface.onpointermove = (event) => {
    const [from, to] = [holding.get(event.pointerId), pixelOf(event)];
    if (from) {
      const [other] = [...holding.values()].filter((pixel) => pixel !== from);
      holding.set(event.pointerId, to);
      if (other) {
        const factor = distance(to, other) / distance(from, other);
        map.camera.move(between(from, other, 0.5), between(to, other, 0.5), factor);
      } else map.camera.move(from, to);
    } else if (event.isPrimary) {
      // A busy browser joins several movements into one event.
      for (const each of event.getCoalescedEvents?.() ?? []) map.tools?.drag(pixelOf(each));
      map.tools?.drag(to);
    }
    map.pointAt(from ? undefined : to);
  };
  surface.onpointerup = surface.onpointercancel = (event) => {
    if (!holding.delete(event.pointerId)) map.tools?.release();
  };
  surface.onpointerleave = () => map.pointAt(undefined);
  surface.oncontextmenu = (event) => !map.tools || event.preventDefault();
  surface.ondblclick = (event) => map.tools || map.camera.move(pixelOf(event), pixelOf(event), 2);
  surface.onwheel = (event) => {
    const { camera } = map;
    // The wheel goes on scrolling the page that has just brought the map under the pointer.
    const isAtWidest = event.deltaY > 0 && camera.zoom <= camera.widestZoom;
    if (!event.ctrlKey && (isAtWidest || event.timeStamp - lastScroll < SCROLLING_MS)) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 40 : 1);
    camera.move(pixelOf(event), pixelOf(event), 2 ** (-pixels / 250));
  };
  surface.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (map.tools?.onKey(event) || onKey(map, event.key)) event.preventDefault();
  };
}

/**
 * @param {MapView} map
 * @param {string} key
 */
function onKey({ camera, search }, key) {
  if (key in ARROWS)
    camera.move([ARROWS[key][0] * KEY_PIXELS, ARROWS[key][1] * KEY_PIXELS], [0, 0]);
  else if (key === "+" || key === "=") camera.zoomBy(2);
  else if (key === "-") camera.zoomBy(0.5);
  else if (key === "0") camera.show(camera.ground.home);
  else if (key === "/") search.open();
  else if (key === "Escape") {
    shared.found = [];
    shared.changed.send();
  } else return false;
  return true;
}

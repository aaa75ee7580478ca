// The online street map behind the cells, if she has turned it on.

import { element } from "./dom.js";
import { EQUATOR } from "./geometry.js";

/** @import { Camera } from "./camera.js" */

const TILE_PIXELS = 256;
const CLOSEST = 19;

export class Tiles {
  element = element("div", { className: "hb-tiles" });
  /** @type {Map<string, HTMLImageElement>} */
  #shown = new Map();

  /**
   * @param {string | null} template An address with {z}, {x} and {y}.
   * @param {Camera} camera
   */
  show(template, camera) {
    const wanted = new Map(template ? tilesIn(template, camera) : []);
    for (const [address, image] of this.#shown) {
      if (!wanted.has(address) && this.#shown.delete(address)) image.remove();
    }
    for (const [address, place] of wanted) {
      let image = this.#shown.get(address);
      if (!image) {
        image = this.element.appendChild(element("img", { alt: "", src: address }));
        this.#shown.set(address, image);
      }
      image.style.cssText = place;
    }
  }
}

/**
 * @param {string} template
 * @param {Camera} camera
 * @returns {Generator<[address: string, place: string]>}
 */
function* tilesIn(template, camera) {
  const zoom = Math.min(CLOSEST, Math.round(Math.log2((camera.scale * EQUATOR) / TILE_PIXELS)));
  const side = EQUATOR / 2 ** zoom;
  const { left, top } = camera.ground.plane;
  const [west, north] = [-EQUATOR / 2 - left, -EQUATOR / 2 - top];
  const box = camera.box.map((value, at) => Math.floor((value - (at % 2 ? north : west)) / side));
  for (let y = box[1]; y <= box[3]; y++) {
    for (let x = box[0]; x <= box[2]; x++) {
      const [across, down] = camera.pixel([west + x * side, north + y * side]);
      yield [
        template.replace("{z}", `${zoom}`).replace("{x}", `${x}`).replace("{y}", `${y}`),
        `left: ${across}px; top: ${down}px; width: ${side * camera.scale + 0.5}px`,
      ];
    }
  }
}

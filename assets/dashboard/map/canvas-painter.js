// Paints pydeck's layers on a 2D canvas, which needs no graphics card.

import { blank, element } from "./dom.js";
import { ringsOf, trace } from "./geometry.js";

/** @import { Camera } from "./camera.js" */
/** @import { Layer, Painter, Picture } from "./types.js" */

const QUICK_MS = 12;
const SETTLE_MS = 120;

/** @type {WeakMap<Layer["data"], Path2D>} */
const paths = new WeakMap();
/** @type {WeakMap<string[], Map<string, Path2D>>} */
const patches = new WeakMap();

/** @implements {Painter} */
export class CanvasPainter {
  canvas = element("canvas", { className: "hb-canvas-painter" });
  /** @type {{picture: Picture, camera: Camera, milliseconds: number} | undefined} */
  #last;
  #timer = 0;

  /**
   * While the view moves, a picture that takes long is only shifted, and painted when it rests.
   * @param {Picture} picture
   * @param {Camera} camera
   */
  paint(picture, camera) {
    clearTimeout(this.#timer);
    const last = this.#last;
    const isSame = last?.picture.colours === picture.colours && last.camera.width === camera.width;
    if (isSame && last.milliseconds > QUICK_MS && !camera.equals(last.camera)) {
      const [left, top] = camera.pixel(last.camera.point([0, 0]));
      const scale = camera.scale / last.camera.scale;
      this.canvas.style.transform = `translate(${left}px, ${top}px) scale(${scale})`;
      this.#timer = setTimeout(() => this.#paintNow(picture, camera), SETTLE_MS);
    } else {
      this.#paintNow(picture, camera);
    }
  }

  release() {
    clearTimeout(this.#timer);
    this.canvas.remove();
  }

  /**
   * @param {Picture} picture
   * @param {Camera} camera
   */
  #paintNow(picture, camera) {
    const started = performance.now();
    const context = blank(this.canvas, camera);
    camera.aim(context);
    for (const layer of picture.layers) {
      context.globalAlpha = layer.id === "cells" ? picture.opacity : 1;
      if (layer.id === "cells") {
        for (const [colour, path] of patchesOf(picture.colours, camera)) {
          context.fillStyle = colour;
          context.fill(path);
        }
      } else if (Array.isArray(layer.getFillColor)) {
        context.fillStyle = css(layer.getFillColor);
        context.fill(pathOf(layer, camera));
      } else if (layer.getColor) {
        context.strokeStyle = css(layer.getColor);
        context.lineWidth = (layer.getWidth ?? 1) / camera.scale;
        context.lineJoin = "round";
        context.stroke(pathOf(layer, camera));
      }
    }
    context.getImageData(0, 0, 1, 1); // the canvas puts off its work until it is read
    this.canvas.style.transform = "";
    this.#last = { picture, camera, milliseconds: performance.now() - started };
  }
}

/**
 * @param {Layer} layer
 * @param {Camera} camera
 */
function pathOf({ data, getFillColor }, { ground }) {
  let path = paths.get(data);
  if (!path) {
    paths.set(data, (path = new Path2D()));
    for (const ring of data.flatMap(({ p }) => ringsOf(p))) {
      trace(path, ground.plane.project(ring), Boolean(getFillColor));
    }
  }
  return path;
}

/**
 * One path for all cells of a colour.
 * @param {string[]} colours
 * @param {Camera} camera
 */
function patchesOf(colours, { ground }) {
  const found = patches.get(colours) ?? new Map();
  if (!found.size) {
    colours.forEach((colour, cell) => {
      if (!found.has(colour)) found.set(colour, new Path2D());
      for (const ring of ground.rings[cell]) trace(found.get(colour), ring, true);
    });
    patches.set(colours, found);
  }
  return found;
}

/** @param {number[]} colour */
function css([red, green, blue, alpha = 255]) {
  return `rgb(${red} ${green} ${blue} / ${alpha / 255})`;
}

// Paints pydeck's layers with deck.gl, from the bundle that is installed with pydeck.

import { Signal, element } from "./dom.js";
import { EQUATOR } from "./geometry.js";

/** @import { Camera } from "./camera.js" */
/** @import { Layer, Painter, Picture } from "./types.js" */

const WORLD_PIXELS = 512; // at zoom 0

export const graphics = {
  /** @type {any} deck.gl, for as long as it can be used. */
  deck: null,
  changed: new Signal(),
};
/** @type {DeckPainter[]} A browser has few WebGL contexts, and they are slow to make. */
const spare = [];
let hasLooked = false;

/**
 * Loads deck.gl if there is a graphics card. Until then, the 2D canvas paints.
 * @param {string} bundle Its address.
 */
export function lookForGraphicsCard(bundle) {
  if (hasLooked) return;
  hasLooked = true;
  const wanted = localStorage.getItem("hexbeat.painter");
  if (wanted ? wanted !== "deck" : !hasGraphicsCard()) return;
  const onload = () => use(Reflect.get(window, "deck"));
  document.head.append(element("script", { src: bundle, onload }));
}

function hasGraphicsCard() {
  const gl = element("canvas").getContext("webgl2", { failIfMajorPerformanceCaveat: true });
  if (!gl) return false;
  const info = gl.getExtension("WEBGL_debug_renderer_info");
  const renderer = gl.getParameter(info?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
  gl.getExtension("WEBGL_lose_context")?.loseContext();
  return !/swiftshader|llvmpipe|software|basic render/i.test(renderer);
}

/** @param {unknown} deck */
function use(deck) {
  graphics.deck = deck;
  graphics.changed.send();
}

/** @implements {Painter} */
export class DeckPainter {
  canvas = element("canvas", { className: "hb-deck-painter" });
  #converter = new graphics.deck.JSONConverter({ configuration: { classes: graphics.deck } });
  #deck = new graphics.deck.Deck({
    canvas: this.canvas,
    controller: false,
    onAfterRender: () => this.onPainted(),
    onError: () => use(null),
  });
  onPainted = () => {};

  static take() {
    return spare.pop() ?? new DeckPainter();
  }

  constructor() {
    // As when a remote desktop connects.
    this.canvas.addEventListener("webglcontextlost", () => use(null));
  }

  /**
   * @param {Picture} picture
   * @param {Camera} camera
   */
  paint(picture, camera) {
    const [longitude, latitude] = camera.ground.plane.degrees([camera.x, camera.y]);
    const zoom = Math.log2((camera.scale * EQUATOR) / WORLD_PIXELS);
    this.#deck.setProps({
      width: camera.width,
      height: camera.height,
      viewState: { longitude, latitude, zoom, maxZoom: 24 },
      layers: picture.layers.map((layer) => this.#convert(layer, picture)),
    });
  }

  release() {
    this.canvas.remove();
    this.#deck.setProps({ layers: [] });
    spare.push(this);
  }

  /**
   * The data goes past the converter, which would copy it at every frame.
   * @param {Layer} layer
   * @param {Picture} picture
   */
  #convert({ data, ...description }, { colours, opacity }) {
    const [converted] = this.#converter.convert({ layers: [description] }).layers;
    if (description.id !== "cells") return converted.clone({ data });
    /** @param {{cell: number}} part */
    const getFillColor = ({ cell }) => {
      const colour = parseInt(colours[cell].slice(1), 16);
      return [colour >> 16, (colour >> 8) & 255, colour & 255, 255 * opacity];
    };
    const updateTriggers = { getFillColor: [colours, opacity] };
    return converted.clone({ data, getFillColor, updateTriggers });
  }
}

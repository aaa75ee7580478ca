// One map in the page: a painter between the tiles and the overlays, and its buttons.

import { Camera, shared } from "./camera.js";
import { CanvasPainter } from "./canvas-painter.js";
import { DeckPainter, graphics } from "./deck-painter.js";
import { element, iconButton } from "./dom.js";
import { listen } from "./gestures.js";
import { drawNames, drawPointer } from "./overlay.js";
import { Search } from "./search.js";
import { Tiles } from "./tiles.js";
import { Tools } from "./tools.js";

/** @import { Ground } from "./ground.js" */
/** @import { Painter, Picture, Point, Scene } from "./types.js" */

const OUT_OF_SIGHT_MS = 200;
const SMALLEST_SEAMED = 7; // pixels across a cell
const SMALLEST_WITH_STREETS = 520; // pixels across the city

export class MapView {
  /** @type {Painter} */
  #painter = new CanvasPainter();
  #tiles = new Tiles();
  #names = element("canvas", { className: "hb-names" });
  #pointer = element("canvas");
  #tip = element("div", { className: "hb-tip", role: "status", hidden: true });
  #size = { width: 0, height: 0 };
  #frame = 0;
  #timer = 0;
  #isInSight = true;
  /** @type {{scene: Scene, camera: Camera, picture: Picture} | undefined} */
  #drawn;
  /** @type {Point | undefined} */
  pixel;
  /** @type {Tools | undefined} */
  tools;
  search = new Search(this);
  surface = element("div", { className: "hb-surface", role: "application", tabIndex: 0 });
  element = element("div", { className: "hb-map" }, this.surface, this.#tip, this.search.element);

  /**
   * @param {Ground} ground
   * @param {Scene} scene
   */
  constructor(ground, scene) {
    this.ground = ground;
    this.scene = scene;
    this.surface.append(this.#tiles.element, this.#painter.canvas, this.#pointer, this.#names);
    const buttons = [
      iconButton("add", "Zoom in", () => this.camera.zoomBy(2)),
      iconButton("remove", "Zoom out", () => this.camera.zoomBy(0.5)),
      iconButton("fit_screen", "Show the whole city", () => this.#goHome()),
      this.search.button,
    ];
    this.element.append(element("div", { className: "hb-buttons" }, ...buttons));
    new ResizeObserver(([{ contentRect }]) => {
      this.#size = { width: Math.round(contentRect.width), height: Math.round(contentRect.height) };
      this.#draw();
    }).observe(this.surface);
    new IntersectionObserver((changes) => {
      this.#isInSight = changes[changes.length - 1].isIntersecting;
    }).observe(this.surface);
    listen(this);
  }

  get camera() {
    return new Camera(this.ground, this.#size.width, this.#size.height);
  }

  /** @param {Scene} scene */
  show(scene) {
    this.scene = scene;
    this.tools = scene.editing && (this.tools ?? new Tools(this));
    this.surface.ariaLabel = `Map: ${scene.title}`;
    this.refresh();
  }

  /** @param {Point | undefined} pixel */
  pointAt(pixel) {
    this.pixel = pixel;
    shared.hovered = pixel ? this.ground.cellAt(this.camera.point(pixel)) : -1;
    shared.changed.send();
  }

  /** Draws what has changed, at the next frame; out of sight, once the view rests. */
  refresh() {
    this.element.ariaBusy = "true";
    clearTimeout(this.#timer);
    if (!this.#isInSight) this.#timer = setTimeout(() => this.#draw(), OUT_OF_SIGHT_MS);
    else if (!this.#frame) this.#frame = requestAnimationFrame(() => this.#draw());
  }

  release() {
    queueMicrotask(() => this.tools?.release()); // a stroke that is under way still counts
    this.#size = { width: 0, height: 0 };
    this.#painter.release();
    this.element.remove();
  }

  #goHome() {
    shared.found = [];
    this.camera.show(this.ground.home);
  }

  #draw() {
    this.#frame = 0;
    if (!this.#size.width) return;
    const { scene, camera } = this;
    const last = this.#drawn;
    if (this.#changePainter() || scene !== last?.scene || !camera.equals(last.camera)) {
      const picture = scene === last?.scene ? last.picture : pictureOf(this.ground, scene);
      const layers = picture.layers.filter(({ id }) => isLegible(id, camera));
      this.#tiles.show(scene.tiles, camera);
      this.#painter.paint({ ...picture, layers }, camera);
      drawNames(this.#names, scene, camera);
      this.#drawn = { scene, camera, picture };
    }
    drawPointer(this.#pointer, camera, this.tools?.pointer() ?? { cells: [shared.hovered] });
    this.surface.style.cursor = this.tools?.cursor() ?? "grab";
    this.#showTip(camera);
    this.element.ariaBusy = "false";
  }

  /** The old picture stays until deck.gl has painted its first. */
  #changePainter() {
    const old = this.#painter;
    if (Boolean(graphics.deck) === old instanceof DeckPainter) return false;
    const next = graphics.deck ? DeckPainter.take() : new CanvasPainter();
    old.canvas.after(next.canvas);
    this.#painter = next;
    if (next instanceof DeckPainter && this.#drawn) next.onPainted = () => old.release();
    else old.release();
    return true;
  }

  /** @param {Camera} camera */
  #showTip(camera) {
    const { tips, tipLines } = this.scene;
    const tip = this.#tip;
    tip.hidden = !tips[shared.hovered] || Boolean(this.tools?.isBusy);
    if (tip.hidden) return;
    tip.textContent = tips[shared.hovered].map((line) => tipLines[line]).join("\n");
    if (this.tools) {
      tip.style.translate = "8px 8px"; // out of the brush's way
      return;
    }
    const [x, y] = this.pixel ?? camera.pixel(this.ground.middles[shared.hovered]);
    /** @type {(at: number, room: number) => string} It goes to the wider side, and stays inside. */
    const beside = (at, room) =>
      at > 0.6 * room ? `max(0px, ${at - 16}px - 100%)` : `min(${at + 16}px, ${room}px - 100%)`;
    tip.style.translate = `${beside(x, camera.width)} ${beside(y, camera.height)}`;
  }
}

/**
 * @param {Ground} ground
 * @param {Scene} scene
 * @returns {Picture}
 */
function pictureOf(ground, { owners, tiles, palette, fills, layers }) {
  const data = owners ? ground.edges.filter(({ one, other }) => owners[one] !== owners[other]) : [];
  const below = ground.data.layers
    .filter(({ id }) => !tiles || ["cells", "seams", "rim", "borders"].includes(id))
    .filter(({ id }) => !owners || id !== "rim")
    .map((layer) => (layer.id === "borders" ? { ...layer, data } : layer));
  return {
    layers: [...below, ...layers].filter((layer) => layer.data.length),
    colours: fills.map((fill) => palette[fill]),
    opacity: tiles ? 0.55 : 1,
  };
}

/**
 * Fine lines would only blur a small picture.
 * @param {string} id
 * @param {Camera} camera
 */
function isLegible(id, { ground, scale }) {
  if (id === "seams") return ground.cellWidth * scale >= SMALLEST_SEAMED;
  return id !== "minor-roads" || (ground.home[2] - ground.home[0]) * scale >= SMALLEST_WITH_STREETS;
}

// The plan that is being edited. An edit shows at once; the server's scene takes over as soon as
// it has caught up.

import { Signal } from "./dom.js";
import { remarked } from "./marks.js";
import { isUpToDate, post } from "./outbox.js";

/** @import { District, Edit, MarkKind, Scene, Tool } from "./types.js" */

const UNNAMED = { name: "…", label: "…", tag: "…", colour: "#9aa5b1" };

class Draft {
  /** @type {Scene | undefined} */
  scene;
  /** @type {Scene | undefined} The latest from the server. */
  #saved;
  /** @type {Scene | undefined} As it was before the gesture that is under way. */
  #held;
  /** @type {{undo: Scene[], redo: Scene[]}} */
  #steps = { undo: [], redo: [] };
  /** @type {Tool} */
  tool = "paint";
  /** Of the brush, in cells. */
  radius = 0;
  /** @type {string | undefined} The name of the district that the brush paints. */
  chosen;
  /** The position of the district whose row the pointer is on. */
  lit = -1;
  /** The position of the district that she last worked on. */
  active = -1;
  changed = new Signal();

  get isSaved() {
    return this.scene === this.#saved;
  }

  /** The position of the chosen district, or -1. */
  get brush() {
    return this.scene?.districts.findIndex(({ name }) => name === this.chosen) ?? -1;
  }

  /** @param {Scene} scene */
  receive(scene) {
    if (scene === this.#saved || !scene.editing) return;
    const { subject, done, tools } = scene.editing;
    const before = this.#saved?.editing;
    const isOther = JSON.stringify(subject) !== JSON.stringify(before?.subject);
    // Her first edit goes to a copy, which is no other plan to her.
    if (scene.ground !== this.#saved?.ground || (isOther && done.number === before?.done.number)) {
      this.#steps = { undo: [], redo: [] };
      this.scene = this.#held = this.chosen = undefined;
    }
    if (!tools.some(({ tool }) => tool === this.tool) || tools.length !== before?.tools.length) {
      this.tool = tools[0].tool;
    }
    this.#saved = scene;
    this.letGo(false);
  }

  /** @param {Partial<Pick<Draft, "tool" | "radius" | "chosen">>} choices */
  choose(choices) {
    Object.assign(this, choices);
    this.active = this.brush;
    this.changed.send();
  }

  /** A gesture begins: nothing may change under her hand. */
  hold() {
    this.#held = this.scene;
  }

  /** It has ended with no edit, or the server has answered. */
  letGo(hasEnded = true) {
    if (hasEnded) [this.scene, this.#held] = [this.#held ?? this.scene, undefined];
    const done = this.#saved?.editing?.done;
    if (!this.scene || (!this.#held && done && isUpToDate(done))) this.scene = this.#saved;
    this.changed.send();
  }

  /**
   * Shows cells in a district, and returns those that changed. A station keeps its own cell; a
   * beat has none, but keeps its last.
   * @param {number[]} cells
   * @param {number} district
   */
  paint(cells, district) {
    const { scene } = this;
    if (!scene?.owners) return [];
    this.active = district;
    const [owners, fills, districts] = [[...scene.owners], [...scene.fills], [...scene.districts]];
    const palette = [...new Set([...scene.palette, districts[district].colour])];
    const painted = cells.filter((cell) => {
      const owner = owners[cell];
      if (owner === district) return false;
      if (districts[owner]?.site === cell) {
        const site = owners.findIndex((other, at) => other === owner && at !== cell);
        if (scene.hasStations || site < 0) return false;
        districts[owner] = { ...districts[owner], site };
      }
      owners[cell] = district;
      fills[cell] = palette.indexOf(districts[district].colour);
      return true;
    });
    if (painted.length) this.#show({ ...scene, owners, fills, palette, districts });
    return painted;
  }

  /**
   * Shows a mark on cells, or none.
   * @param {number[]} cells
   * @param {MarkKind} [kind]
   */
  mark(cells, kind) {
    if (this.scene) this.#show({ ...this.scene, marks: remarked(this.scene.marks, cells, kind) });
  }

  /**
   * @param {number} district
   * @param {number} cell
   */
  move(district, cell) {
    const site = this.scene?.districts[district].site;
    this.#held ??= this.scene;
    this.paint([cell], district);
    this.#alter(district, { site: cell, isNew: Boolean(this.scene?.owners) });
    this.commit({ kind: "move", district: site, cells: [cell] });
  }

  /** @param {number} cell */
  add(cell) {
    if (!this.scene) return;
    const { districts, owners } = this.scene;
    this.active = districts.length;
    const added = { ...UNNAMED, site: cell, isNew: Boolean(owners) };
    this.#held ??= this.scene;
    this.#show({ ...this.scene, districts: [...districts, added] });
    this.commit({ kind: "add", cells: [cell] });
  }

  /**
   * @param {number} site
   * @param {string} name
   */
  rename(site, name) {
    const district = this.scene?.districts.findIndex((each) => each.site === site) ?? -1;
    if (this.chosen === this.scene?.districts[district]?.name) this.chosen = name;
    this.#held ??= this.scene;
    this.#alter(district, { name, label: name });
    this.commit({ kind: "rename", district: site, name });
  }

  /**
   * Sends an edit, as one step to undo.
   * @param {Edit} edit
   */
  commit(edit) {
    const before = this.#held ?? this.scene;
    if (!before?.editing || !this.scene) return;
    this.#steps = { undo: [...this.#steps.undo.slice(-20), before], redo: [] };
    this.#held = undefined;
    post(edit, before.editing);
    this.#show({ ...this.scene, editing: { ...before.editing, canUndo: true, canRedo: false } });
  }

  /** @param {"undo" | "redo"} kind */
  step(kind) {
    const { scene } = this;
    const [can, canReverse] = /** @type {("canUndo" | "canRedo")[]} */ (
      kind === "undo" ? ["canUndo", "canRedo"] : ["canRedo", "canUndo"]
    );
    if (!scene?.editing?.[can] || this.#held) return;
    const next = this.#steps[kind].pop() ?? scene;
    this.#steps[kind === "undo" ? "redo" : "undo"].push(scene);
    post({ kind }, scene.editing);
    const further = kind === "undo" ? next.editing?.canUndo : true;
    this.#show({ ...next, editing: { ...scene.editing, [can]: further, [canReverse]: true } });
  }

  /**
   * @param {number} district
   * @param {Partial<District>} change
   */
  #alter(district, change) {
    if (!this.scene) return;
    const districts = this.scene.districts.map((each, at) =>
      at === district ? { ...each, ...change } : each,
    );
    this.#show({ ...this.scene, districts });
  }

  /** @param {Scene} scene */
  #show(scene) {
    this.scene = scene;
    this.changed.send();
  }
}

export const draft = new Draft();

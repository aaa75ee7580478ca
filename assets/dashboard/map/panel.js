// The editor's tools, and each district's figures, which move as she paints.

import { element, icon, iconButton } from "./dom.js";
import { draft } from "./draft.js";
import { Row } from "./row.js";

/** @import { Loads, Scene, Tool } from "./types.js" */

/** @type {Record<Tool, string>} */
const ICONS = {
  paint: "brush",
  pan: "pan_tool",
  add: "add_location_alt",
  close: "wrong_location",
  keep: "push_pin",
  bar: "block",
  free: "ink_eraser",
};
const WIDEST_BRUSH = 4; // cells from its middle

export class Panel {
  #tools = element("div", { className: "hb-tools", role: "toolbar", ariaLabel: "Tools" });
  #hint = element("p", { className: "hb-hint" });
  #undo = iconButton("undo", "Undo (Ctrl+Z)", () => draft.step("undo"));
  #redo = iconButton("redo", "Redo (Ctrl+Y)", () => draft.step("redo"));
  #status = element("small", { className: "hb-saved", role: "status" });
  #size = element("input", {
    type: "range",
    max: `${WIDEST_BRUSH}`,
    oninput: () => draft.choose({ radius: this.#size.valueAsNumber }),
  });
  #brush = element("label", {}, "Brush", this.#size);
  #head = element("tr");
  #body = element("tbody");
  #table = element("table", {}, element("thead", {}, this.#head), this.#body);
  #list = element("div", { className: "hb-districts" }, this.#table);
  /** @type {Row[]} */
  #rows = [];
  /** @type {HTMLElement | undefined} */
  #active;
  element = element(
    "div",
    { className: "hb-panel" },
    this.#tools,
    element("div", { className: "hb-steps" }, this.#undo, this.#redo, this.#brush, this.#status),
    this.#hint,
    this.#list,
  );

  /**
   * @param {Scene} scene
   * @param {Loads | undefined} loads
   */
  show(scene, loads) {
    if (!scene.editing) return;
    const { tools, canUndo, canRedo, word } = scene.editing;
    if (this.#tools.children.length !== tools.length) {
      const buttons = tools.map(({ tool, label, hint }) => {
        const onclick = () => draft.choose({ tool });
        return element("button", { title: hint, onclick }, icon(ICONS[tool]), label);
      });
      this.#tools.replaceChildren(...buttons);
    }
    tools.forEach(({ tool, hint }, at) => {
      this.#tools.children[at].ariaPressed = `${tool === draft.tool}`;
      if (tool === draft.tool) this.#hint.textContent = hint;
    });
    if (draft.tool === "paint" && draft.brush >= 0) {
      this.#hint.textContent = `The brush paints “${draft.chosen}”. Click its row again to let go.`;
    }
    this.#undo.disabled = !canUndo;
    this.#redo.disabled = !canRedo;
    this.#size.value = `${draft.radius}`;
    this.#brush.hidden = !scene.owners;
    this.#status.textContent = draft.isSaved ? (canUndo ? "Saved" : "") : "Saving…";
    const headings = scene.owners ? [word, "Workload", "Drive", ""] : [word, ""];
    this.#head.replaceChildren(...headings.map((text) => element("th", {}, text)));
    this.#table.hidden = !scene.districts.length;
    this.#showRows(scene, loads);
  }

  /**
   * @param {Scene} scene
   * @param {Loads | undefined} loads
   */
  #showRows({ districts, owners }, loads) {
    for (const row of this.#rows.splice(districts.length)) row.element.remove();
    const figures = owners && loads && figuresOf(owners, districts.length, loads);
    districts.forEach((district, at) => {
      if (!this.#rows[at]) {
        this.#rows[at] = new Row(Boolean(owners));
        this.#body.append(this.#rows[at].element);
      }
      this.#rows[at].show(district, at === draft.brush, figures?.[at]);
    });
    const active = this.#rows[draft.active]?.element;
    if (active && active !== this.#active) this.#reveal(active);
    this.#active = active;
  }

  /**
   * Scrolls a long list, and not the page, until a row is in sight.
   * @param {HTMLElement} row
   */
  #reveal({ offsetTop, offsetHeight }) {
    const list = this.#list;
    const below = offsetTop - list.scrollTop;
    if (below < offsetHeight || below > list.clientHeight - offsetHeight) {
      list.scrollTop = offsetTop - list.clientHeight / 2;
    }
  }
}

/**
 * Each district's workload as a share of the mean, and its mean drive to an incident.
 * @param {number[]} owners
 * @param {number} count
 * @param {Loads} loads
 */
function figuresOf(owners, count, { work, incidents, drives }) {
  const sums = Array.from({ length: count }, () => ({ work: 0, incidents: 0, drive: 0 }));
  owners.forEach((owner, cell) => {
    sums[owner].work += work[cell];
    sums[owner].incidents += incidents[cell];
    sums[owner].drive += (incidents[cell] * drives[owner]?.[cell]) / 100;
  });
  const mean = sums.reduce((total, sum) => total + sum.work, 0) / count;
  return sums.map((sum) => ({
    share: mean ? sum.work / mean : 1,
    minutes: sum.drive / sum.incidents,
  }));
}

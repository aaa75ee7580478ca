// The editor's tools, and each district's figures, which move as she paints.

import { shared } from "./camera.js";
import { WIDEST_BRUSH } from "./choosing.js";
import { element, icon, iconButton } from "./dom.js";
import { draft } from "./draft.js";
import { figuresOf, inMinutes, percent } from "./figures.js";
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
  #foot = element("tr");
  #table = element(
    "table",
    {},
    element("thead", {}, this.#head),
    this.#body,
    element("tfoot", {}, this.#foot),
  );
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
      const buttons = tools.map(({ tool, label, hint }, at) => {
        const onclick = () => draft.choose({ tool });
        return element(
          "button",
          { title: `${hint} (Key ${at + 1})`, onclick },
          icon(ICONS[tool]),
          label,
        );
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
    this.follow();
  }

  /** Lights the row of the district under the pointer. */
  follow() {
    const under = draft.scene?.owners?.[shared.hovered];
    this.#rows.forEach((row, at) => row.element.classList.toggle("hb-under", at === under));
  }

  /**
   * @param {Scene} scene
   * @param {Loads | undefined} loads
   */
  #showRows({ districts, owners, editing }, loads) {
    for (const row of this.#rows.splice(districts.length)) row.element.remove();
    const figures = owners && loads && figuresOf(owners, districts.length, loads);
    districts.forEach((district, at) => {
      if (!this.#rows[at]) {
        this.#rows[at] = new Row(at, Boolean(owners));
        this.#body.append(this.#rows[at].element);
      }
      this.#rows[at].show(district, at === draft.brush, figures?.districts[at], editing?.band);
    });
    if (figures) {
      const shares = figures.districts.map(({ share }) => percent(share));
      const range = `${Math.min(...shares)} to ${Math.max(...shares)}%`;
      const texts = [`All ${districts.length}`, range, inMinutes(figures.minutes, 2), ""];
      this.#foot.replaceChildren(...texts.map((text) => element("td", {}, text)));
    }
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
    if (below < offsetHeight || below > list.clientHeight - 2 * offsetHeight) {
      list.scrollTop = offsetTop - list.clientHeight / 2;
    }
  }
}

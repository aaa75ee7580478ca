// One district in the editor's panel: its name to pick or change, and its figures.

import { element, iconButton } from "./dom.js";
import { draft } from "./draft.js";

/** @import { District } from "./types.js" */

export class Row {
  /** @type {District | undefined} */
  #district;
  #swatch = element("i");
  #name = element("span");
  #choose = element("button", {}, this.#swatch, this.#name);
  #input = element("input", { ariaLabel: "New name", maxLength: 200, hidden: true });
  #rename = iconButton("edit", "Rename", () => this.#ask());
  #bar = element("b");
  #work = element("span");
  #drive = element("td", { title: "Mean drive to its incidents" });
  element = element("tr", {}, element("td", {}, this.#choose, this.#input));

  /** @param {boolean} hasFigures */
  constructor(hasFigures) {
    const title = "Time on scene and on paperwork, against the mean of all";
    const bar = element("span", { className: "hb-bar" }, this.#bar);
    if (hasFigures) this.element.append(element("td", { title }, bar, this.#work), this.#drive);
    this.element.append(element("td", {}, this.#rename));
    this.#choose.onclick = () => {
      const name = this.#district?.name;
      if (hasFigures)
        draft.choose({ tool: "paint", chosen: draft.chosen === name ? undefined : name });
      else this.#ask();
    };
  }

  /**
   * @param {District} district
   * @param {boolean} isChosen
   * @param {{share: number, minutes: number} | undefined} figures
   */
  show(district, isChosen, figures) {
    this.#district = district;
    this.#swatch.style.background = district.colour;
    this.#name.textContent = this.#choose.title = district.name;
    this.#choose.ariaPressed = `${isChosen}`;
    this.#rename.ariaLabel = `Rename ${district.name}`;
    if (!figures) return;
    const { share, minutes } = figures;
    const [from, to] = [Math.min(share, 1), Math.max(Math.min(share, 2), 1)];
    this.#bar.style.cssText = `left: ${50 * from}%; width: ${50 * (to - from)}%`;
    this.#work.textContent = `${Math.round(100 * share)}%`;
    this.#drive.textContent = Number.isFinite(minutes) ? `${minutes.toFixed(1)} min` : "–";
  }

  #ask() {
    if (!this.#district) return;
    const { site, name } = this.#district;
    const input = Object.assign(this.#input, { value: name, hidden: false });
    this.#choose.hidden = true;
    input.focus();
    input.select();
    input.onblur = () => {
      input.hidden = true;
      this.#choose.hidden = false;
      if (![name, ""].includes(input.value.trim())) draft.rename(site, input.value.trim());
    };
    input.onkeydown = (event) => {
      if (event.key === "Escape") input.value = name;
      else if (event.key !== "Enter") return;
      event.preventDefault();
      this.#rename.focus();
    };
  }
}

// One district in the editor's panel: its name to pick or change, and its figures.

import { shared } from "./camera.js";
import { element, iconButton } from "./dom.js";
import { draft } from "./draft.js";
import { inMinutes, percent } from "./figures.js";

/** @import { Figures } from "./figures.js" */
/** @import { District } from "./types.js" */

const BANDS_TO_AN_END = 3;

export class Row {
  /** @type {District | undefined} */
  #district;
  #swatch = element("i", { ariaHidden: "true" });
  #name = element("span");
  #choose = element("button", {}, this.#swatch, this.#name);
  #input = element("input", { ariaLabel: "New name", maxLength: 200, hidden: true });
  #rename = iconButton("edit", "Rename", () => this.#ask());
  #bar = element("b");
  #work = element("span");
  #drive = element("td", { title: "Mean drive to its incidents" });
  element = element("tr", {}, element("td", {}, this.#choose, this.#input));

  /**
   * @param {number} position
   * @param {boolean} hasFigures
   */
  constructor(position, hasFigures) {
    const title = "Time on scene and on paperwork, against the mean of all";
    const bar = element("span", { className: "hb-bar" }, this.#bar);
    if (hasFigures) this.element.append(element("td", { title }, bar, this.#work), this.#drive);
    this.element.append(element("td", {}, this.#rename));
    this.element.onpointerenter = this.element.onpointerleave = ({ type }) => {
      draft.lit = type === "pointerenter" ? position : -1;
      shared.changed.send();
    };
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
   * @param {Figures | undefined} figures
   * @param {number | null} [band]
   */
  show(district, isChosen, figures, band) {
    this.#district = district;
    this.#swatch.style.background = district.colour;
    this.#swatch.textContent = district.tag;
    this.#name.textContent = this.#choose.title = district.name;
    this.#choose.ariaPressed = `${isChosen}`;
    this.#rename.ariaLabel = `Rename ${district.name}`;
    if (!figures) return;
    const { share, minutes } = figures;
    const length = Math.min((50 * Math.abs(share - 1)) / (band ? BANDS_TO_AN_END * band : 1), 50);
    this.#bar.style.cssText = `left: ${share < 1 ? 50 - length : 50}%; width: ${length}%`;
    this.element.classList.toggle("hb-banded", Boolean(band));
    this.element.classList.toggle("hb-beyond", Math.abs(share - 1) > (band ?? Infinity) + 1e-6);
    this.#work.textContent = `${percent(share)}%`;
    this.#drive.textContent = inMinutes(minutes, 1);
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

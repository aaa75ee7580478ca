// Finds a district, town, street or area by its name. Nothing is looked up elsewhere.

import { shared } from "./camera.js";
import { element, iconButton } from "./dom.js";
import { boxOf } from "./geometry.js";

/** @import { MapView } from "./map.js" */
/** @import { Line } from "./types.js" */
/** @typedef {{name: string, kind: string, lines: () => Line[], cell?: number}} Place */

const MOST_LISTED = 7;
const CLOSEST_ZOOM = 5;

export class Search {
  #input = element("input", {
    type: "search",
    role: "combobox",
    ariaLabel: "Find on the map",
    placeholder: "Street, town or district",
    oninput: () => this.#list(),
    onkeydown: (event) => this.#onKey(event),
    onblur: () => (this.element.hidden = true),
  });
  #results = element("ul", { role: "listbox" });
  /** @type {Place[]} */
  #places = [];
  #chosen = 0;
  element = element("div", { className: "hb-search", hidden: true }, this.#input, this.#results);
  button = iconButton("search", "Find a place", () => this.open());

  /** @param {MapView} map */
  constructor(map) {
    this.map = map;
  }

  open() {
    this.element.hidden = false;
    this.#input.value = "";
    this.#input.focus();
    this.#list();
  }

  #list() {
    const words = plain(this.#input.value).split(" ").filter(Boolean);
    const matches = (words.length ? this.#everything() : [])
      .map((place) => ({ place, name: plain(place.name) }))
      .filter(({ name }) => words.every((word) => name.includes(word)));
    /** @param {{name: string}} match */
    const rank = ({ name }) =>
      Number(name !== words.join(" ")) + Number(!name.startsWith(words[0]));
    matches.sort((one, other) => rank(one) - rank(other));
    this.#places = matches.slice(0, MOST_LISTED).map(({ place }) => place);
    this.#choose(0);
    if (words.length && !matches.length) {
      const advice = this.map.ground.streets.length ? "" : " Streets come with a road file.";
      this.#results.append(element("li", {}, `Nothing here has that name.${advice}`));
    }
  }

  /** @param {number} chosen */
  #choose(chosen) {
    this.#chosen = chosen;
    const rows = this.#places.map((place, at) =>
      element(
        "li",
        {
          role: "option",
          ariaSelected: `${at === chosen}`,
          onpointerdown: () => this.#go(place),
        },
        element("span", {}, place.name),
        element("small", {}, place.kind),
      ),
    );
    this.#results.replaceChildren(...rows);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const count = this.#places.length;
    if (event.key === "Escape") this.map.surface.focus();
    else if (!count) return;
    else if (event.key === "ArrowDown") this.#choose((this.#chosen + 1) % count);
    else if (event.key === "ArrowUp") this.#choose((this.#chosen + count - 1) % count);
    else if (event.key === "Enter") this.#go(this.#places[this.#chosen]);
    else return;
    event.preventDefault();
  }

  /** @param {Place} place */
  #go(place) {
    shared.found = place.lines();
    shared.hovered = place.cell ?? -1;
    this.map.camera.show(boxOf(shared.found), CLOSEST_ZOOM);
    this.map.surface.focus();
  }

  /** @returns {Place[]} */
  #everything() {
    const { ground, scene } = this.map;
    /** @param {(cell: number) => boolean} isInside */
    const border = (isInside) => () => ground.border(isInside);
    return [
      ...scene.districts.map(({ name, site }, at) => ({
        name,
        kind: scene.owners ? (scene.hasStations ? "District" : "Beat") : "Station",
        lines: scene.owners
          ? border((cell) => scene.owners?.[cell] === at)
          : () => [ground.centre(site)],
        cell: site,
      })),
      ...ground.towns.map(({ name, lines }) => ({ name, kind: "Town", lines: () => lines })),
      ...ground.streets.map(({ name, lines }) => ({ name, kind: "Street", lines: () => lines })),
      ...ground.data.ids.map((name, cell) => ({
        name,
        kind: "Area",
        lines: border((other) => other === cell),
        cell,
      })),
    ];
  }
}

/**
 * Without capitals and accents.
 * @param {string} text
 */
function plain(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

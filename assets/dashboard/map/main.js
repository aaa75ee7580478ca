// The component's entry. Streamlit calls it for each instance whenever its data changes. An
// instance is a map, the editor's panel, the outbox, or a parcel: large data that seldom changes,
// which Streamlit then sends only once.

import { shared } from "./camera.js";
import { graphics, lookForGraphicsCard } from "./deck-painter.js";
import { draft } from "./draft.js";
import { Ground } from "./ground.js";
import { MapView } from "./map.js";
import { connect } from "./outbox.js";
import { Panel } from "./panel.js";

/** @import { Loads, Mount, Scene } from "./types.js" */

const HEADER_BYTES = 64;
const LOOK_AFTER_MS = 500;

/** @type {Ground | undefined} */
let ground;
/** @type {{key: string, data: Loads} | undefined} */
let loads;
/** @type {Map<HTMLElement, {scene: Scene, view?: MapView}>} */
const maps = new Map();
/** @type {Panel | undefined} */
let panel;

/** @param {Mount} mount */
export default function main(mount) {
  const { data, parentElement } = mount;
  if (data instanceof Uint8Array) unpack(data);
  else if (data.role === "outbox") connect(mount);
  else if (data.role === "panel") {
    if (panel?.element.parentElement !== parentElement) [panel, draft.lit] = [new Panel(), -1];
    if (!panel.element.isConnected) parentElement.append(panel.element);
  } else {
    maps.set(parentElement, { ...maps.get(parentElement), scene: data });
    setTimeout(lookForGraphicsCard, LOOK_AFTER_MS, data.deck);
  }
  for (const { scene } of inPage().values()) if (hasParcels(scene)) draft.receive(scene);
  show();
}

/** @param {Uint8Array} parcel Its kind and key, then JSON. */
function unpack(parcel) {
  const decoder = new TextDecoder();
  const [kind, key] = decoder.decode(parcel.subarray(0, HEADER_BYTES)).split(" ");
  const read = () => JSON.parse(decoder.decode(parcel.subarray(HEADER_BYTES)));
  if (kind === "loads" && key !== loads?.key) loads = { key, data: read() };
  if (kind === "ground" && key !== ground?.key) {
    ground = new Ground(key, read());
    Object.assign(shared, { hovered: -1, found: [] });
  }
}

/** @param {Scene} scene */
function hasParcels({ ground: key, editing }) {
  return key === ground?.key && (!editing?.loads || editing.loads === loads?.key);
}

function inPage() {
  for (const [parent, { view }] of maps) {
    if (!parent.isConnected && maps.delete(parent)) view?.release();
  }
  return maps;
}

function show() {
  for (const [parent, map] of inPage()) {
    const scene = map.scene.editing ? draft.scene : map.scene;
    if (!ground || scene?.ground !== ground.key) continue;
    if (map.view?.ground !== ground) {
      map.view?.release();
      map.view = new MapView(ground, scene);
      parent.append(map.view.element);
    }
    map.view.show(scene);
    if (scene.editing) panel?.show(scene, hasParcels(scene) ? loads?.data : undefined);
  }
}

function refresh() {
  for (const { view } of inPage().values()) view?.refresh();
  panel?.follow();
}

draft.changed.listen(show);
shared.changed.listen(refresh);
graphics.changed.listen(refresh);

addEventListener("keydown", (event) => {
  const isTyping = /** @type {Element} */ (event.target).matches(
    "input:not([type=range]), textarea",
  );
  const key = event.key.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || isTyping || !panel?.element.isConnected) return;
  if (key !== "z" && key !== "y") return;
  event.preventDefault();
  draft.step(key === "y" || event.shiftKey ? "redo" : "undo");
});

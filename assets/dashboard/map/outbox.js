// Carries edits to the server. Each is numbered, and sent with every later one until the server
// has confirmed it, so neither a busy server, another page nor a reload loses it.

/** @import { Edit, Editing, Mount, Receipt } from "./types.js" */

const STORE = "hexbeat.outbox";

/** @type {{tab: string, edits: (Edit & {number: number})[], last: number}} */
const box = JSON.parse(sessionStorage.getItem(STORE) ?? "null") ?? {
  tab: crypto.getRandomValues(new Uint32Array(4)).join("-"),
  edits: [],
  last: 0,
};
/** @type {Mount | undefined} */
let line;

addEventListener("beforeunload", (event) => box.edits.length && event.preventDefault());

/**
 * Every page has one.
 * @param {Mount} mount
 */
export function connect(mount) {
  line = mount;
  box.edits = box.edits.filter(({ number }) => number > confirmed(mount.data.done));
  keep();
  // After a reload, or once the server has started again, it knows nothing of this tab.
  if (box.edits.length && mount.data.done.tab !== box.tab) send();
}

/**
 * @param {Edit} edit
 * @param {Editing} editing What she saw when she made it.
 */
export function post(edit, { subject, done }) {
  const numbered = { ...edit, subject, seen: confirmed(done), number: ++box.last };
  box.edits.push(numbered);
  keep();
  send();
}

/**
 * Whether a scene has all of this tab's edits in it.
 * @param {Receipt} done
 */
export function isUpToDate(done) {
  return done.tab === box.tab ? done.number >= box.last : !box.edits.length;
}

/** @param {Receipt} done */
function confirmed(done) {
  return done.tab === box.tab ? done.number : 0;
}

// With nothing to send it is not kept, or a duplicated tab would number its edits like this one.
function keep() {
  if (box.edits.length) sessionStorage.setItem(STORE, JSON.stringify(box));
  else sessionStorage.removeItem(STORE);
}

function send() {
  line?.setStateValue("edits", { tab: box.tab, edits: box.edits });
}

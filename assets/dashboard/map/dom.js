// Builds elements. Text goes in as text, never as markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[NoInfer<Tag>]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * A button that shows a Material symbol, from the font that Streamlit brings.
 * @param {string} symbol
 * @param {string} label
 * @param {() => void} onclick
 */
export function iconButton(symbol, label, onclick) {
  return element("button", { title: label, ariaLabel: label, onclick }, icon(symbol));
}

/** @param {string} symbol */
export function icon(symbol) {
  return element("span", { className: "hb-icon", ariaHidden: "true" }, symbol);
}

/**
 * Clears a canvas and gives it a size, in CSS pixels.
 * @param {HTMLCanvasElement} canvas
 * @param {{width: number, height: number}} size
 */
export function blank(canvas, { width, height }) {
  const [across, down] = [width, height].map((pixels) => Math.round(pixels * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
    // Stretched over a fraction of a pixel more, it would blur.
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  }
  // The hint keeps it off an emulated graphics card, which is far slower than none.
  const context = /** @type {CanvasRenderingContext2D} */ (
    canvas.getContext("2d", { willReadFrequently: true })
  );
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  return context;
}

/** Tells those who listen that something has changed. */
export class Signal {
  /** @type {Set<() => void>} */
  #listeners = new Set();

  /** @param {() => void} listener */
  listen(listener) {
    this.#listeners.add(listener);
  }

  send() {
    for (const listener of this.#listeners) listener();
  }
}

// The keys that do what the editor's panel does.

import { draft } from "./draft.js";

export const WIDEST_BRUSH = 4; // cells from its middle

/**
 * A digit picks a tool, N and P the next and previous district, and B the next size of brush.
 * Returns whether it was one of those.
 * @param {string} key
 */
export function chooseByKey(key) {
  const { districts = [], editing } = draft.scene ?? {};
  const [letter, tool] = [key.toLowerCase(), editing?.tools[Number(key) - 1]?.tool];
  if (tool) draft.choose({ tool });
  else if (letter === "b") draft.choose({ radius: (draft.radius + 1) % (WIDEST_BRUSH + 1) });
  else if (letter === "n" || letter === "p") {
    const at = letter === "n" ? draft.brush + 1 : Math.max(draft.brush, 0) + districts.length - 1;
    draft.choose({ chosen: districts[at % districts.length]?.name });
  } else return false;
  return true;
}

// The line over a lab's picture on a web page. Nothing stays on it once it has ceased to be true.

import { element } from "./dom.js";

/** @import { RecordedSource } from "./recorded.js" */

const SAID_MS = 5000, LOADING_MS = 1000;
const LOADING = "Still loading the picture…";
const NOT_LOADED = "Those pictures could not be loaded. Check the connection, and try again.";
const USED_UP = "The recorded runs are used up at these settings. Reset starts again.";

/** @param {RecordedSource & {error?: string}} source */
export function noticesFor(source) {
  const node = element("p", "said");
  node.role = "status";
  let timer = 0, waiting = 0, holds = () => true;
  /** @param {string} text @param {number[]} about It goes when any of these axes moves. */
  const say = (text, about = []) => {
    const then = source.setting;
    holds = () => about.every((axis) => source.setting[axis] === then[axis]);
    node.textContent = text;
    clearTimeout(timer);
    if (text && text !== LOADING) timer = setTimeout(() => say(""), SAID_MS);
  };
  const watchLoading = () => {
    clearTimeout(waiting);
    if (!source.store.current && !source.error) {
      waiting = setTimeout(() => say(LOADING), LOADING_MS);
    } else if (node.textContent === LOADING) say("");
  };
  for (const type of ["frames", "error"]) source.addEventListener(type, watchLoading);
  source.addEventListener("settings", () => {
    const { axes, setting, hopped } = source;
    const moved = hopped.filter((axis) => axes[axis].kind !== "seed");
    const moves = moved.map((axis) => `${axes[axis].label} = ${axes[axis].texts[setting[axis]]}`);
    if (moves.length) say(`The nearest recording has ${moves.join(", ")}.`, moved);
    else if (!holds()) say("");
    watchLoading();
  });
  source.addEventListener("failed", () => say(NOT_LOADED, [...source.axes.keys()]));
  source.addEventListener("used-up", () => say(USED_UP));
  const dismiss = () => void (node.textContent === LOADING || say(""));
  return { node, say, dismiss };
}

// A lab's own link, such as "#lab-3&sigma=2.4&seed=2". It names values, so it outlives a recording.

import { nearest } from "./drag.js";

/** @import { Places } from "./grid.js" */
/** @import { RecordedSource } from "./recorded.js" */

/** @param {string} id @param {RecordedSource} source @param {boolean} playing */
export function addressOf(id, { axes, setting }, playing) {
  const named = axes.map(({ name, values }, axis) => [name, String(values[setting[axis]])]);
  const settings = new URLSearchParams(named.filter((_, axis) => axes[axis].values.length > 1));
  return `#${id}&${settings}${playing ? "&playing" : ""}`;
}

/** A link to one step of a replay stays there. @param {string} hash @param {RecordedSource} source */
export function isPaused(hash, { about }) {
  const given = new URLSearchParams(hash.slice(1));
  return given.get("playing") !== "" && about.replays.some(({ name }) => given.has(name));
}

/** @param {string} hash */
export function labNamedBy(hash) {
  const [name] = hash.slice(1).split("&");
  try {
    return decodeURIComponent(name);
  } catch { // such as "#100%"
    return name;
  }
}

/**
 * What a link leaves out is as the lab opens. What it gets wrong is ignored.
 * @param {string} hash @param {RecordedSource} source @returns {Places}
 */
export function placesIn(hash, { axes, opening }) {
  const given = new URLSearchParams(hash.slice(1)), places = new Map(opening.entries());
  axes.forEach(({ name, kind, values }, axis) => {
    const text = given.get(name) ?? "", at = values.map(String).indexOf(text);
    const slides = kind === "slider" || kind === "replay";
    if (at >= 0) places.set(axis, at);
    else if (slides && text && Number.isFinite(Number(text))) {
      places.set(axis, nearest(values.map(Number), Number(text)));
    }
  });
  return places;
}

// A lab's own link, such as "#lab-3&sigma=2.4&seed=2". It names values, so it outlives a recording.

import { nearest } from "./drag.js";

/** @import { Places } from "./grid.js" */
/** @import { RecordedSource } from "./recorded.js" */

/** @param {string} id @param {RecordedSource} source */
export function addressOf(id, { axes, setting }) {
  const named = axes.map(({ name, values }, axis) => [name, String(values[setting[axis]])]);
  return `#${id}&${new URLSearchParams(named.filter((_, axis) => axes[axis].values.length > 1))}`;
}

/** @param {string} hash */
export function labNamedBy(hash) {
  return hash.slice(1).split("&")[0];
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

// The settings that were recorded, and which of them is to answer a move.

/**
 * As in ../../course/recording/axes.py. The last axis is the seed's.
 * @typedef {object} Axis
 * @property {string} name
 * @property {string} label
 * @property {"slider" | "replay" | "menu" | "switch" | "seed"} kind
 * @property {(number | string | boolean)[]} values
 * @property {string[]} texts
 * @property {boolean} reruns
 * @property {number[][]} offered
 *
 * @typedef {number[]} Setting A place on each axis.
 * @typedef {Map<number, number>} Places Places on some of the axes.
 */

const OTHER_OPTION = 10; // a change of menu counts as ten whole sliders
const OTHER_SEED = 1e-6;

export class Grid {
  #axes;
  #settings;
  /** For each choice of axes, the lines along them. @type {Map<string, Setting[][]>} */
  #lines = new Map();

  /** @param {Axis[]} axes @param {Setting[]} settings */
  constructor(axes, settings) {
    this.#axes = axes;
    this.#settings = settings;
  }

  /** The recorded setting nearest to these places, then nearest to `from` in all else.
   * @param {Setting} from @param {Places} places @param {Setting[]} among */
  closest(from, places, among = this.#settings) {
    const wanted = from.map((at, axis) => places.get(axis) ?? at);
    return least(among, (setting) => [
      this.#distance(setting, wanted, (axis) => places.has(axis)),
      this.#distance(setting, wanted, (axis) => !places.has(axis)),
    ]);
  }

  /**
   * The settings that these controls move among. The other controls are the same in all
   * of them, so they hop once at most, as it begins, and only if nothing was recorded where they are.
   * @param {Setting} from @param {number[]} along
   */
  line(from, along) {
    const seed = this.#axes.length - 1;
    // To look through one run, it must stay the same run. Otherwise a finer line is worth more.
    const keepsRun = along.every((axis) => !this.#axes[axis].reruns);
    return least(this.#linesAlong(along), (line) => {
      const otherRun = along.includes(seed) ? 0 : Number(line[0][seed] !== from[seed]);
      const away = this.#distance(line[0], from, (axis) => axis !== seed && !along.includes(axis));
      return keepsRun ? [otherRun, away, -line.length] : [away, -line.length, otherRun];
    });
  }

  /** Those that reach as far as any does. @param {number[]} along */
  #linesAlong(along) {
    const known = this.#lines.get(along.join());
    if (known) return known;
    /** @type {Map<string, Setting[]>} */
    const groups = new Map();
    for (const setting of this.#settings) {
      const rest = setting.filter((_, axis) => !along.includes(axis)).join();
      groups.get(rest)?.push(setting) ?? groups.set(rest, [setting]);
    }
    const lines = [...groups.values()], reaches = lines.map((line) => this.#reach(line, along));
    const furthest = reaches.reduce((most, reach) => Math.max(most, reach));
    const whole = lines.filter((_, index) => reaches[index] >= 0.9 * furthest);
    for (const line of whole) line.sort((one, other) => one[along[0]] - other[along[0]]);
    this.#lines.set(along.join(), whole);
    return whole;
  }

  /** @param {Setting[]} line @param {number[]} along */
  #reach(line, along) {
    const spans = along.map((axis) => {
      const places = line.map((setting) => setting[axis]);
      const span = Math.max(...places) - Math.min(...places), { kind, values } = this.#axes[axis];
      return kind === "seed" ? Math.min(1, span) : span / Math.max(1, values.length - 1);
    });
    return Math.min(...spans);
  }

  /** @param {Setting} one @param {Setting} other @param {(axis: number) => boolean} counts */
  #distance(one, other, counts) {
    return this.#axes.reduce((total, { kind, values }, axis) => {
      const gap = counts(axis) ? Math.abs(one[axis] - other[axis]) : 0;
      if (!gap) return total;
      if (kind === "seed") return total + OTHER_SEED;
      return total + (kind === "menu" || kind === "switch" ? OTHER_OPTION : gap / values.length);
    }, 0);
  }
}

/**
 * @template Item
 * @param {Item[]} items @param {(item: Item) => number[]} scoresOf Later scores break ties.
 */
function least(items, scoresOf) {
  let best = items[0], lowest = scoresOf(best);
  for (const item of items) {
    const scores = scoresOf(item), differs = scores.findIndex((score, at) => score !== lowest[at]);
    if (scores[differs] < lowest[differs]) [best, lowest] = [item, scores];
  }
  return best;
}

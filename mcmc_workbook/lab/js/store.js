// The frames that the page holds, and which of them to show.

/** @import { Frame } from "./codec.js" */

const MOST_FRAMES = 1200; // more than a kernel ever counts on: see ../live/feed.py
const MOST_VISITS = 500;

/** A key names one position of all the controls. */
export class FrameStore {
  /** @type {Frame | undefined} */
  showing;
  /** @type {Map<string, Frame>} */
  #held = new Map();
  /** When the controls were last at each key. @type {Map<string, number>} */
  #visits = new Map();
  #clock = 0;
  #wanted = "";
  #shown = { key: "", visit: 0 };

  /** Whether the frame on show is the one for where the controls are. */
  get current() {
    return this.#shown.key === this.#wanted;
  }

  /** @param {string} key */
  get(key) {
    return this.#held.get(key);
  }

  /** The controls have moved. @param {string} key */
  visit(key) {
    this.#wanted = key;
    remember(this.#visits, key, ++this.#clock, MOST_VISITS);
    const frame = this.#held.get(key);
    if (frame) this.show(key, frame);
  }

  /**
   * While the wanted frame is missing, one that a drag has passed is better than an older one.
   * @param {string} key
   * @param {Frame} frame
   * @param {boolean} [asked] It answers a move, even if this page never saw that position.
   */
  add(key, frame, asked = false) {
    remember(this.#held, key, frame, MOST_FRAMES);
    const visit = this.#visits.get(key) ?? (asked ? Infinity : -1);
    const newer = !this.#held.has(this.#wanted) && visit >= this.#shown.visit;
    if (key === this.#wanted || newer) this.show(key, frame);
  }

  /** @param {string} key @param {Frame} frame */
  show(key, frame) {
    this.showing = frame;
    this.#shown = { key, visit: this.#visits.get(key) ?? this.#shown.visit };
  }

  /** What is on show stays, until there is something to replace it. */
  clear() {
    this.#held.clear();
    this.#visits.clear();
    this.#shown.visit = 0;
  }
}

/**
 * Makes an entry the newest, and drops the oldest if there are too many.
 * @template Key, Value
 * @param {Map<Key, Value>} map @param {Key} key @param {Value} value @param {number} most
 */
export function remember(map, key, value, most) {
  map.delete(key);
  map.set(key, value);
  for (const oldest of map.keys()) {
    if (map.size <= most) break;
    map.delete(oldest);
  }
  return value;
}

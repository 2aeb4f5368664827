// A replay's player. It only moves the replay's control, and says how long each move should take.

import { button, element, prefersStillness, setGlyph } from "./dom.js";
import { nearest } from "./drag.js";

/** @import { Source } from "./view.js" */
/** @typedef {{name: string, label: string, first: number, last: number, perSecond: number,
 *   playing: boolean}} Replay */

const SPEEDS = { "¼×": 0.25, "½×": 0.5, "1×": 1, "2×": 2, "4×": 4, "16×": 16 };
const MOST_FRAMES_A_SECOND = 24; // faster play skips steps; the pictures between are tweened
const ONE_STEP_MS = 700;
const GAP_MS = 400; // the longest that play spends on steps which a Source lacks

/** @param {Replay} replay */
export function playsByItself({ playing }) {
  return playing && !prefersStillness();
}

export class Player {
  playing = false;
  #replay;
  #source;
  #glide;
  #toggle = button("glyph", () => this.playing ? this.#stop() : this.play());
  #speed = element("select", "speed", ...Object.keys(SPEEDS).map((text) => new Option(text)));
  #lagging;
  #movedFrom = NaN;
  #movedTo = NaN;
  #seen = false;
  #startsByItself;

  /**
   * @param {Replay} replay
   * @param {Source} source
   * @param {(ms: number) => void} glide The next frame is to be reached in this time.
   * @param {() => boolean} lagging Whether the numbers on show are still those of the step before.
   */
  constructor(replay, source, glide, lagging) {
    this.#replay = replay;
    this.#source = source;
    this.#glide = glide;
    this.#lagging = lagging;
    this.#startsByItself = replay.playing;
    this.#speed.value = "1×";
    this.#speed.setAttribute("aria-label", "Speed");
    this.#speed.onchange = () => this.#announce();
    const back = setGlyph(button("glyph", () => this.#step(-1)), "back", "Back");
    const next = setGlyph(button("glyph", () => this.#step(1)), "next", "Next");
    this.node = element("div", "player", back, this.#toggle, next, this.#speed);
    this.node.setAttribute("role", "group");
    this.node.setAttribute("aria-label", `Replay: ${replay.label}`);
    this.node.onpointerenter = () => this.#announce();
    setGlyph(this.#toggle, "play", "Play");
  }

  play() {
    const { name, first, last } = this.#replay, now = this.#source.value(name);
    this.#setPlaying(true);
    this.#move(now < last ? now : first, 0);
  }

  pause() {
    this.#startsByItself = false;
    if (this.playing) this.#setPlaying(false);
  }

  /** Whether it plays, or will once it is seen. */
  get running() {
    return this.playing || this.#startsByItself;
  }

  /** The picture can be seen, or no longer can. @param {boolean} seen */
  setSeen(seen) {
    this.#seen = seen;
    if (seen && this.#startsByItself && !prefersStillness()) this.play();
    if (!seen && this.playing) {
      this.pause();
      this.#startsByItself = true;
    }
  }

  /** There is another run to watch. */
  restart() {
    if (!playsByItself(this.#replay)) return;
    this.#setPlaying(true);
    this.#move(this.#replay.first, 0);
    this.setSeen(this.#seen);
  }

  /** The settings have changed. If someone else moved this control, it is theirs now. */
  changed() {
    const { name } = this.#replay, now = this.#source.value(name);
    if (!this.playing || now === this.#movedTo) return;
    // A Source that lacks this step at the new settings goes to the nearest that it has.
    const stops = this.#source.stops?.(name);
    if (stops?.[nearest(stops, this.#movedTo)] !== now) this.pause();
  }

  /** The last move has been shown in full. */
  advance() {
    const { name, last } = this.#replay, now = this.#source.value(name);
    if (now >= last) return this.pause();
    const due = Math.min(last, now + this.#stride), msEach = 1000 / this.#perSecond;
    const next = this.#source.stops?.(name).find((stop) => stop >= due) ?? due;
    this.#move(next, Math.max((due - now) * msEach, Math.min(GAP_MS, (next - now) * msEach)));
  }

  get #perSecond() {
    return this.#replay.perSecond * Object.values(SPEEDS)[this.#speed.selectedIndex];
  }

  get #stride() {
    return Math.ceil(this.#perSecond / MOST_FRAMES_A_SECOND);
  }

  /** The control runs ahead of the picture, so it may have to come back. */
  #stop() {
    if (this.playing && this.#lagging()) this.#move(this.#movedFrom, 0);
    this.pause();
  }

  /** @param {number} by */
  #step(by) {
    this.#stop();
    const { name, first, last } = this.#replay, next = this.#source.value(name) + by;
    if (first <= next && next <= last) this.#move(next, by > 0 ? ONE_STEP_MS : 0);
  }

  /** @param {number} to @param {number} ms */
  #move(to, ms) {
    this.#movedFrom = ms ? this.#source.value(this.#replay.name) : to;
    this.#movedTo = to;
    this.#glide(ms);
    this.#source.move({ [this.#replay.name]: to });
  }

  /** @param {boolean} playing */
  #setPlaying(playing) {
    this.playing = playing;
    this.#startsByItself = false;
    setGlyph(this.#toggle, playing ? "pause" : "play", playing ? "Pause" : "Play");
    this.#announce();
  }

  #announce() {
    this.#source.attend([this.#replay.name], this.playing ? this.#stride : 0);
  }
}

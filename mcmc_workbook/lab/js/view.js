// A lab's picture and all that goes with it, fed by any Source. Nothing here knows of Jupyter.

import { Legend, Readout } from "./captions.js";
import { element, prefersStillness } from "./dom.js";
import { Grips } from "./drag.js";
import { describe, paint } from "./painter.js";
import { Prediction } from "./predict.js";
import { fullScreenButton } from "./projector.js";
import { Player } from "./replay.js";
import { watchSurface } from "./surface.js";
import { tween } from "./tween.js";

/** @import { Frame } from "./codec.js" */
/** @import { Guess, Question } from "./predict.js" */
/** @import { Replay } from "./replay.js" */
/** @import { FrameStore } from "./store.js" */
/** @import { Surface } from "./surface.js" */

/** @typedef {{replays: Replay[], question: Question | null}} About */
/**
 * Where frames and settings come from: a kernel, or recorded files. It dispatches "settings" when
 * a control has moved, and "frames" when its store may have something else to show.
 * A "settings" event is marked `late` if it only completes an earlier move, and so is no new try.
 * @typedef {object} SourceParts
 * @property {About} about From `about` in ../frames.py.
 * @property {FrameStore} store
 * @property {Guess} guess Assigned to whenever the student gets further with the question.
 * @property {(name: string) => number} value Where a slider or replay is.
 * @property {(values: Record<string, number>, how?: {dragging: boolean}) => void} move
 *   Moves each to its nearest stop. It may ignore a drag, whose last values come again on release.
 * @property {(names: string[], stride?: number) => void} attend
 *   A hint that frames along these sliders will be wanted: with a stride, those of a playing replay.
 * @property {(name: string) => number[]} [stops] Where a replay can go now, if not to every step.
 *
 * @typedef {EventTarget & SourceParts} Source
 */

const SLOW_MS = 180; // a step that takes this long has time to show its candidate move
const SCREEN_FRAME_MS = 17;

/** Put its `node` inside an element of class "mcmc-lab", with the controls, and add view.css. */
export class LabView {
  #canvas = element("canvas", "canvas");
  #legend = new Legend();
  #readout = new Readout();
  #closing = new AbortController();
  #source;
  /** What waits behind a question. */
  #veiled;
  #grips;
  /** @type {Player[]} */
  #players;
  #prediction;
  /** @type {Surface | undefined} */
  #surface;
  /** The frame on show, or being moved to. @type {Frame | undefined} */
  #frame;
  /** @type {{at: (progress: number) => Frame, began: number, ms: number} | undefined} */
  #motion;
  /** The readout as it was last drawn. @type {Frame["table"] | undefined} */
  #numbers;
  #glideMs = 0;
  /** The next change of settings is a playing replay's own, and no try of the student's. */
  #played = false;
  #stepEnds = 0;
  #dirty = true;
  #scheduled = false;

  /** @param {Source} source */
  constructor(source) {
    const { signal } = this.#closing, { replays, question } = source.about;
    this.#source = source;
    this.#players = replays.map((replay) =>
      new Player(replay, source, (ms) => {
        this.#glideMs = ms;
        this.#played = this.#players.some((player) => player.playing);
        this.#schedule();
      }, () => !source.store.current || this.#numbers !== source.store.showing?.table)
    );
    this.#grips = new Grips(source, () => this.restart());
    this.#canvas.setAttribute("role", "img");
    const board = element("div", "board", this.#canvas, this.#grips.node);
    const measure = watchSurface(board, (surface) => this.#resurface(surface), signal);
    const players = this.#players.map((player) => player.node);
    const fullScreen = fullScreenButton(measure, signal);
    const bar = element("div", "bar", ...players, this.#legend.node, fullScreen);
    this.#veiled = [board, ...players, this.#readout.node];
    const scene = element("div", "scene", board, bar, this.#readout.node);
    this.node = element("div", "view", element("div", "layers", scene));
    if (question) {
      this.#prediction = new Prediction(question, source.guess, signal, (guess) => {
        source.guess = guess;
        this.#refresh();
      });
      scene.after(this.#prediction.card);
      this.node.append(this.#prediction.verdict);
    }
    source.addEventListener("frames", () => this.#schedule(), { signal });
    source.addEventListener("settings", (event) => {
      for (const player of this.#players) player.changed();
      if (!this.#played && !("late" in event)) {
        this.touched(true);
        queueMicrotask(() => this.#answer());
      }
      this.#played = false;
      this.#schedule();
    }, { signal });
  }

  /** Tell it of a touch on a control that it cannot see. @param {boolean} moved */
  touched(moved) {
    this.#prediction?.touched(moved);
  }

  pause() {
    for (const player of this.#players) player.pause();
  }

  /** A replay that plays by itself goes back to its start, as there is another run to watch. */
  restart() {
    for (const player of this.#players) player.restart();
  }

  get running() {
    return this.#players.some((player) => player.running);
  }

  close() {
    this.pause();
    this.#closing.abort();
  }

  get #asking() {
    return this.#prediction?.asking ?? false;
  }

  /** @param {Surface} surface */
  #resurface(surface) {
    /** @param {Surface | undefined} of */
    const look = (of) => JSON.stringify({ ...of, seen: null });
    const changed = look(surface) !== look(this.#surface);
    this.#surface = surface;
    this.node.style.setProperty("--mcmc-paper", surface.theme.paper);
    this.node.classList.toggle("mcmc-dark", surface.theme.dark);
    this.#refresh(changed);
  }

  #refresh(repaint = true) {
    for (const part of this.#veiled) part.inert = this.#asking;
    const seen = Boolean(this.#surface?.seen) && !this.#asking;
    for (const player of this.#players) player.setSeen(seen);
    this.#dirty ||= repaint;
    this.#schedule();
  }

  /** The student's move is painted while the page waits for the screen, and not after. */
  #answer() {
    const idle = !this.#players.some((player) => player.playing) && !this.#closing.signal.aborted;
    if (idle && this.#source.store.showing !== this.#frame) this.#tick(performance.now());
  }

  #schedule() {
    if (this.#scheduled || this.#closing.signal.aborted) return;
    this.#scheduled = true;
    requestAnimationFrame((now) => {
      this.#scheduled = false;
      this.#tick(now);
    });
  }

  /** @param {number} now */
  #tick(now) {
    const { store } = this.#source, player = this.#players.find((each) => each.playing);
    if (player && store.current && store.showing === this.#frame && now >= this.#stepEnds) {
      player.advance();
      if (!player.playing) this.touched(true); // watching to the end counts as a try
    }
    if (store.showing && store.showing !== this.#frame) this.#turnTo(store.showing, now);
    if (!this.#frame || !this.#surface) return;
    const motion = this.#motion, progress = motion ? (now - motion.began) / motion.ms : 1;
    if (progress >= 1) this.#motion = undefined;
    if (motion || this.#dirty) {
      this.#draw(motion && progress < 1 ? motion.at(progress) : this.#frame, this.#surface);
    } else if (!this.#asking) {
      this.#grips.place();
    }
    if (this.#motion || (player && store.current)) this.#schedule();
  }

  /** @param {Frame} frame @param {number} now */
  #turnTo(frame, now) {
    const ms = this.#glideMs, from = this.#frame;
    // A step that follows straight on keeps to the clock; one that had to wait starts now.
    const began = now - this.#stepEnds < 2 * SCREEN_FRAME_MS ? Math.min(now, this.#stepEnds) : now;
    if (ms) this.#stepEnds = began + ms;
    this.#motion = from && ms && !prefersStillness()
      ? { at: tween(from, frame, ms >= SLOW_MS), began, ms }
      : undefined;
    this.#frame = frame;
    this.#glideMs = 0;
    this.#dirty = true;
  }

  /** @param {Frame} frame @param {Surface} surface */
  #draw(frame, surface) {
    // Behind a question there are only the axes.
    const shown = this.#asking ? withoutResults(frame) : frame;
    this.#numbers = frame.table;
    this.#readout.update(shown, surface.width); // first: painting text lays the page out
    const { places } = paint(this.#canvas, shown, surface);
    this.#grips.update(shown, places, surface.theme);
    if (!this.#motion || this.#dirty) {
      this.#legend.update(this.#asking ? shown : this.#frame ?? frame, surface.theme);
      const words = describe(shown);
      if (this.#canvas.ariaLabel !== words) this.#canvas.setAttribute("aria-label", words);
    }
    this.#dirty = false;
    const detail = { current: this.#source.store.current, moving: Boolean(this.#motion) };
    this.#canvas.dispatchEvent(new CustomEvent("mcmc-frame", { bubbles: true, detail }));
  }
}

/** @param {Frame} frame @returns {Frame} */
function withoutResults({ layout, panels, table }) {
  return {
    layout,
    panels: panels.map(({ axes }) => ({ axes, marks: [], handles: [] })),
    table: table.map((row) => row.map(() => "\u00a0")),
    notes: "",
  };
}

// A Source that can go anywhere. What was not recorded, or was edited since, comes from Python.

import { decode } from "../../../lab/js/codec.js";
import { RecordedSource } from "../../../lab/js/recorded.js";

/** @import { Chunks } from "../../../lab/js/chunks.js" */
/** @import { Places, Setting } from "../../../lab/js/grid.js" */
/** @import { Head } from "../../../lab/js/recorded.js" */
/** @import { Python, Reply } from "./python.js" */

const SPARE_RUNS = 1000; // so that a link can name a run that was not recorded

/** Until Python is up, it goes to the nearest recording. It dispatches "error" for `failure`. */
export class LiveSource extends RecordedSource {
  /** Why there is no picture for this setting. @type {Reply | undefined} */
  failure;
  #python;
  #ask;
  /** @type {Map<string, Setting>} */
  #recorded;
  /** Where to go once Python is up. @type {Setting | undefined} */
  #wanted;
  /** Counts the changes of code. At 0, the recording is of the code as it stands. */
  #version = 0;
  #versions = 0;
  #asking = false;
  #playing = false;

  /** @param {Head} head @param {Chunks} chunks @param {Python} python
   * @param {(values: Record<string, unknown>) => Promise<Reply>} ask For a frame. */
  constructor(head, chunks, python, ask) {
    super(head, chunks);
    this.#python = python;
    this.#ask = ask;
    this.#recorded = new Map(head.settings.map((setting) => [setting.join(), setting]));
    const { values } = this.axes[this.axes.length - 1];
    while (values.length > 1 && values.length < SPARE_RUNS) this.#addRun();
    python.addEventListener(
      "ready",
      () => this.#wanted && this.#moveTo(this.#wanted, { late: true }),
    );
  }

  /** The controls' values, by name. */
  get values() {
    return Object.fromEntries(
      this.axes.map(({ name, values }, n) => [name, values[this.setting[n]]]),
    );
  }

  /** The code has changed. @param {boolean} recorded Whether it is again that of the recording. */
  redraw(recorded) {
    this.#version = recorded ? 0 : ++this.#versions;
    this.#draw();
    this.dispatchEvent(new Event("frames"));
  }

  /** @override @param {Places} places @param {{dragging: boolean}} how */
  slide(places, how) {
    const played = this.#playing && [...places.keys()].every((n) => this.axes[n].kind === "replay");
    // A replay that plays by itself fetches Python only if this run has no recording to play.
    if (played && !this.#free && !this.#wanted) {
      const along = [...places.keys()], [start] = this.line(along);
      const recorded = start.every((at, n) => at === this.setting[n] || along.includes(n));
      if (recorded) return super.slide(places, how);
      return this.#moveTo(this.setting.map((at, axis) => places.get(axis) ?? at));
    }
    if (!this.#steer(places)) super.slide(places, how);
    else if (!played) this.attend([...places.keys()].map((axis) => this.axes[axis].name));
  }

  /** @override @param {Places} places */
  jump(places) {
    if (!this.#steer(places)) super.jump(places);
  }

  /** It never moves a control, so it waits for Python if it must. @override */
  newRun() {
    if (!this.#free && !this.#wanted && super.newRun()) return true;
    const seed = this.axes.length - 1, next = this.setting[seed] + 1;
    if (next === this.axes[seed].values.length) this.#addRun();
    this.#moveTo((this.#wanted ?? this.setting).with(seed, next));
    return true;
  }

  /** @override @param {string[]} names @param {number} [stride] */
  attend(names, stride) {
    if (stride !== undefined) this.#playing = stride > 0;
    if (!this.#version) super.attend(names);
  }

  /** @override @param {string} name */
  stops(name) {
    const axis = this.axes.find((each) => each.name === name);
    return this.#free && axis ? axis.values.map(Number) : super.stops(name);
  }

  /** @override @param {number} menu @param {Setting} at */
  options(menu, at = this.setting) {
    return new Set(this.axes[menu].offered[at[0]] ?? this.axes[menu].values.keys());
  }

  /** Whether any setting will do. */
  get #free() {
    return this.#python.ready || this.#version > 0 || !this.#recorded.has(this.setting.join());
  }

  #addRun() {
    const { values } = this.axes[this.axes.length - 1];
    values.push(Math.max(...values.slice(-30).map(Number)) + 1);
  }

  /** False if the recording must stand in for now. @param {Places} places */
  #steer(places) {
    const wanted = (this.#wanted ?? this.setting).map((at, axis) => places.get(axis) ?? at);
    this.axes.forEach(({ offered }, axis) => {
      const options = offered[wanted[0]];
      if (options && !options.includes(wanted[axis])) wanted[axis] = options[0];
    });
    if (this.#free || this.#recorded.has(wanted.join())) return this.#moveTo(wanted), true;
    this.#wanted = wanted;
    this.#python.warm();
    return false;
  }

  /** @param {Setting} setting @param {{late: true}} [how] */
  #moveTo(setting, how) {
    this.#wanted = undefined;
    if (setting.join() === this.setting.join() && !this.failure) return;
    this.setting = this.#recorded.get(setting.join()) ?? setting;
    this.hopped = [];
    this.#draw();
    this.dispatchEvent(Object.assign(new Event("settings"), how));
  }

  /** Nothing, for a frame that is to come from the recording. */
  get #key() {
    const key = this.setting.join();
    return this.#version || !this.#recorded.has(key) ? `${this.#version}:${key}` : "";
  }

  /** One request at a time, and the latest setting wins. */
  async #draw() {
    this.#report();
    if (!this.#key) return this.show();
    this.store.visit(this.#key);
    if (this.#asking) return;
    this.#asking = true;
    for (let key; (key = this.#key) && !this.store.get(key);) {
      const reply = await this.#ask(this.values), { frame, stopped } = reply;
      if (frame) this.store.add(key, decode(frame));
      this.dispatchEvent(new Event("frames"));
      if (!frame && (stopped || key === this.#key)) {
        if (!this.store.current) this.#report(reply);
        break;
      }
    }
    this.#asking = false;
  }

  /** @param {Reply} [failure] */
  #report(failure) {
    if (failure === this.failure) return;
    this.failure = failure;
    this.dispatchEvent(new Event("error"));
  }
}

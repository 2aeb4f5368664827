// A Source made of recorded files. It is only ever at a setting that was recorded.

import { decode } from "./codec.js";
import { nearest } from "./drag.js";
import { Grid } from "./grid.js";
import { playsByItself } from "./replay.js";
import { FrameStore } from "./store.js";

/** @import { Chunks } from "./chunks.js" */
/** @import { Axis, Places, Setting } from "./grid.js" */
/** @import { Guess } from "./predict.js" */
/** @import { About } from "./view.js" */
/**
 * Settings are listed file by file, and `counts` says how many each file has. The first opens the lab.
 * @typedef {{about: About, axes: Axis[], presets: [string, Record<number, number>][],
 *   settings: Setting[], counts: number[], uploads: string | null}} Head
 */

const FILES_AHEAD = 5; // of those nearest the present setting, along a line

/** Its other events are "failed", when a file cannot be had, and "used-up", when New run cannot. */
export class RecordedSource extends EventTarget {
  store = new FrameStore();
  /** @type {Guess} */
  guess = { answer: null, stage: "asking" };
  /** The axes that the last move had to take along. @type {number[]} */
  hopped = [];
  #chunks;
  #grid;
  #settings;
  /** @type {Map<Setting, {file: number, part: number}>} */
  #homes = new Map();
  #drawn;
  /** A handle's last values, which come again when it is let go. */
  #dragged = "";
  /** The controls in use, and the line that they keep to. */
  #active = { along: "", line: /** @type {Setting[]} */ ([]) };

  /** @param {Head} head @param {Chunks} chunks */
  constructor({ about, axes, presets, settings, counts }, chunks) {
    super();
    this.about = about;
    this.axes = axes;
    /** @type {[string, Places][]} */
    this.presets = presets.map(([label, places]) => [
      label,
      new Map(Object.entries(places).map(([axis, at]) => [Number(axis), at])),
    ]);
    this.setting = this.opening = this.#drawn = settings[0];
    this.#chunks = chunks;
    this.#settings = settings;
    this.#grid = new Grid(axes, settings);
    counts.forEach((count, file) => {
      for (let part = 0; part < count; part++) {
        // In file 0 the head comes first.
        this.#homes.set(settings[this.#homes.size], { file, part: file ? part : 1 });
      }
    });
    this.show();
  }

  /** @param {string} name */
  value(name) {
    const axis = this.#axis(name);
    return Number(this.axes[axis].values[this.setting[axis]]);
  }

  /** @param {string} name */
  stops(name) {
    const axis = this.#axis(name);
    return this.line([axis]).map((setting) => Number(this.axes[axis].values[setting[axis]]));
  }

  /** @param {Record<string, number>} values */
  move(values, { dragging } = { dragging: false }) {
    const letGo = !dragging && JSON.stringify(values) === this.#dragged;
    this.#dragged = dragging ? JSON.stringify(values) : "";
    /** @type {Places} */
    const places = new Map();
    for (const [name, value] of Object.entries(values)) {
      const axis = this.#axis(name);
      places.set(axis, nearest(this.axes[axis].values.map(Number), value));
    }
    if (places.size && !letGo) this.slide(places, { dragging });
  }

  /** @param {string[]} names */
  attend(names) {
    if (names.length) this.#fetchAlong(names.map((name) => this.#axis(name)));
  }

  /** Moves sliders. A key's press always gets somewhere, though the next stop is far off.
   * @param {Places} places @param {{dragging: boolean}} how */
  slide(places, { dragging }) {
    const along = [...places.keys()], [[axis, wanted]] = places, now = this.setting[axis];
    const line = this.line(along), way = dragging || along.length > 1 ? 0 : Math.sign(wanted - now);
    const onward = line.filter((setting) => way * (setting[axis] - now) > 0);
    this.#active = { along: along.join(), line };
    this.#go(this.#grid.closest(this.setting, places, onward.length ? onward : line), along);
    this.#fetchAlong(along);
  }

  /** For a menu, a preset or a link. @param {Places} places */
  jump(places) {
    this.#active.along = "";
    this.#go(this.#grid.closest(this.setting, places), [...places.keys()]);
  }

  /** Goes to the next run that was recorded where the controls are, and says if there was one. */
  newRun() {
    const seed = this.axes.length - 1, now = this.setting;
    // Such a replay is about to start again: its step is free, but the run must have its line.
    const free = this.about.replays.filter(playsByItself).map(({ name }) => this.#axis(name));
    /** @param {Setting} one @param {Setting} other */
    const alike = (one, other) => one.every((at, n) => at === other[n] || free.includes(n));
    const later = this.#settings
      .filter((run) => run[seed] > now[seed] && alike(run, now.with(seed, run[seed])))
      .filter((run) => free.every((axis) => alike(run, this.#grid.line(run, [axis])[0])));
    if (!later.length) return false;
    const next = Math.min(...later.map((run) => run[seed]));
    this.#active.along = "";
    this.#go(this.#grid.closest(now, new Map(), later.filter((run) => run[seed] === next)), [
      seed,
      ...free,
    ]);
    this.#fetchAlong([seed]);
    return true;
  }

  /** @param {number[]} along */
  line(along) {
    return this.#active.along === along.join()
      ? this.#active.line
      : this.#grid.line(this.setting, along);
  }

  /** A menu's options may depend on the menus before it. @param {number} menu */
  options(menu) {
    const earlier = [...this.axes.keys()].filter((n) => n < menu && this.axes[n].kind === "menu");
    const alike = this.#settings.filter((each) =>
      earlier.every((n) => each[n] === this.setting[n])
    );
    return new Set(alike.map((setting) => setting[menu]));
  }

  /** @param {string} name */
  #axis(name) {
    return this.axes.findIndex((axis) => axis.name === name);
  }

  /** @param {Setting} setting @param {number[]} asked */
  #go(setting, asked) {
    const before = this.setting;
    if (setting === before) return;
    this.hopped = [...setting.keys()].filter((n) => setting[n] !== before[n] && !asked.includes(n));
    this.setting = setting;
    this.show();
    this.dispatchEvent(new Event("settings"));
  }

  /** Shows the recording of the present setting. */
  show() {
    const setting = this.setting, key = setting.join(), { file, part } = this.#home(setting);
    /** @param {Uint8Array[]} parts */
    const keep = (parts) => this.store.add(key, this.store.get(key) ?? decode(parts[part]));
    const held = this.#chunks.held(file);
    this.store.visit(key);
    if (held) keep(held);
    if (this.store.current) return void (this.#drawn = setting);
    this.#chunks.load(file).then((parts) => {
      keep(parts);
      if (this.store.showing === this.store.get(key)) this.#drawn = setting;
      this.dispatchEvent(new Event("frames"));
    }, () => {
      if (setting !== this.setting) return;
      this.jump(new Map(this.#drawn.entries()));
      this.dispatchEvent(new Event("failed"));
    });
  }

  /** @param {number[]} along */
  #fetchAlong(along) {
    /** @param {Setting} to */
    const gap = (to) => along.reduce((sum, n) => sum + Math.abs(to[n] - this.setting[n]), 0);
    const nearestFirst = this.line(along).toSorted((one, other) => gap(one) - gap(other));
    const files = [...new Set(nearestFirst.map((setting) => this.#home(setting).file))];
    // A failure matters only when its frame is wanted, and is reported then.
    for (const file of files.slice(0, FILES_AHEAD)) this.#chunks.fetch(file).catch(() => {});
  }

  /** @param {Setting} setting */
  #home(setting) {
    return /** @type {{file: number, part: number}} */ (this.#homes.get(setting));
  }
}

// Grips over the canvas, one for each of a frame's handles. They move the sliders, nothing else.

import { element } from "./dom.js";

/** @import { Bound, Frame, Handle } from "./codec.js" */
/** @import { Box, Place } from "./layout.js" */
/** @import { Theme } from "./theme.js" */
/** @import { Source } from "./view.js" */
/** @typedef {Record<string, number>} Values */

/** @type {Record<string, ["x" | "y", number]>} */
const ARROWS = {
  ArrowLeft: ["x", -1],
  ArrowRight: ["x", 1],
  ArrowDown: ["y", -1],
  ArrowUp: ["y", 1],
};
/** @type {Record<string, number>} */
const LEAPS = { Home: -Infinity, End: Infinity, PageDown: -10, PageUp: 10 };

export class Grips {
  node = element("div", "grips");
  /** @type {Grip[]} */
  #grips = [];
  #source;
  #onRelease;

  /** @param {Source} source @param {() => void} onRelease */
  constructor(source, onRelease) {
    this.#source = source;
    this.#onRelease = onRelease;
  }

  /** @param {Frame} frame @param {Place[]} places @param {Theme} theme */
  update({ panels }, places, theme) {
    let count = 0;
    panels.forEach(({ handles }, index) => {
      for (const handle of handles) {
        const grip = this.#grips[count++] ??= new Grip(this.#source, this.#onRelease);
        if (!grip.zone.parentNode) this.node.append(grip.zone);
        grip.update(handle, places[index].box, theme.colour(handle.colour), handles.length === 1);
      }
    });
    for (const spare of this.#grips.splice(count)) spare.zone.remove();
  }

  /** Grips follow their sliders at once, even while the picture waits for its frame. */
  place() {
    for (const grip of this.#grips) grip.place();
  }
}

class Grip {
  #node = element("div", "grip");
  /** Covers the panel. If the grip is alone there, a click anywhere brings it. */
  zone = element("div", "zone", this.#node);
  /** @type {Handle} */
  #handle = { colour: "", x: null, y: null };
  /** Where the pointer is, which a slow lab's sliders learn only on release. @type {Values | null} */
  #held = null;
  #source;

  /** @param {Source} source @param {() => void} onRelease */
  constructor(source, onRelease) {
    this.#source = source;
    const { zone } = this, node = this.#node;
    node.tabIndex = 0;
    node.setAttribute("role", "slider");
    node.onfocus = zone.onpointerenter = () => source.attend(this.#bound.map(({ name }) => name));
    node.onkeydown = (event) => this.#press(event);
    // A finger on the panel may mean to scroll, so it has to tap, or take the grip itself.
    /** @param {PointerEvent} event */
    const mayScroll = (event) => event.pointerType === "touch" && event.target === zone;
    const release = () => {
      if (!this.#held) return;
      source.move(this.#held);
      this.#held = null;
      zone.classList.remove("mcmc-held");
      onRelease();
    };
    zone.onpointerdown = (event) => {
      if (event.button || mayScroll(event)) return;
      event.preventDefault();
      zone.setPointerCapture(event.pointerId);
      zone.classList.add("mcmc-held");
      node.focus({ preventScroll: true });
      this.#held = {};
      if (event.target === zone) this.#follow(event);
    };
    zone.onpointermove = (event) => this.#held && this.#follow(event);
    zone.onpointerup = (event) => {
      if (!this.#held && mayScroll(event)) this.#follow(event);
      release();
    };
    zone.onpointercancel = release;
  }

  /** @param {Handle} handle @param {Box} box @param {string} colour @param {boolean} alone */
  update(handle, box, colour, alone) {
    this.#handle = handle;
    for (const [side, size] of Object.entries(box)) this.zone.style.setProperty(side, `${size}px`);
    this.zone.style.color = colour;
    this.zone.classList.toggle("mcmc-alone", alone);
    this.#node.dataset.shape = handle.y === null
      ? "upright"
      : handle.x === null
      ? "level"
      : "point";
    this.place();
  }

  get #bound() {
    return [this.#handle.x, this.#handle.y].filter(isBound);
  }

  /** @param {Bound} bound */
  #value({ name }) {
    return this.#held?.[name] ?? this.#source.value(name);
  }

  place() {
    const [x, y] = [this.#handle.x, this.#handle.y].map((along) => {
      const place = isBound(along) ? placeOf(along, this.#value(along)) : along ?? 0.5;
      return 100 * Math.max(0, Math.min(1, place));
    });
    Object.assign(this.#node.style, { left: `${x}%`, top: `${100 - y}%` });
    const bound = this.#bound, [first] = bound;
    const aria = {
      label: `Drag: ${bound.map(({ label }) => label).join(" and ")}`,
      valuemin: first.values[0],
      valuemax: first.values.at(-1),
      valuenow: this.#value(first),
      valuetext: bound.map((each) => `${each.label} ${this.#value(each)}`).join(", "),
    };
    for (const [name, value] of Object.entries(aria)) {
      this.#node.setAttribute(`aria-${name}`, String(value));
    }
  }

  /** @param {PointerEvent} event */
  #follow({ clientX, clientY }) {
    const { left, bottom, width, height } = this.zone.getBoundingClientRect();
    const pointer = { x: (clientX - left) / width, y: (bottom - clientY) / height };
    this.#held = {};
    for (const axis of /** @type {const} */ (["x", "y"])) {
      const along = this.#handle[axis], place = Math.max(0, Math.min(1, pointer[axis]));
      if (isBound(along)) this.#held[along.name] = along.values[nearest(along.places, place)];
    }
    this.#source.move(this.#held, { dragging: true });
    this.place();
  }

  /** An arrow goes its own way on the screen, by one stop; or by five, with Shift.
   * @param {KeyboardEvent} event */
  #press(event) {
    const arrow = ARROWS[event.key];
    if (!(arrow || event.key in LEAPS) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    const along = arrow && this.#handle[arrow[0]];
    const bound = isBound(along) ? along : this.#bound[0], { name, values, places } = bound;
    const way = places[0] > places[places.length - 1] ? -1 : 1;
    const by = arrow ? way * arrow[1] * (event.shiftKey ? 5 : 1) : LEAPS[event.key];
    const index = nearest(values, this.#value(bound)) + by;
    this.#source.move({ [name]: values[Math.max(0, Math.min(values.length - 1, index))] });
  }
}

/** @param {Handle["x"] | undefined} along @returns {along is Bound} */
function isBound(along) {
  return typeof along === "object" && along !== null;
}

/** A preset may put a slider between its stops. @param {Bound} bound @param {number} value */
function placeOf({ values, places }, value) {
  const above = values.findIndex((stop) => stop >= value);
  if (above < 1) return places.at(above) ?? 0;
  const share = (values[above] - value) / (values[above] - values[above - 1]);
  return places[above] + share * (places[above - 1] - places[above]);
}

/** @param {number[]} numbers @param {number} wanted */
export function nearest(numbers, wanted) {
  const gaps = numbers.map((number) => Math.abs(number - wanted));
  return gaps.indexOf(Math.min(...gaps));
}

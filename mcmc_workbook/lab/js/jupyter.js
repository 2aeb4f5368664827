// The anywidget: a Source made of a kernel and its ipywidgets. ../live/link.py is its other end.

import { decode, unpack } from "./codec.js";
import { nearest } from "./drag.js";
import { FrameStore } from "./store.js";
import { LabView } from "./view.js";

/** @import { Guess } from "./predict.js" */
/** @import { About } from "./view.js" */
/**
 * The part of a widget's model that is used here.
 * @typedef {object} Model
 * @property {(name: string) => any} get
 * @property {(name: string, value: unknown) => void} set
 * @property {(state: object) => void} set_state Changes this page's copy alone.
 * @property {() => void} save_changes
 * @property {(content: object, callbacks: object) => void} send
 * @property {(event: string, listener: (...args: any[]) => void) => void} on
 * @property {(state: object, callbacks?: object) => string} send_sync_message
 * @property {(message: string) => void} [rememberLastUpdateFor] Since ipywidgets 8.
 * @property {object | null} [_msg_buffer] Private: without it, `flush` does nothing.
 * @property {object} [_msg_buffer_callbacks]
 * @property {{get_model(id: string): Promise<Model>, kernel?: object | null}} widget_manager
 */

class KernelSource extends EventTarget {
  store = new FrameStore();
  #link;
  #controls;
  #base;
  #version = 0;
  #key = "";
  #attending = "";
  #playing = "";
  /** Frames are unpacked one after another, so that they keep their order. */
  #queue = Promise.resolve();

  /** @param {About} about @param {Model} link @param {Map<string, Model>} controls */
  constructor(about, link, controls) {
    super();
    this.about = about;
    this.#link = link;
    this.#controls = controls;
    this.#base = unpack(bytesOf(link.get("base")));
    // Each by name, since ipywidgets does not always follow them with a plain "change".
    const moves = "change:index change:value change:_options_labels";
    for (const control of controls.values()) control.on(moves, () => this.#moved());
    link.on("change:shown", () => this.#shown());
    link.on("msg:custom", ({ version, keys }, buffers) => {
      this.#reach(version);
      keys.forEach((/** @type {unknown[]} */ key, /** @type {number} */ index) => {
        this.#receive(version, key, buffers[index], (...frame) => this.store.add(...frame));
      });
    });
    this.#moved();
    this.#shown();
  }

  /** @returns {Guess} */
  get guess() {
    return this.#link.get("guess");
  }

  set guess(guess) {
    this.#link.set("guess", guess);
    this.#link.save_changes();
  }

  /** @param {string} name */
  value(name) {
    return numberIn(positionOf(this.#control(name)));
  }

  /** @param {Record<string, number>} values */
  move(values, { dragging } = { dragging: false }) {
    for (const [name, value] of Object.entries(values)) {
      const control = this.#control(name), labels = control.get("_options_labels");
      if (this.value(name) === value || (dragging && !control.get("continuous_update"))) continue;
      if (labels) control.set("index", nearest(labels.map(numberIn), value));
      else control.set("value", value);
      control.save_changes();
    }
  }

  /** A control holds back a move while its last is in flight. A click must not overtake it. */
  flush() {
    for (const control of this.#controls.values()) {
      if (!control._msg_buffer) continue;
      const sent = control.send_sync_message(control._msg_buffer, control._msg_buffer_callbacks);
      control.rememberLastUpdateFor?.(sent);
      control._msg_buffer = null;
    }
  }

  /** A replay that is playing keeps the kernel's attention. @param {string[]} names */
  attend(names, stride = 0, gripping = false) {
    if (this.#playing && this.#playing !== names[0]) return;
    this.#playing = stride ? names[0] : "";
    const attending = [this.#version, names, stride, gripping].join();
    const message = { sliders: names, stride, ...(gripping && { grip: true }) };
    if (attending !== this.#attending) this.#link.send(message, {});
    this.#attending = attending;
  }

  /** The control that an element belongs to, if any. @param {EventTarget | null} target */
  namesAt(target) {
    return [...this.#controls.keys()].filter((_, index) =>
      target instanceof Element && target.closest(`.mcmc-control-${index}`)
    );
  }

  /** @param {string} name */
  #control(name) {
    return /** @type {Model} */ (this.#controls.get(name));
  }

  #moved() {
    const key = JSON.stringify([...this.#controls.values()].map(positionOf));
    if (key === this.#key) return;
    this.store.visit(this.#key = key);
    this.dispatchEvent(new Event("settings"));
  }

  #shown() {
    const { version, key, frame, hold } = this.#link.get("shown");
    this.#reach(version);
    this.#receive(version, key, frame, (key, frame) => {
      if (hold) this.store.add(key, this.store.get(key) ?? frame, true);
      else this.store.show(key, frame);
    }, true);
  }

  /** @param {number} version */
  #reach(version) {
    if (version > this.#version) {
      this.#version = version;
      this.store.clear();
    }
  }

  /**
   * @param {number} version @param {unknown[]} key @param {ArrayBufferView} packed
   * @param {(key: string, frame: import("./codec.js").Frame) => void} keep
   * @param {boolean} [asked] This is what `lab.run` holds, so it shows even if it cannot be kept.
   */
  #receive(version, key, packed, keep, asked = false) {
    this.#queue = this.#queue.then(async () => {
      const frame = decode(await unpack(bytesOf(packed), await this.#base));
      if (version === this.#version) keep(JSON.stringify(key), frame);
      else if (asked) this.store.show(JSON.stringify(key), frame);
      this.dispatchEvent(new Event("frames"));
    }).catch((error) => giveUp(this.#link, error));
  }
}

/** As `shown_as` in ../inputs.py. @param {Model} control @returns {string | number} */
function positionOf(control) {
  return control.get("_options_labels")?.[control.get("index")] ?? control.get("value");
}

/** @param {string | number} label */
function numberIn(label) {
  return Number(String(label).replaceAll(",", "").replaceAll("−", "-"));
}

/** @param {ArrayBufferView} view */
function bytesOf({ buffer, byteOffset, byteLength }) {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** Hands the lab over to Matplotlib. @param {Model} link @param {unknown} error */
function giveUp(link, error) {
  console.warn("The lab's canvas cannot be used here.", error);
  link.send({ loaded: false }, {});
}

/**
 * The ipywidgets around the view tell it which slider is in use.
 * @param {HTMLElement} node @param {LabView} view @param {KernelSource} source
 * @param {AbortSignal} signal
 */
function watchControls(node, view, source, signal) {
  /** @param {string} type @param {string} selector @param {(event: Event) => void} listener */
  const on = (type, selector, listener) =>
    document.addEventListener(type, (event) => {
      const part = event.target instanceof Element && event.target.closest(selector);
      if (part && part.closest(".mcmc-lab")?.contains(node)) listener(event);
    }, { capture: true, signal });
  let gripping = false;
  for (const type of ["pointerover", "focusin", "keydown"]) {
    on(type, ".mcmc-row, .mcmc-buttons", (event) => {
      // A pressed pointer may stray, and pressing a slider also focuses it.
      const pressed = event instanceof PointerEvent && event.buttons &&
        event.pointerType === "mouse";
      if (gripping || pressed) return;
      const names = source.namesAt(event.target);
      // A key's own move goes to the kernel first.
      if (type === "keydown") setTimeout(() => source.attend(names));
      else source.attend(names);
    });
  }
  on("pointerdown", ".mcmc-row > *", () => view.touched(false));
  on("pointerdown", ".mcmc-row .noUi-target", (event) => {
    const names = source.namesAt(event.target), held = new AbortController();
    source.attend(names, 0, gripping = true);
    for (const type of ["pointerup", "pointercancel"]) {
      document.addEventListener(type, () => {
        held.abort();
        source.attend(names, 0, gripping = false);
      }, { capture: true, signal: held.signal });
    }
  });
  const pausing = ".mcmc-reset, .mcmc-to-a-step";
  on("click", ".mcmc-buttons button", ({ target }) => {
    view.touched(true);
    if (!(target instanceof Element && target.closest(pausing))) view.restart();
    source.flush();
  });
  for (const type of ["pointerdown", "click"]) on(type, pausing, () => view.pause());
}

export default () => {
  /** @type {KernelSource} */
  let source;
  /** @type {Model} */
  let link;

  /** @param {Model} model */
  async function connect(model) {
    const lab = model.get("lab"), manager = model.widget_manager;
    link = await manager.get_model(lab.link);
    try {
      const controls = new Map();
      for (const [name, id] of lab.controls) controls.set(name, await manager.get_model(id));
      source = new KernelSource(lab.about, link, controls);
      const painter = await manager.get_model(lab.painter);
      const moveIn = () => {
        if (link.get("children").length) return;
        link.set_state({ children: [painter] });
        link.send({ loaded: true }, {});
      };
      // After a lost connection, Jupyter restores the kernel's copy of the box, which is empty.
      link.on("change:children", () => setTimeout(moveIn));
      moveIn();
    } catch (error) {
      giveUp(link, error);
    }
  }

  return {
    /** @param {{model: Model}} widget */
    initialize({ model }) {
      connect(model); // not awaited, since it waits for this very model
    },

    /** @param {{el: HTMLElement}} widget */
    render({ el }) {
      const closing = new AbortController();
      // Jupyter marks its widgets after a restart, but not when their kernel is shut down or culled.
      const watch = setInterval(() => {
        if (link.widget_manager.kernel !== null) return;
        el.closest(".mcmc-lab")?.classList.add("jupyter-widgets-disconnected");
      }, 1000);
      closing.signal.addEventListener("abort", () => clearInterval(watch));
      try {
        if (!document.createElement("canvas").getContext("2d")) throw new Error("No 2D canvas.");
        const view = new LabView(source);
        closing.signal.addEventListener("abort", () => view.close());
        el.append(view.node);
        watchControls(el, view, source, closing.signal);
      } catch (error) {
        giveUp(link, error);
      }
      return () => closing.abort();
    },
  };
};

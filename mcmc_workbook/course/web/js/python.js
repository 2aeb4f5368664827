// The page's Python: its worker, the queue of requests, and the bar that says what it is doing.

import { button, element } from "../../../lab/js/dom.js";

/** @import { Output } from "./outputs.js" */
/** @typedef {{home: string, archive: string, size: number, onDemand: string[]}} Runtime */
/**
 * What ../session.py answers. Each method gives some of these.
 * @typedef {{error?: string, stopped?: boolean, outputs?: Output[], frame?: Uint8Array,
 *   lab?: Uint8Array[], question?: string, option?: string, choices?: [unknown, string][],
 *   traceback?: string, stillRunning?: string}} Reply
 * @typedef {{method: string} & Record<string, unknown>} Request
 */

const LONG_RUN_MS = 2000; // until the bar says that code is still running
const PATIENCE_MS = 2500; // after Stop, until a worker that does not answer is ended
const STOPPED = { error: "Stopped. Nothing that you typed is lost.", stopped: true };
const NOT_STARTED = "Python could not be started. Check the connection, and try again. " +
  "If the site has just been updated, reload the page: your work is kept.";

/** It dispatches "ready" each time that a worker has started. */
export class Python extends EventTarget {
  ready = false;
  #words = element("span", "");
  #progress = element("progress", "");
  bar = element(
    "div",
    "python",
    this.#words,
    this.#progress,
    button("stop", () => this.stop(), "Stop"),
  );
  /** @type {Worker | undefined} */
  #worker;
  /** @type {Promise<Reply>} */
  #queue = Promise.resolve({});
  /** Answers the request that the worker has now. @type {((reply: Reply) => void) | undefined} */
  #settle;
  /** Stop revokes it, which the worker can see even when it is busy. */
  #permit = URL.createObjectURL(new Blob());
  /** Those that a new worker is sent again. @type {Request[]} */
  #lasting = [];
  #stillRunning = "";
  #address;
  #start;

  /** @param {string} address The worker's. @param {Runtime} runtime
   * @param {unknown[]} lesson The arguments of its `Session`. */
  constructor(address, runtime, lesson) {
    super();
    const [home, archive] = [runtime.home, runtime.archive].map((at) =>
      new URL(at, location.href).href
    );
    this.#address = address;
    this.#start = { method: "start", runtime: { ...runtime, home, archive }, lesson };
    this.#words.role = "status";
    this.#progress.ariaLabel = "Progress";
    this.#say("");
  }

  /** Starts Python, if it is not started or starting. */
  warm() {
    if (!this.#worker && !this.#settle) this.ask();
  }

  /** @param {Request} [request] @param {{lasting: boolean}} [how] @returns {Promise<Reply>} */
  ask(request, { lasting } = { lasting: false }) {
    const permit = this.#permit;
    return this.#queue = this.#queue.then(async () => {
      const trouble = permit === this.#permit && !this.ready && await this.#launch();
      if (permit !== this.#permit) return STOPPED;
      if (trouble || !request) return trouble || {};
      const slow = setTimeout(() => this.#say(this.#stillRunning), LONG_RUN_MS);
      const reply = await this.#send(request);
      clearTimeout(slow);
      this.#say("");
      if (lasting && !reply.error && !reply.question) this.#lasting.push(request);
      return { ...reply, stopped: permit !== this.#permit };
    });
  }

  /** Ends the request under way, and all that wait. */
  stop() {
    const settle = this.#settle;
    URL.revokeObjectURL(this.#permit);
    this.#permit = URL.createObjectURL(new Blob());
    this.#say(settle ? "Stopping…" : "");
    const end = () => settle && settle === this.#settle && this.#end(STOPPED);
    setTimeout(end, this.ready ? PATIENCE_MS : 0);
  }

  /** @returns {Promise<Reply | undefined>} Why it did not start. */
  async #launch() {
    this.#say("Starting Python…", 0);
    this.#worker = new Worker(this.#address, { type: "module" });
    this.#worker.onerror = () => this.#end({ error: NOT_STARTED });
    this.#worker.onmessage = ({ data: { reply, progress, loading, failure } }) => {
      if (reply) this.#settle?.(reply);
      else if (progress) this.#say("Starting Python…", progress);
      else if (!failure) this.#say(loading ? `Loading ${loading}…` : this.#stillRunning);
      else this.#end({ error: this.ready ? `Python broke down: ${failure}` : NOT_STARTED });
    };
    for (const request of [this.#start, ...this.#lasting]) {
      const reply = await this.#send(request);
      if (!this.#worker) return reply;
      this.#stillRunning = reply.stillRunning ?? this.#stillRunning;
    }
    this.ready = true;
    this.#say("");
    this.dispatchEvent(new Event("ready"));
  }

  /** @param {Request} request @returns {Promise<Reply>} */
  async #send(request) {
    this.#worker?.postMessage({ request, permit: this.#permit });
    const reply = await new Promise((settle) => this.#settle = settle);
    this.#settle = undefined;
    return reply;
  }

  /** The next request starts a new worker. @param {Reply} reply */
  #end(reply) {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.ready = false;
    this.#say("");
    this.#settle?.(reply);
  }

  /** @param {string} words @param {number} [progress] */
  #say(words, progress = 1) {
    this.bar.hidden = !words;
    if (this.#words.textContent !== words) this.#words.textContent = words;
    if (progress < 1) this.#progress.value = progress;
    else this.#progress.removeAttribute("value");
  }
}

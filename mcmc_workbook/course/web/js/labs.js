// A lab on a lesson's page: it keeps the student's guess, follows their code, and takes their files.

import { button, element } from "../../../lab/js/dom.js";
import { RecordedSource } from "../../../lab/js/recorded.js";
import { openLab } from "../../../lab/js/site.js";
import { themeAt } from "../../../lab/js/theme.js";
import { LiveSource } from "./live.js";
import { errorNode, fileButton, picture } from "./outputs.js";

/** @import { Chunks } from "../../../lab/js/chunks.js" */
/** @import { Guess } from "../../../lab/js/predict.js" */
/** @import { Head } from "../../../lab/js/recorded.js" */
/** @import { LabView } from "../../../lab/js/view.js" */
/** @import { Lesson } from "./lesson.js" */
/** @import { Reply } from "./python.js" */

const PRINTED = { width: 900, density: 2 };

export class PageLab {
  /** @type {RecordedSource | undefined} */
  source;
  #lesson;
  /** @type {LabView | undefined} */
  #view;
  #notices = element("div", "notices");
  #paper = element("div", "printed");
  /** What its controls offer. While that stays, so do they. */
  #form = "";
  /** Whether its first frames are those of the site's recording. */
  #recorded = true;

  /** @param {HTMLElement} place @param {number} cell @param {number} index @param {Lesson} lesson */
  constructor(place, cell, index, lesson) {
    this.place = place;
    this.cell = cell;
    this.index = index;
    this.#lesson = lesson;
  }

  /** @param {Chunks} [chunks] */
  async open(chunks) {
    const { python, cells } = this.#lesson, live = python && !cells[this.cell].lacks;
    let uploads = "";
    this.close();
    this.#view = await openLab(this.place, (head, chunks) => {
      this.#form = formOf(head);
      uploads = head.uploads ?? "";
      this.source = live
        ? new LiveSource(head, chunks, python, (values) => this.#ask("frame", { values }))
        : new RecordedSource(head, chunks);
      this.#keepGuess(this.source);
      return this.source;
    }, chunks);
    const source = this.source;
    this.#notify();
    this.place.querySelector(".mcmc-stage")?.before(this.#notices);
    this.place.append(this.#paper);
    if (!(source instanceof LiveSource)) return;
    source.addEventListener("error", () => this.#notify(source.failure));
    if (uploads) this.place.querySelector(".mcmc-actions")?.prepend(this.#uploadButton(uploads));
  }

  close() {
    this.#view?.close();
  }

  /** Its cell has run. @param {Uint8Array[]} parts The head, and the opening frame. */
  async follow(parts) {
    if (formOf(JSON.parse(new TextDecoder().decode(parts[0]))) !== this.#form) {
      this.#recorded = false;
      const first = { held: () => parts, load: () => parts, fetch: () => Promise.resolve() };
      await this.open(/** @type {Chunks} */ (/** @type {unknown} */ (first)));
    }
    this.redraw();
  }

  /** Code that it needs has changed. Nothing is computed until it can be seen. */
  redrawOnSight() {
    const sight = new IntersectionObserver((entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      sight.disconnect();
      this.redraw();
    });
    sight.observe(this.place);
  }

  redraw() {
    if (!(this.source instanceof LiveSource)) return;
    this.source.redraw(this.#recorded && !this.#lesson.editsBehind(this.cell).length);
    this.#notify();
  }

  /** The picture itself, where the screen may show a question or only a part. */
  print() {
    const frame = this.source?.store.showing;
    if (!frame) return;
    const { node, draw } = picture(frame);
    const settings = this.source?.axes.filter(({ values }) => values.length > 1).map((axis) => {
      const at = this.source?.setting[this.source.axes.indexOf(axis)] ?? 0;
      return `${axis.label}: ${axis.texts[at] ?? axis.values[at]}`;
    });
    const asked = this.source?.about.question?.text;
    const caption = element(
      "p",
      "",
      asked ? `Predict. ${asked}\n` : "",
      settings?.join(" · ") ?? "",
    );
    this.#paper.replaceChildren(caption, node);
    draw({ ...PRINTED, theme: themeAt(this.place) });
  }

  /** @param {string} method @param {object} more @param {{lasting: boolean}} [how] */
  #ask(method, more, how) {
    return this.#lesson.ask({ method, cell: this.cell, lab: this.index, ...more }, how);
  }

  /** @param {Reply} [failure] @param {...Node} choices */
  #notify({ error, traceback } = {}, ...choices) {
    const others = this.#lesson.editsBehind(this.cell).filter((cell) => cell !== this.cell);
    const note = others.length ? ["This lab uses code that you changed further up the page."] : [];
    this.#notices.replaceChildren(...error ? [errorNode(error, traceback), ...choices] : note);
  }

  /** It is filed under its question, and so outlasts a new order of labs or of answers.
   * @param {RecordedSource} source */
  #keepGuess(source) {
    const { question } = source.about, { work } = this.#lesson;
    if (!question) return;
    const name = `guess ${question.text}`, kept = work.get(name);
    const at = question.answers.indexOf(kept.answer);
    const stage = ["trying", "told"].includes(kept.stage) ? kept.stage : "asking";
    /** @type {Guess} */
    let guess = { answer: at < 0 ? null : at, stage };
    Object.defineProperty(source, "guess", {
      get: () => guess,
      set: (/** @type {Guess} */ next) => {
        guess = next;
        work.set(name, { answer: question.answers[next.answer ?? -1] ?? null, stage: next.stage });
      },
    });
  }

  /** @param {string} what "a file" or "files". */
  #uploadButton(what) {
    /** @param {string[]} names @param {object} options */
    const load = async (names, options) => {
      const reply = await this.#ask("load", { names, options }, { lasting: true });
      const { lab, question, option = "", choices = [] } = reply;
      const offers = choices.map(([value, words]) =>
        button("action", () => load(names, { ...options, [option]: value }), words)
      );
      if (!lab) return this.#notify({ error: question, ...reply }, ...offers);
      await this.follow(lab);
      this.#view?.touched(true);
    };
    return fileButton(`Upload ${what}`, what === "files", async (files) => {
      const { error } = await this.#lesson.ask({ method: "write", files }, { lasting: true });
      error ? this.#notify({ error }) : load(files.map(({ name }) => name), {});
    }, (error) => this.#notify({ error }));
  }
}

/** @param {Head} head */
function formOf({ about, axes, presets, settings }) {
  return JSON.stringify([about, axes, presets, settings[0]]);
}

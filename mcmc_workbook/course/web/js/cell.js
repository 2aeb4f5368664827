// An open cell or an exercise: its editor, its buttons, and what it last showed.

import { button, element } from "../../../lab/js/dom.js";
import { errorNode, fileButton, outputNode } from "./outputs.js";

/** @import { Lesson } from "./lesson.js" */
/** @import { Reply } from "./python.js" */
/** @typedef {{node: HTMLElement, set: (text: string) => void}} Editor From ../pins/editor.js. */

const UPLOAD_FIRST = "To read a file of your own, press Upload a file, once on each visit.";

export class Cell {
  /** What is in the editor. */
  text = "";
  /** @type {Editor | undefined} */
  #editor;
  #lesson;
  #number;
  #about;
  #outputs;
  #shown = new AbortController();
  /** The student's code, from Reset until the next edit. @type {string | undefined} */
  #undone;
  /** The lesson's code when the student began to change it. */
  #original = "";
  /** As last checked. @type {Record<string, any>} */
  #verdict = {};
  #running = false;
  #outdated = false;
  #uploaded = false;
  #state = element("span", "state");
  #run = button("action", () => this.#running ? this.#lesson.python?.stop() : this.run());
  #reset = button("action", () => this.#resetOrUndo());

  /** @param {HTMLElement} place @param {Lesson} lesson */
  constructor(place, lesson) {
    this.place = place;
    this.#lesson = lesson;
    this.#number = Number(place.dataset.cell);
    this.#about = lesson.cells[this.#number];
    this.#outputs = /** @type {HTMLElement} */ (place.nextElementSibling);
    this.#run.classList.add("mcmc-main");
    this.#state.role = "status";
    this.restore();
    for (const kind of ["code", "verdict"]) {
      lesson.work.watch(`${kind} ${this.#about.id}`, () => this.restore());
    }
  }

  /** Takes up what is stored. */
  restore() {
    const { id, source } = this.#about, kept = this.#lesson.work.get(`code ${id}`);
    const edited = typeof kept.source === "string" && kept.source !== kept.original;
    this.#original = edited ? kept.original : source;
    this.#undone = typeof kept.undone === "string" ? kept.undone : undefined;
    this.#verdict = this.#lesson.work.get(`verdict ${id}`);
    this.#show(edited ? kept.source : source);
  }

  /** @param {(text: string, label: string, actions: object) => Editor} editorFor */
  offerEditing(editorFor) {
    const { exercise, reads } = this.#about;
    this.#editor = editorFor(this.text, exercise ? "Your answer, in Python" : "Python code", {
      onRun: () => this.run(),
      onEdit: (/** @type {string} */ text) => {
        this.#lesson.python?.warm();
        this.text = text;
        this.write(text);
      },
    });
    const keys = element("span", "keys", "Shift+Enter runs it. Esc, then Tab, leaves it.");
    const upload = reads ? [this.#uploadButton()] : [];
    const tools = element("div", "tools", this.#run, this.#reset, ...upload, this.#state, keys);
    this.place.replaceChildren(this.#editor.node, tools);
  }

  /** @param {string} text @param {string} [undone] */
  write(text, undone) {
    const { id, source } = this.#about;
    if (text === source) this.#original = source;
    this.#undone = undone;
    this.#lesson.work.set(`code ${id}`, { source: text, original: this.#original, undone });
    this.#show(text);
  }

  /** Earlier cells that it needs run first, if they have been changed. False if any fails. */
  async run() {
    if (this.#running) return false;
    const lesson = this.#lesson, text = this.text;
    this.#running = true;
    this.#describe();
    /** @type {Reply | undefined} */
    let reply;
    for (const number of this.#about.needs) {
      const earlier = lesson.open.get(number);
      const due = earlier && (earlier.#outdated || earlier.text !== lesson.sources[number]);
      if (!due || await earlier.run()) continue;
      reply = {
        error: "This needs a cell further up, which did not run: see the message under it.",
      };
      break;
    }
    reply ??= await lesson.run(this.#number, text);
    this.#running = false;
    this.#outdated &&= Boolean(reply.error);
    await this.#display(reply);
    const passed = reply.outputs?.findLast((output) => output.passed !== undefined)?.passed;
    if (this.#about.exercise && reply.outputs && !reply.stopped) {
      this.judged({ passed: passed ?? false, source: text });
    }
    this.#describe();
    return !reply.error;
  }

  /** A cell that it needs has changed. Its labs follow by themselves, but nothing else does. */
  outdate() {
    this.#outdated = !this.#about.exercise && Boolean(this.#outputs.querySelector(".output"));
    this.#describe();
  }

  get verdict() {
    return this.#verdict;
  }

  /** @param {Record<string, any>} verdict */
  judged(verdict) {
    this.#lesson.work.set(`verdict ${this.#about.id}`, this.#verdict = verdict);
    this.#describe();
  }

  /** After an error the labs stay, and so does the code behind them. @param {Reply} reply */
  async #display({ outputs = [], error, traceback }) {
    const labs = this.#lesson.labs.filter(({ cell }) => cell === this.#number);
    this.#shown.abort();
    this.#shown = new AbortController();
    let count = 0;
    const nodes = [];
    for (const output of outputs) {
      const lab = output.lab && (labs[count++] ?? this.#lesson.addLab(this.#number));
      if (lab && output.lab) await lab.follow(output.lab);
      nodes.push(lab ? lab.place : outputNode(output, this.#shown.signal));
    }
    if (error) {
      const stale = labs.length ? "\nThe lab below is still that of the code as it last ran." : "";
      const absent = this.#about.reads && !this.#uploaded ? `\n${UPLOAD_FIRST}` : "";
      nodes.push(errorNode(error + absent + stale, traceback), ...labs.map(({ place }) => place));
    } else labs.slice(count).forEach((lab) => this.#lesson.removeLab(lab));
    this.#outputs.replaceChildren(...nodes);
  }

  #resetOrUndo() {
    const ranEdited = this.#lesson.sources[this.#number] !== this.#about.source;
    if (this.#undone !== undefined) this.write(this.#undone);
    else this.write(this.#about.source, this.text);
    if (this.#about.exercise) this.#outputs.replaceChildren();
    else if (ranEdited) this.run();
  }

  /** @param {string} text */
  #show(text) {
    if (text !== this.text) this.#editor?.set(text);
    this.text = text;
    this.#describe();
  }

  #describe() {
    const { source, exercise } = this.#about, { passed, source: checked } = this.#verdict;
    const verb = exercise ? "Check" : "Run",
      unrun = this.text !== this.#lesson.sources[this.#number];
    this.#run.textContent = this.#running ? "Stop" : verb;
    this.#reset.textContent = this.#undone === undefined ? "Reset" : "Undo reset";
    this.#reset.hidden = this.text === source && this.#undone === undefined;
    this.#outputs.ariaBusy = `${this.#running}`;
    this.#outputs.classList.toggle("mcmc-outdated", this.#outdated);
    const words = [
      passed && (checked === this.text ? "✓ Passed." : "Passed before your last change."),
      !exercise && unrun && !this.#running && "Changed, and not yet run.",
      this.#outdated && "An earlier cell has changed, so run this again.",
      this.#original !== source && "The lesson has a newer version of this cell: Reset shows it.",
    ].filter(Boolean).join(" ");
    if (this.#state.textContent !== words) this.#state.textContent = words;
  }

  #uploadButton() {
    /** @param {string} words */
    const say = (words) => void (this.#state.textContent = words);
    return fileButton("Upload a file", true, async (files) => {
      const { error } = await this.#lesson.ask({ method: "write", files }, { lasting: true });
      this.#uploaded = !error;
      const names = files.map(({ name }) => JSON.stringify(name)).join(", ");
      say(
        error ??
          `The code can now open ${names}, until you leave this page. Nothing was sent anywhere.`,
      );
    }, say);
  }
}

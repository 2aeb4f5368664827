// Brings a page to life. ../templates/base.html gives it the lesson's code, and the runtime's place.

import { element } from "../../../lab/js/dom.js";
import { openLabs } from "../../../lab/js/site.js";
import { Cell } from "./cell.js";
import { PageLab } from "./labs.js";
import { offerNotebook } from "./notebook.js";
import { Python } from "./python.js";
import { keepPlace, returnTo, showProgress, Work } from "./work.js";

/** @import { Reply, Request, Runtime } from "./python.js" */
/**
 * From `code_cells` in ../cells.py. Cells go by their number in this list.
 * @typedef {{id: string, position: number, source: string, needs: number[], exercise: boolean,
 *   reads: boolean, lacks: boolean, labs: number[]}} CodeCell
 */

export class Lesson {
  /** The cells that can be edited, by number. @type {Map<number, Cell>} */
  open = new Map();
  /** @type {PageLab[]} */
  labs = [];

  /** @param {{name: string, cells: CodeCell[], runtime: Runtime | null, worker: string}} about */
  constructor({ name, cells, runtime, worker }) {
    this.name = name;
    this.cells = cells;
    this.work = new Work(name);
    /** The code behind the labs: each cell's, as it last ran without an error. */
    this.sources = cells.map(({ source }) => source);
    const exercises = [...cells.keys()].filter((number) => cells[number].exercise);
    const originals = cells.map(({ source, labs }) => labs.length ? source : undefined);
    // A page that was opened from disk can start no worker.
    const served = location.protocol !== "file:";
    this.python = runtime && served ? new Python(worker, runtime, [exercises, originals]) : null;
  }

  /** @param {Request} request @param {{lasting: boolean}} [how] @returns {Promise<Reply>} */
  async ask(request, how) {
    return await this.python?.ask({ sources: [...this.sources], ...request }, how) ?? {};
  }

  /** @param {number} cell @param {string} text */
  async run(cell, text) {
    const shown = this.labs.flatMap(({ cell, index, source }) =>
      source && "values" in source ? [[cell, index, source.values]] : []
    );
    const reply = await this.ask({
      method: "run",
      cell,
      shown,
      sources: this.sources.with(cell, text),
    });
    // Even unchanged, the student's own code may have read a new file.
    const asGiven = [text, this.sources[cell]].every((each) => each === this.cells[cell].source);
    if (reply.error || asGiven) return reply;
    this.sources[cell] = text;
    for (const lab of this.labs) if (this.cells[lab.cell].needs.includes(cell)) lab.redrawOnSight();
    for (const [later, each] of this.open) {
      if (this.cells[later].needs.includes(cell)) each.outdate();
    }
    return reply;
  }

  /** Of a cell and those that it needs, the ones that run the student's code. @param {number} cell */
  editsBehind(cell) {
    const behind = this.cells[cell] ? [...this.cells[cell].needs, cell] : [];
    return behind.filter((number) => this.sources[number] !== this.cells[number].source);
  }

  /** @param {number} cell @param {HTMLElement} [place] */
  addLab(cell, place = Object.assign(element("div", ""), { className: "lab" })) {
    const lab = new PageLab(
      place,
      cell,
      this.labs.filter((each) => each.cell === cell).length,
      this,
    );
    this.labs.push(lab);
    return lab;
  }

  /** @param {PageLab} lab */
  removeLab(lab) {
    lab.close();
    this.labs = this.labs.filter((each) => each !== lab);
  }
}

/** @param {Lesson} lesson @param {string} home */
async function offerEditing(lesson, home) {
  for (const place of document.querySelectorAll(".code[data-cell]")) {
    const number = Number(place.getAttribute("data-cell"));
    if (lesson.cells[number].lacks) continue;
    lesson.open.set(number, new Cell(/** @type {HTMLElement} */ (place), lesson));
  }
  const link = document.querySelector("#notebook [download]");
  if (link instanceof HTMLAnchorElement) offerNotebook(lesson, link);
  const { editorFor } = await import(new URL(`${home}editor.js`, location.href).href);
  for (const cell of lesson.open.values()) cell.offerEditing(editorFor);
}

/** Paper is white, whatever the screen is. @param {Lesson} lesson */
function offerPrinting(lesson) {
  const { dataset } = document.documentElement;
  addEventListener("beforeprint", () => {
    const { theme = "" } = dataset;
    dataset.theme = "light";
    for (const lab of lesson.labs) lab.print();
    addEventListener("afterprint", () => dataset.theme = theme, { once: true });
  });
}

async function openPage() {
  const about = JSON.parse(document.getElementById("lesson")?.textContent ?? "");
  const lesson = new Lesson(about), front = !document.querySelector("article");
  const place = lesson.work.get("place");
  document.documentElement.dataset.python = lesson.python ? "here" : about.runtime ? "served" : "";
  if (lesson.python) document.body.append(lesson.python.bar);
  if (front) addEventListener("pageshow", showProgress);
  else if (!location.hash) history.scrollRestoration = "manual";
  offerPrinting(lesson);
  let moved = Boolean(location.hash);
  for (const type of ["wheel", "pointerdown", "keydown"]) {
    addEventListener(type, () => moved = true, { once: true, passive: true });
  }
  await openLabs((place) => {
    const number = Number(place.id.replace("lab-", ""));
    return lesson.addLab(lesson.cells.findIndex(({ labs }) => labs.includes(number)), place).open();
  });
  if (front) return;
  if (!moved) returnTo(place);
  // Without the editor, each cell keeps its link to the notebook.
  if (lesson.python) await offerEditing(lesson, about.runtime.home).catch(console.error);
  if (!moved) returnTo(place);
  keepPlace(lesson.work);
}

openPage();

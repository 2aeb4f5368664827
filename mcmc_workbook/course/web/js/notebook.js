// A student's work as a Jupyter notebook, and back.

import { element } from "../../../lab/js/dom.js";
import { errorNode, fileButton, save } from "./outputs.js";

/** @import { Lesson } from "./lesson.js" */

/** @param {Lesson} lesson @param {HTMLAnchorElement} link To the lesson's own notebook. */
export function offerNotebook(lesson, link) {
  const said = element("div", "");
  said.role = "status";
  /** @param {string} words */
  const refuse = (words) => said.replaceChildren(errorNode(words));
  // Fetched with the first edit, so that a connection which is lost later traps no work.
  /** @type {Promise<string> | undefined} */
  let blank;
  const fetchBlank = () => blank ??= fetch(link.href).then((response) => response.text());
  lesson.python?.addEventListener("ready", () => fetchBlank().catch(() => blank = undefined));
  link.textContent = "Download the notebook, with your work";
  link.onclick = async (event) => {
    event.preventDefault();
    try {
      const notebook = withWork(JSON.parse(await fetchBlank()), lesson);
      save(`${lesson.name}.ipynb`, `${JSON.stringify(notebook, null, 1)}\n`);
    } catch {
      blank = undefined;
      refuse("The notebook could not be fetched. Check the connection, and try again.");
    }
  };
  link.after(fileButton("Load your work from a notebook", false, async ([file]) => {
    try {
      said.replaceChildren(element("p", "", await takeWork(JSON.parse(await file.text()), lesson)));
    } catch (error) {
      const reason = error instanceof RangeError ? error.message : "It is not a Jupyter notebook.";
      refuse(`${file.name}: ${reason} Nothing was changed.`);
    }
  }, refuse));
  link.parentElement?.after(said);
  const strays = straysOf(lesson).map((source) => element("pre", "", source));
  const heading = element("summary", "", "Your code from cells that this lesson no longer has");
  if (strays.length) said.after(element("details", "", heading, ...strays));
}

/** @param {Lesson} lesson @returns {string[]} */
function straysOf({ work, cells }) {
  return [...work.all("code")]
    .filter(([id, { source, original }]) => source !== original && !cells.some((c) => c.id === id))
    .map(([, { source }]) => String(source));
}

/** @param {any} notebook @param {Lesson} lesson */
function withWork(notebook, lesson) {
  /** @type {Record<string, object>} */
  const verdicts = {};
  for (const [number, { text, verdict }] of lesson.open) {
    const { id, source, position } = lesson.cells[number];
    if (verdict.passed) verdicts[id] = verdict;
    if (text === source) continue;
    const blank = { outputs: [], execution_count: null };
    Object.assign(notebook.cells[position], blank, { source: text.split(/(?<=\n)/) });
  }
  straysOf(lesson).forEach((source, n) => {
    notebook.cells.push({ cell_type: "raw", id: `earlier-work-${n}`, metadata: {}, source });
  });
  const guesses = Object.fromEntries(lesson.work.all("guess"));
  notebook.metadata.mcmc_work = { format: 1, verdicts, guesses };
  return notebook;
}

/** Says what it took. @param {any} notebook @param {Lesson} lesson */
async function takeWork({ cells, metadata }, lesson) {
  /** @type {Map<string, string>} */
  const theirs = new Map();
  cells.forEach(
    (/** @type {any} */ { cell_type, id, source, metadata }, /** @type {number} */ n) => {
      const text = [source].flat().join("").replaceAll("\r\n", "\n");
      if (cell_type === "code" && text.trim() && !metadata?.tags?.includes("setup")) {
        theirs.set(id ?? `cell-${n}`, text);
      }
    },
  );
  const known = lesson.cells.filter(({ id }) => theirs.has(id));
  if (2 * known.length < Math.min(theirs.size, lesson.cells.length) || !known.length) {
    throw new RangeError("It is not a notebook of this lesson.");
  }
  const changes = [...lesson.open].map(([number, cell]) => {
    const { id, source } = lesson.cells[number], text = theirs.get(id) ?? source;
    return { cell, text, source };
  }).filter(({ cell, text, source }) => text !== source && text !== cell.text);
  const clashes = changes.filter(({ cell, source }) => cell.text !== source).length;
  if (clashes && !confirm(`This replaces your code in ${counted(clashes)} on this page. Go on?`)) {
    return "Nothing was changed.";
  }
  for (const { cell, text } of changes) cell.write(text);
  const { verdicts, guesses } = metadata?.mcmc_work ?? {};
  for (const [number, cell] of lesson.open) {
    const verdict = verdicts?.[lesson.cells[number].id];
    if (verdict?.source === cell.text) cell.judged(verdict);
  }
  for (const lab of lesson.labs) {
    const question = lab.source?.about.question?.text ?? "";
    if (!guesses?.[question] || lab.source?.guess.stage !== "asking") continue;
    lesson.work.set(`guess ${question}`, guesses[question]);
    await lab.open();
    lab.redrawOnSight();
  }
  const open = [...lesson.open.keys()].map((number) => lesson.cells[number].id);
  const left =
    [...theirs].filter(([id, text]) =>
      !open.includes(id) && text !== lesson.cells.find((cell) => cell.id === id)?.source
    ).length;
  const rest = left
    ? ` The page has no place for ${counted(left)} added or changed in Jupyter.`
    : "";
  return `Loaded your code into ${counted(changes.length)}.${rest}`;
}

/** @param {number} cells */
function counted(cells) {
  return `${cells} cell${cells === 1 ? "" : "s"}`;
}

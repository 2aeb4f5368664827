// A student's work, in the browser's storage. docs/site.md describes the format.

import { element } from "../../../lab/js/dom.js";

const FORMAT = 1;
// The course is known by its folder, so that two on one host do not mix.
const COURSE = `mcmc-workbook ${FORMAT} ${new URL(".", location.href).pathname} `;
const NOT_KEPT = "This browser is not keeping your work: its storage is full, or turned off. " +
  "Before you leave, download the notebook from the foot of the page.";

/** Each thing has a key of its own, so that two tabs never write over each other's work. */
export class Work {
  #prefix;

  /** @param {string} lesson Its file's name, without the suffix. */
  constructor(lesson) {
    this.#prefix = `${COURSE}${encodeURIComponent(lesson)} `;
  }

  /** Empty if there is none, or it cannot be read. @param {string} name @returns {Record<string, any>} */
  get(name) {
    try {
      return Object(JSON.parse(localStorage.getItem(this.#prefix + name) ?? "{}"));
    } catch {
      return {};
    }
  }

  /** @param {string} name @param {object} value @param {{quietly: boolean}} [how] */
  set(name, value, how) {
    try {
      localStorage.setItem(this.#prefix + name, JSON.stringify(value));
    } catch {
      if (how?.quietly || document.querySelector(".mcmc-not-kept")) return;
      const warning = element("p", "not-kept", NOT_KEPT);
      warning.role = "alert";
      document.querySelector("header")?.after(warning);
    }
  }

  /** Those of one kind, by their ids. @param {string} kind */
  all(kind) {
    const prefix = `${this.#prefix}${kind} `;
    try {
      const ids = Object.keys(localStorage).filter((key) => key.startsWith(prefix))
        .map((key) => key.slice(prefix.length));
      return new Map(ids.sort().map((id) => [id, this.get(`${kind} ${id}`)]));
    } catch {
      return new Map();
    }
  }

  /** @param {string} name @param {() => void} action Called when another tab changes it. */
  watch(name, action) {
    addEventListener("storage", ({ key }) => key === this.#prefix + name && action());
    addEventListener("pageshow", ({ persisted }) => persisted && action());
  }
}

/** Notes the reader's place as they scroll, by its distance from a heading. @param {Work} work */
export function keepPlace(work) {
  let timer = 0;
  const note = () => {
    const headings = [...document.querySelectorAll("article :is(h1, h2, h3)")];
    const above = headings.findLast((each) => each.getBoundingClientRect().top < 100) ??
      headings[0];
    const below = -Math.round(above?.getBoundingClientRect().top);
    work.set("place", { heading: above?.id, below, time: Date.now() }, { quietly: true });
    timer = 0;
  };
  addEventListener("scroll", () => timer ||= setTimeout(note, 300), { passive: true });
  addEventListener("pagehide", () => timer && note());
}

/** @param {Record<string, any>} place */
export function returnTo({ heading, below }) {
  const top = document.getElementById(heading)?.getBoundingClientRect().top;
  if (top !== undefined) scrollBy(0, top + Number(below));
}

/** On the front page: how far each lesson has got, and a way back to the last. */
export function showProgress() {
  let latest = 0;
  for (
    const link of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-of]"))
  ) {
    const work = new Work(link.dataset.of ?? ""), ids = JSON.parse(link.dataset.exercises ?? "[]");
    const passed = ids.filter((/** @type {string} */ id) =>
      work.get(`verdict ${id}`).passed
    ).length;
    const guessed = [...work.all("guess").values()].filter((guess) => guess.answer).length;
    const words = [
      guessed && `${guessed} prediction${guessed > 1 ? "s" : ""}`,
      passed && `${passed} of ${ids.length} exercises passed`,
    ];
    link.querySelector("small")?.replaceChildren(words.filter(Boolean).join(" · "));
    const { time } = work.get("place"), start = document.querySelector(".opening .button");
    if (!(time > latest) || !start) continue;
    latest = time;
    start.textContent = `Continue lesson ${link.querySelector(".number")?.textContent}`;
    start.setAttribute("href", link.getAttribute("href") ?? "");
  }
}

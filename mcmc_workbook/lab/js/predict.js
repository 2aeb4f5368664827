// A lab's question: the card in front of the picture, and the verdict under it.

import { button, element } from "./dom.js";

/** @typedef {[lead: string, reason: string][]} Verdict */
/** @typedef {{text: string, answers: string[], right: number, verdicts: Verdict[],
 *   unanswered: Verdict}} Question */
/** @typedef {{answer: number | null, stage: "asking" | "trying" | "told"}} Guess */

const LETTERS = "ABCD";
const TRIED_MS = 2500; // a student who has moved a control, then waited this long, has tried
const HOLD_KEY = "mcmc-hold";

export class Prediction {
  card = element("div", "question");
  verdict = element("div", "verdict");
  #hold = element("input", "");
  #reveal = button("reveal", () => this.#go("trying"));
  #answers;
  #question;
  #guess;
  #onChange;
  #timer = 0;

  /**
   * @param {Question} question @param {Guess} guess @param {AbortSignal} signal
   * @param {(guess: Guess) => void} onChange
   */
  constructor(question, guess, signal, onChange) {
    this.#question = question;
    this.#guess = { ...guess };
    this.#onChange = onChange;
    this.#answers = question.answers.map((text, index) =>
      button(
        "answer",
        () => this.#choose(index),
        element("b", "letter", LETTERS[index]),
        element("span", "", text),
      )
    );
    this.#hold.type = "checkbox";
    this.#hold.onchange = () => setHeld(this.#hold.checked);
    // A lecturer ticks it once, for every lab.
    addEventListener(HOLD_KEY, this.#render, { signal });
    addEventListener("keydown", this.#press, { capture: true, signal });
    addEventListener("pointerdown", ({ target }) => {
      const onIt = target instanceof Node && this.verdict.contains(target);
      if (!onIt) this.verdict.classList.remove("mcmc-fresh");
    }, { capture: true, signal });
    signal.addEventListener("abort", () => clearTimeout(this.#timer));
    const hold = element("label", "hold", this.#hold, "Hold for a show of hands");
    this.card.append(
      element("p", "asked", element("b", "eyebrow", "Predict"), question.text),
      element("div", "answers-grid", ...this.#answers),
      element("div", "question-foot", hold, this.#reveal),
    );
    this.card.setAttribute("role", "group");
    this.card.setAttribute("aria-label", "Predict");
    this.verdict.setAttribute("aria-live", "polite");
    this.verdict.tabIndex = -1;
    this.#render();
  }

  get asking() {
    return this.#guess.stage === "asking";
  }

  /** A control was touched. @param {boolean} moved Whether that changed the picture too. */
  touched(moved) {
    if (this.asking && !isHeld()) this.#go("trying");
    if (this.#guess.stage === "trying" && moved) {
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#go("told"), TRIED_MS);
    }
  }

  /** An answer's letter chooses it, if the lab has the keyboard. @param {KeyboardEvent} event */
  #press = ({ key, ctrlKey, metaKey, altKey }) => {
    const inUse = document.fullscreenElement ?? document.activeElement;
    const typing = document.activeElement?.matches("select, [contenteditable=true]");
    if (!this.asking || ctrlKey || metaKey || altKey || typing) return;
    if (!inUse?.closest(".mcmc-lab")?.contains(this.card)) return;
    this.#answers[[...LETTERS].indexOf(key.toUpperCase())]?.click();
  };

  /** @param {number} answer */
  #choose(answer) {
    this.#guess.answer = answer;
    this.#go(isHeld() ? "asking" : "trying");
  }

  /** @param {Guess["stage"]} stage */
  #go(stage) {
    clearTimeout(this.#timer);
    const focused = [this.card, this.verdict].some((part) => part.contains(document.activeElement));
    const before = this.#guess.stage;
    this.#guess.stage = stage;
    this.#render();
    this.#onChange({ ...this.#guess });
    if (stage === before) return;
    this.verdict.classList.add("mcmc-fresh"); // which keeps it in view on a phone: see view.css
    // The button in focus has just gone, and the keyboard would be lost with it.
    const next = this.asking ? this.#answers[0] : this.verdict;
    if (focused) next.focus({ preventScroll: !this.asking });
    if (before === "asking" && next.matches(":focus-visible")) {
      next.scrollIntoView({ block: "nearest" });
    }
  }

  #render = () => {
    const { answer, stage } = this.#guess, { text, answers, right } = this.#question;
    this.card.hidden = stage !== "asking";
    this.verdict.hidden = stage === "asking";
    const held = this.#hold.checked = isHeld();
    this.#reveal.textContent = held ? "Reveal" : "Just show me";
    this.#reveal.classList.toggle("mcmc-main", held);
    this.#answers.forEach((each, index) =>
      each.setAttribute("aria-pressed", `${index === answer}`)
    );
    this.verdict.dataset.result = stage !== "told" || answer === null ? "" : `${answer === right}`;
    const lines = stage === "told"
      ? answer === null ? this.#question.unanswered : this.#question.verdicts[answer]
      : answer === null
      ? []
      : [[`You chose ${LETTERS[answer]}:`, answers[answer]]];
    const again = () => {
      this.#guess.answer = null;
      this.#go("asking");
    };
    this.verdict.replaceChildren(
      element(
        "div",
        "",
        ...[["Predict.", text], ...lines].map(([lead, rest]) =>
          element("p", "", element("b", "", lead), " ", rest)
        ),
      ),
      stage === "told"
        ? button("reveal", again, "Ask again")
        : button("reveal", () => this.#go("told"), "Try it, or see the answer"),
    );
  };
}

// Each lab may have its own copy of this module, so the page itself keeps the setting.
function isHeld() {
  try {
    return HOLD_KEY in sessionStorage;
  } catch { // a sandboxed page has no storage
    return document.body.hasAttribute(`data-${HOLD_KEY}`);
  }
}

/** @param {boolean} hold */
function setHeld(hold) {
  try {
    hold ? sessionStorage.setItem(HOLD_KEY, "") : sessionStorage.removeItem(HOLD_KEY);
  } catch {
    document.body.toggleAttribute(`data-${HOLD_KEY}`, hold);
  }
  dispatchEvent(new Event(HOLD_KEY));
}

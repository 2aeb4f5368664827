// Small helpers for building the page. Text is only ever set as text.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} name Its class, after "mcmc-".
 * @param {...(Node | string)} children
 */
export function element(tag, name, ...children) {
  const made = document.createElement(tag);
  if (name) made.className = `mcmc-${name}`;
  made.append(...children);
  return made;
}

/** @param {string} name @param {() => void} action @param {...(Node | string)} children */
export function button(name, action, ...children) {
  const made = element("button", name, ...children);
  made.type = "button";
  made.onclick = action;
  return made;
}

// Drawn here, since not every front end has an icon font.
const GLYPHS = {
  play: "M4 2l10 6-10 6z",
  pause: "M3.5 2.5h3v11h-3zm6 0h3v11h-3z",
  back: "M3 3h2v10H3zm10 0v10L5.5 8z",
  next: "M11 3h2v10h-2zM3 3v10l7.5-5z",
  expand: "M2 2h5v1.6H3.6V7H2zm12 0v5h-1.6V3.6H9V2zM2 14V9h1.6v3.4H7V14zm12 0H9v-1.6h3.4V9H14z",
};

/** @param {HTMLElement} target @param {keyof GLYPHS} glyph @param {string} label */
export function setGlyph(target, glyph, label) {
  target.innerHTML = `<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${
    GLYPHS[glyph]
  }"/></svg>`;
  target.title = label;
  target.setAttribute("aria-label", label);
  return target;
}

export function prefersStillness() {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}

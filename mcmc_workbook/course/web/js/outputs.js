// What a cell shows when it has run. Whatever comes from Python is rebuilt, never trusted as HTML.

import { Legend, Readout } from "../../../lab/js/captions.js";
import { decode } from "../../../lab/js/codec.js";
import { button, element } from "../../../lab/js/dom.js";
import { describe, paint } from "../../../lab/js/painter.js";
import { watchSurface } from "../../../lab/js/surface.js";

/** @import { Frame } from "../../../lab/js/codec.js" */
/** @import { Surface } from "../../../lab/js/surface.js" */
/**
 * From `Outputs` in ../session.py.
 * @typedef {{text?: string, html?: string, passed?: boolean, tried?: boolean, frame?: Uint8Array,
 *   alt?: string, png?: BlobPart, name?: string, content?: BlobPart, lab?: Uint8Array[]}} Output
 */

const SAFE_TAGS =
  /^(p|div|pre|code|b|i|em|strong|sub|sup|br|ul|ol|li|details|summary|table|thead|tbody|tr|th|td)$/;
const MOST_UPLOAD_MB = 50;

/** @param {Output} output @param {AbortSignal} signal Ends when it has left the page. */
export function outputNode({ text, html, passed, tried, frame, alt, png, name, content }, signal) {
  const node = element("div", "");
  node.className = "output";
  // A line of progress is written over, after each carriage return.
  const lines = text?.replace(/.*\r(?!\n)/g, "").trimEnd();
  if (lines) node.append(element("pre", "", lines));
  if (html) node.append(rebuilt(new DOMParser().parseFromString(html, "text/html").body));
  if (node.querySelector("table")) node.firstElementChild?.classList.add("table");
  if (passed !== undefined) node.dataset.verdict = tried ? `${passed}` : "";
  if (frame) {
    const { node: chart, draw } = picture(decode(frame), alt);
    watchSurface(node.appendChild(chart), (on) => requestAnimationFrame(() => draw(on)), signal);
  }
  if (png) {
    const src = URL.createObjectURL(new Blob([png], { type: "image/png" }));
    node.append(Object.assign(new Image(), { src, alt: "The picture that this code draws" }));
  }
  if (name && content) node.append(button("action", () => save(name, content), `Download ${name}`));
  return node;
}

/** @param {string} text @param {string} [traceback] */
export function errorNode(text, traceback) {
  const node = element("div", "error", Object.assign(element("p", "", text), { role: "alert" }));
  const summary = element("summary", "", "Full traceback");
  if (traceback) node.append(element("details", "", summary, element("pre", "", traceback)));
  return node;
}

/** A frame that stands still. @param {Frame} frame @param {string} [alt] */
export function picture(frame, alt) {
  const canvas = element("canvas", "canvas"), legend = new Legend(), readout = new Readout();
  Object.assign(canvas, { role: "img", ariaLabel: alt || describe(frame) });
  const node = element(
    "div",
    "board",
    canvas,
    legend.node,
    ...frame.table.length ? [readout.node] : [],
  );
  node.classList.add("mcmc-lab");
  /** @param {Omit<Surface, "seen">} surface */
  const draw = (surface) => {
    paint(canvas, frame, surface);
    legend.update(frame, surface.theme);
    readout.update(frame, surface.width);
  };
  return { node, draw };
}

/** @param {string} name @param {BlobPart} content */
export function save(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(element("a", ""), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {string} label @param {boolean} multiple
 * @param {(files: File[]) => void} use @param {(reason: string) => void} refuse
 */
export function fileButton(label, multiple, use, refuse) {
  const input = Object.assign(element("input", ""), { type: "file", multiple, hidden: true });
  input.onchange = () => {
    const files = [...input.files ?? []], mb = files.reduce((sum, { size }) => sum + size / 1e6, 0);
    input.value = ""; // so that the same file can be chosen again, once it is mended
    if (mb > MOST_UPLOAD_MB) {
      refuse(`That is ${mb.toFixed(0)} MB. The page takes ${MOST_UPLOAD_MB} MB.`);
    } else if (files.length) use(files);
  };
  return element("span", "", button("action", () => input.click(), label), input);
}

/** With no attributes, and only tags that can do nothing. @param {Node} node @returns {Node} */
function rebuilt(node) {
  const tag = node.nodeName.toLowerCase();
  if (node instanceof Text) return new Text(node.data);
  const copy = document.createElement(SAFE_TAGS.test(tag) ? tag : tag === "body" ? "div" : "span");
  if (!["style", "script"].includes(tag)) copy.append(...[...node.childNodes].map(rebuilt));
  return copy;
}

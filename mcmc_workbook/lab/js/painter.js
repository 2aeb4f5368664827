// Paints a frame on a canvas: axes, then marks.

import { arrange } from "./layout.js";
import { paintMark } from "./marks.js";
import { INK } from "./theme.js";

/** @import { Axes, Frame, Tick } from "./codec.js" */
/** @import { Place } from "./layout.js" */
/** @import { Pen } from "./marks.js" */
/** @import { Theme } from "./theme.js" */

const TICK = 4, TICK_TEXT = 12, LABEL_TEXT = 13, TITLE_TEXT = 14;

/** The axes that each canvas has on it. @type {WeakMap<HTMLCanvasElement, string>} */
const backdrops = new WeakMap();

/**
 * Sizes the canvas to suit, and returns where the panels went.
 * @param {HTMLCanvasElement} canvas
 * @param {Frame} frame
 * @param {{width: number, density: number, theme: Theme}} surface
 */
export function paint(canvas, frame, { width, density, theme }) {
  const { height, places } = arrange(frame, width);
  const across = Math.round(width * density), down = Math.round(height * density);
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
    canvas.style.height = `${height}px`;
  }
  const pen = /** @type {Pen} */ (canvas.getContext("2d", { alpha: false })); // quicker to show
  pen.setTransform(density, 0, 0, density, 0, 0);
  // Text is slow to paint, and most moves change nothing outside the boxes.
  const allAxes = frame.panels.map(({ axes }) => axes);
  const backdrop = JSON.stringify([allAxes, places, width, height, density, theme]);
  if (backdrops.get(canvas) !== backdrop) {
    backdrops.set(canvas, backdrop);
    canvas.addEventListener("contextrestored", forgetBackdrop);
    pen.fillStyle = theme.paper;
    pen.fillRect(0, 0, width + 1, height + 1);
    allAxes.forEach((axes, index) => paintAxes(pen, axes, places[index], density, theme));
  }
  frame.panels.forEach(({ axes, marks }, index) => {
    const { box } = places[index];
    /** @param {number} place */
    const snap = (place) => Math.round(place * density) / density; // a soft clip is slow
    const [left, top] = [snap(box.left), snap(box.top)];
    pen.save();
    pen.beginPath();
    pen.rect(left, top, snap(box.left + box.width) - left, snap(box.top + box.height) - top);
    pen.clip();
    pen.fillStyle = theme.paper;
    pen.fillRect(left - 1, top - 1, box.width + 3, box.height + 3);
    if (!axes.bare) paintRules(pen, axes, box, density, theme);
    for (const mark of marks) paintMark(pen, mark, box, theme);
    pen.restore();
  });
  return { height, places };
}

/** @this {HTMLCanvasElement} */
function forgetBackdrop() {
  backdrops.delete(this);
}

/** In words, for those who cannot see it. The readout has the numbers. @param {Frame} frame */
export function describe({ panels }) {
  return panels.map(({ axes: { title, xlabel, ylabel }, marks }) => {
    const axes = [ylabel, xlabel].filter(Boolean).join(" against ");
    const shown = [...new Set(marks.map((mark) => mark.label ?? mark.text).filter(Boolean))];
    return `${title}${axes && `: ${axes}`}${shown.length ? `, showing ${shown.join(", ")}` : ""}.`;
  }).join(" ");
}

/**
 * @param {Pen} pen @param {Axes} axes @param {Place} place
 * @param {number} density @param {Theme} theme
 */
function paintAxes(pen, axes, { cell, box }, density, theme) {
  /** @param {string} size @param {CanvasTextAlign} align */
  const write = (size, align) => {
    Object.assign(pen, { font: `${size} ${theme.font}`, textAlign: align, textBaseline: "middle" });
  };
  const bottom = box.top + box.height, right = cell.left + cell.width;
  pen.fillStyle = theme.colour(INK);
  write(`600 ${TITLE_TEXT}px`, "left");
  const start = Math.max(cell.left + 4, Math.min(box.left, right - textWidth(pen, axes.title) - 4));
  pen.fillText(axes.title, start, box.top - 13, right - start - 4);
  if (axes.bare) return;

  paintRules(pen, axes, box, density, theme);

  write(`${TICK_TEXT}px`, "center");
  for (const [at, text] of spaced(axes.xticks, box.width, (text) => textWidth(pen, text) + 4)) {
    pen.fillText(text, box.left + at * box.width, bottom + TICK + 9);
  }
  pen.textAlign = "right";
  for (const [at, text] of spaced(axes.yticks, box.height, () => TICK_TEXT - 2)) {
    pen.fillText(text, box.left - TICK - 3, bottom - at * box.height, box.left - cell.left - 8);
  }
  const widest = Math.max(0, ...axes.yticks.map(([, text]) => textWidth(pen, text)));

  write(`${LABEL_TEXT}px`, "center");
  const middle = box.left + box.width / 2;
  pen.fillText(axes.xlabel, middle, bottom + (axes.xticks.length ? 30 : 13), 2 * (right - middle));
  pen.save();
  pen.translate(Math.max(cell.left + 7, box.left - TICK - widest - 14), box.top + box.height / 2);
  pen.rotate(-Math.PI / 2);
  pen.fillText(axes.ylabel, 0, 0, cell.height - 16);
  pen.restore();
}

/**
 * The two axes' lines and their ticks.
 * @param {Pen} pen @param {Axes} axes @param {Place["box"]} box
 * @param {number} density @param {Theme} theme
 */
function paintRules(pen, axes, box, density, theme) {
  const bottom = box.top + box.height;
  pen.fillStyle = theme.colour(INK);
  // Whole device pixels, so that the lines are sharp.
  const thin = Math.max(1, Math.round(0.9 * density)) / density;
  /** @param {number} place */
  const edge = (place) => Math.round((place - thin / 2) * density) / density;
  pen.globalAlpha = 0.7;
  pen.beginPath();
  pen.rect(edge(box.left), box.top, thin, box.height);
  pen.rect(edge(box.left), edge(bottom), box.width + thin, thin);
  for (const [at] of axes.xticks) pen.rect(edge(box.left + at * box.width), bottom, thin, TICK);
  for (const [at] of axes.yticks) {
    pen.rect(box.left - TICK, edge(bottom - at * box.height), TICK, thin);
  }
  pen.fill();
  pen.globalAlpha = 1;
}

/**
 * Every tick's text if there is room; or else every second, every third and so on.
 * @param {Tick[]} ticks @param {number} length @param {(text: string) => number} sizeOf
 */
function spaced(ticks, length, sizeOf) {
  for (let stride = 1;; stride++) {
    const kept = ticks.filter((_, index) => index % stride === 0);
    const clear = kept.slice(1).every(([at, text], index) =>
      Math.abs(at - kept[index][0]) * length >= (sizeOf(text) + sizeOf(kept[index][1])) / 2
    );
    if (clear) return kept;
  }
}

/** @param {Pen} pen @param {string} text */
function textWidth(pen, text) {
  return pen.measureText(text).width;
}

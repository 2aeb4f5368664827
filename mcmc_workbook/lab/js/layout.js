// Places the panels. At the lab's full width this is Matplotlib's layout; on a phone, rows wrap.

/** @import { Frame } from "./codec.js" */
/** @typedef {{left: number, top: number, width: number, height: number}} Box */
/** `cell` is all of a panel's room, and `box` is the part inside its axes.
 * @typedef {{cell: Box, box: Box}} Place */

const SQUEEZE = 0.72; // a panel moves to a new row before it gets narrower than this share
const WRAPPED_HEIGHT = 0.62; // of the width

/**
 * @param {Frame} frame
 * @param {number} width
 * @returns {{height: number, places: Place[]}}
 */
export function arrange({ layout: { rows, rowHeight, margins }, panels }, width) {
  /** @type {Place[]} */
  const places = [];
  let top = 0;
  for (const row of rows) {
    const lines = wrap(row, width);
    for (const line of lines) {
      const square = panels.slice(places.length, places.length + line.length)
        .some((panel) => panel.axes.aspect);
      const lowest = Math.max(200, Math.round((square ? 1 : WRAPPED_HEIGHT) * width));
      const height = Math.min(rowHeight, lines.length > 1 || line.length === 1 ? lowest : Infinity);
      let left = 0;
      for (const share of line) {
        const cell = { left, top, width: width * share / sum(line), height };
        const box = {
          left: left + margins.left,
          top: top + margins.top,
          width: Math.max(1, cell.width - margins.left - margins.right),
          height: height - margins.top - margins.bottom,
        };
        places.push({ cell, box: withAspect(box, panels[places.length].axes.aspect) });
        left += cell.width;
      }
      top += height;
    }
  }
  return { height: top, places };
}

/** @param {number[]} row @param {number} width */
function wrap(row, width) {
  /** @type {number[][]} */
  const lines = [];
  for (const wanted of row) {
    const line = lines.at(-1);
    if (line && SQUEEZE * (sum(line) + wanted) <= width) line.push(wanted);
    else lines.push([wanted]);
  }
  return lines;
}

/** @param {Box} box @param {number} aspect Height over width, or 0 for any. */
function withAspect(box, aspect) {
  if (!aspect) return box;
  const width = Math.min(box.width, box.height / aspect), height = width * aspect;
  const left = box.left + (box.width - width) / 2, top = box.top + (box.height - height) / 2;
  return { left, top, width, height };
}

/** @param {number[]} numbers */
function sum(numbers) {
  return numbers.reduce((total, number) => total + number, 0);
}

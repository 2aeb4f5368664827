// Paints one mark, as ../agg.py does with Matplotlib.

import { PROPOSAL } from "./theme.js";

/** @import { Mark } from "./codec.js" */
/** @import { Box } from "./layout.js" */
/** @import { Theme } from "./theme.js" */
/** @typedef {CanvasRenderingContext2D} Pen */
/** @typedef {{x: Float32Array, y: Float32Array}} Points */

const DASHES = [16 / 3, 4];
const CROSS = "M-.5 -.5L.5 .5M-.5 .5L.5 -.5";

/** @param {Pen} pen @param {Mark} mark @param {Box} box @param {Theme} theme */
export function paintMark(pen, mark, box, theme) {
  if (!mark.x.length) return;
  const pixels = {
    x: mark.x.map((x) => box.left + x * box.width),
    y: mark.y.map((y) => box.top + (1 - y) * box.height),
  };
  pen.globalAlpha = mark.alpha;
  pen.fillStyle = pen.strokeStyle = theme.colour(mark.colour);
  pen.lineJoin = "round";
  PAINTERS[mark.kind](pen, pixels, mark, theme);
}

/** @type {Record<Mark["kind"], (pen: Pen, pixels: Points, mark: Mark, theme: Theme) => void>} */
const PAINTERS = {
  area(pen, pixels) {
    follow(pen, pixels);
    pen.fill();
  },

  line(pen, pixels, { width = 2, dashed, arrow }) {
    follow(pen, arrow ? paintHead(pen, pixels, width) : pixels);
    pen.lineWidth = width;
    pen.setLineDash(dashed ? DASHES : []);
    if (width > 0) pen.stroke();
    pen.setLineDash([]);
  },

  // Columns are merged until each is about as wide as the line, or a lone jump would be faint.
  trace(pen, { x, y }, { width = 1 }) {
    const column = 2 * (x[x.length - 1] - x[0]) / x.length;
    const stride = 2 * Math.max(1, Math.round(0.75 * width / column) || 1);
    for (let start = 0; start < x.length - 1;) {
      const lows = [], highs = [];
      for (; start < x.length - 1; start += stride) {
        const end = Math.min(start + stride, x.length);
        let low = -Infinity, high = Infinity;
        for (let i = start; i < end; i++) {
          if (y[i] > low) low = y[i];
          if (y[i] < high) high = y[i];
        }
        if (Number.isNaN(x[start] + x[end - 1])) break;
        lows.push([x[start], low + width / 2], [x[end - 1], low + width / 2]);
        highs.push([x[start], high - width / 2], [x[end - 1], high - width / 2]);
      }
      start += stride;
      pen.beginPath();
      for (const [across, up] of lows.concat(highs.reverse())) pen.lineTo(across, up);
      pen.fill();
    }
  },

  candidate(pen, pixels, mark, theme) {
    const { travelled = 1, decided = 1, alpha, accepted } = mark;
    const way = partOfTheWay(pixels, travelled);
    const end = { x: way.x.slice(-1), y: way.y.slice(-1) };
    /** @param {number} size @param {number} opacity @param {string} [outline] */
    const spot = (size, opacity, outline) => {
      pen.globalAlpha = alpha * opacity;
      PAINTERS.dots(pen, end, { ...mark, size, outline }, theme);
    };
    if (decided > 0) {
      pen.globalAlpha = alpha * decided;
      PAINTERS.line(pen, way, mark, theme);
      if (decided < 1) spot(10 + 34 * decided, 0.6 * (1 - decided)); // a ripple
      if (accepted) spot(18, 0.35 * decided);
      spot(accepted ? 9 : 10, decided, accepted ? undefined : CROSS);
    }
    if (decided < 1) {
      pen.fillStyle = pen.strokeStyle = theme.colour(PROPOSAL);
      pen.globalAlpha = alpha * (1 - decided);
      PAINTERS.line(pen, way, mark, theme);
      spot(10, 1 - decided);
    }
  },

  // One by one, so that faint dots darken where they pile up.
  dots(pen, { x, y }, { size = 3, outline, filled }) {
    const shape = new Path2D();
    if (outline) shape.addPath(new Path2D(outline), { a: size, d: -size });
    pen.lineWidth = Math.max(0.8, size / 5, 1 / pen.getTransform().a); // or a cross looks faint
    for (let i = 0; i < x.length; i++) {
      if (Number.isNaN(x[i])) continue;
      if (outline === undefined) {
        pen.beginPath();
        pen.arc(x[i], y[i], size / 2, 0, 2 * Math.PI);
        pen.fill();
      } else {
        pen.translate(x[i], y[i]);
        if (filled) pen.fill(shape);
        else pen.stroke(shape);
        pen.translate(-x[i], -y[i]);
      }
    }
  },

  text(pen, { x, y }, { text = "", size, anchor = 0.5 }, theme) {
    pen.font = `${size}px ${theme.font}`;
    pen.textAlign = "left";
    pen.textBaseline = "alphabetic";
    const { width, actualBoundingBoxAscent } = pen.measureText(text);
    pen.fillText(text, x[0] - anchor * width, y[0] + actualBoundingBoxAscent / 2);
  },
};

/** @param {Pen} pen @param {Points} pixels */
function follow(pen, { x, y }) {
  pen.beginPath();
  for (let i = 0, lifted = true; i < x.length; i++) {
    const gap = Number.isNaN(x[i]);
    if (!gap) lifted ? pen.moveTo(x[i], y[i]) : pen.lineTo(x[i], y[i]);
    lifted = gap;
  }
}

/**
 * Draws the arrowhead, and returns the line shortened to meet it.
 * @param {Pen} pen @param {Points} pixels @param {number} width
 */
function paintHead(pen, { x, y }, width) {
  const last = x.length - 1, from = Math.max(0, last - 3);
  const length = Math.hypot(x[last] - x[from], y[last] - y[from]);
  if (!length) return { x, y };
  const away = x.map((_, i) => Math.hypot(x[i] - x[last], y[i] - y[last]));
  const size = Math.min(5 + 2 * width, 0.8 * away.reduce((a, b) => b > a ? b : a, 0));
  const dx = (x[last] - x[from]) / length * size, dy = (y[last] - y[from]) / length * size;
  const [baseX, baseY] = [x[last] - dx, y[last] - dy];
  pen.beginPath();
  pen.moveTo(x[last], y[last]);
  pen.lineTo(baseX + 0.45 * dy, baseY - 0.45 * dx);
  pen.lineTo(baseX - 0.45 * dy, baseY + 0.45 * dx);
  pen.fill();
  /** @param {Float32Array} places @param {number} base */
  const shortened = (places, base) =>
    Float32Array.from([...places.filter((_, i) => away[i] > size), base]);
  return { x: shortened(x, baseX), y: shortened(y, baseY) };
}

/**
 * The start of a line, up to a share of its length.
 * @param {Points} points @param {number} share
 * @returns {Points}
 */
function partOfTheWay({ x, y }, share) {
  const legs = x.map((_, i) => i && Math.hypot(x[i] - x[i - 1], y[i] - y[i - 1]) || 0);
  let left = share * legs.reduce((total, leg) => total + leg, 0), last = 0;
  while (last < x.length - 1 && left > legs[last]) left -= legs[last++];
  if (share >= 1) return { x, y };
  const part = { x: x.slice(0, last + 1), y: y.slice(0, last + 1) };
  if (legs[last]) {
    part.x[last] += (x[last - 1] - x[last]) * (1 - left / legs[last]);
    part.y[last] += (y[last - 1] - y[last]) * (1 - left / legs[last]);
  }
  return part;
}

// The legend and the readout. They are the page's own text, so they wrap, and can be read aloud.

import { element } from "./dom.js";
import { paintMark } from "./marks.js";

/** @import { Frame, Mark } from "./codec.js" */
/** @import { Theme } from "./theme.js" */

const SWATCH = { left: 0, top: 0, width: 20, height: 12 }, SWATCH_DENSITY = 4;
const COLUMN_WIDTH = 76; // the least for a reading; with less, the table is turned on its side
const PHONE_WIDTH = 560; // as in view.css

export class Legend {
  node = element("div", "legend");
  #shown = "";

  /** @param {Frame} frame @param {Theme} theme */
  update({ panels }, theme) {
    const labelled = panels.flatMap((panel) => panel.marks).filter((mark) => mark.label);
    const marks = labelled.filter((mark) => mark === labelled.find((m) => m.label === mark.label));
    const entries = JSON.stringify([theme.paper, marks.map((mark) => [mark.label, mark.colour])]);
    if (entries === this.#shown) return;
    this.#shown = entries;
    this.node.replaceChildren(
      ...marks.map((mark) => element("span", "", swatch(mark, theme), mark.label ?? "")),
    );
  }
}

/** @param {Mark} mark @param {Theme} theme */
function swatch(mark, theme) {
  const canvas = element("canvas", "");
  canvas.width = SWATCH.width * SWATCH_DENSITY;
  canvas.height = SWATCH.height * SWATCH_DENSITY;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(SWATCH_DENSITY, SWATCH_DENSITY);
  /** @param {number[]} x @param {number[]} y @param {Partial<Mark>} style */
  const sample = (x, y, style) => {
    const points = { x: Float32Array.from(x), y: Float32Array.from(y) };
    paintMark(pen, { ...mark, ...points, ...style }, SWATCH, theme);
  };
  if (mark.kind === "area") sample([0, 1, 1, 0], [0.1, 0.1, 0.9, 0.9], {});
  else if (mark.kind === "dots") sample([0.6], [0.5], { size: 7, alpha: 1 });
  else sample([0, 1], [0.5, 0.5], { kind: "line", width: 2, alpha: 1, arrow: false });
  return canvas;
}

export class Readout {
  #table = element("table", "");
  #notes = new Text();
  node = element("div", "readout", this.#table, element("p", "", this.#notes));
  /** @type {Text[]} */
  #texts = [];
  #shape = "";
  #width = 0;

  /** Only the text changes, where it can: Jupyter restyles the page for each new element.
   * @param {Frame} frame @param {number} width */
  update({ table, notes }, width) {
    const turned = table.length > 0 && table[0].length * COLUMN_WIDTH > width;
    const rows = turned ? table[0].map((_, column) => table.map((row) => row[column])) : table;
    const shape = [turned, rows.length, rows[0]?.length].join();
    if (shape !== this.#shape) this.#build(rows, turned);
    this.#shape = shape;
    [...rows.flat(), notes].forEach((text, index) => {
      if (this.#texts[index].data !== text) this.#texts[index].data = text;
    });
    // On a phone it is above the picture, which must not jump as a note comes and goes.
    const steady = width === this.#width && width <= PHONE_WIDTH;
    this.node.style.minHeight = steady ? `${this.node.offsetHeight}px` : "";
    this.#width = width;
  }

  /** @param {string[][]} rows @param {boolean} turned */
  #build(rows, turned) {
    const texts = rows.map((row) => row.map(() => new Text()));
    this.#texts = [...texts.flat(), this.#notes];
    this.#table.className = turned ? "mcmc-turned" : "";
    this.#table.replaceChildren(...texts.map((row, down) => {
      // The corner heads nothing, so it is a plain cell too.
      const cells = row.map((text, across) => element(!down === !across ? "td" : "th", "", text));
      return element("tr", "", ...cells);
    }));
  }
}

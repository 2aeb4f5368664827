// Reads the frames that ../frames.py writes.

/**
 * Places run from 0 at the low end of an axis to 1 at the high end. NaN lifts the pen.
 * Sizes are CSS pixels. A "trace" has two points to a column: its low left and high right corner.
 * @typedef {object} Mark
 * @property {"area" | "line" | "trace" | "candidate" | "dots" | "text"} kind
 * @property {Float32Array} x
 * @property {Float32Array} y
 * @property {string} colour
 * @property {number} alpha
 * @property {string} [label]
 * @property {number} [width]
 * @property {boolean} [dashed]
 * @property {boolean} [arrow]
 * @property {boolean} [accepted]
 * @property {number} [travelled] While a candidate moves, the share of its path behind it.
 * @property {number} [decided] How far its verdict has faded in, from 0 to 1.
 * @property {number} [size]
 * @property {string} [outline] An SVG path, for any marker but the disc.
 * @property {boolean} [filled]
 * @property {string} [text]
 * @property {number} [anchor]
 *
 * @typedef {[place: number, text: string]} Tick
 * @typedef {{title: string, xlabel: string, ylabel: string, xticks: Tick[], yticks: Tick[],
 *   aspect: number, bare: boolean}} Axes
 * @typedef {{name: string, label: string, values: number[], places: number[]}} Bound
 * @typedef {{colour: string, x: Bound | number | null, y: Bound | number | null}} Handle
 * @typedef {{axes: Axes, marks: Mark[], handles: Handle[]}} Panel
 * @typedef {{rows: number[][], rowHeight: number,
 *   margins: {left: number, right: number, top: number, bottom: number}}} Layout
 * @typedef {{layout: Layout, panels: Panel[], table: string[][], notes: string}} Frame
 */

const BASE_BYTES = 32000;
const NEWLINE = 10;

/**
 * Undoes `pack`. Browsers take no preset dictionary, so the base goes first as a stored block.
 * @param {Uint8Array} packed
 * @param {Uint8Array} [base] The unpacked frame that this one was packed against.
 * @returns {Promise<Uint8Array>}
 */
export async function unpack(packed, base = new Uint8Array()) {
  const known = base.subarray(0, BASE_BYTES), size = known.length;
  const block = Uint8Array.of(0, size, size >> 8, ~size, ~size >> 8);
  const { readable, writable } = new DecompressionStream("deflate-raw");
  const writer = writable.getWriter(), reader = readable.getReader();
  // A fault is reported by the reader too.
  writer.write(concatenate([block, known, packed])).then(() => writer.close()).catch(() => {});
  const chunks = [];
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    chunks.push(read.value);
  }
  return concatenate(chunks).subarray(size);
}

/**
 * @param {Uint8Array} bytes An unpacked frame.
 * @returns {Frame}
 */
export function decode(bytes) {
  let at = bytes.indexOf(NEWLINE) + 1;
  const frame = JSON.parse(new TextDecoder().decode(bytes.subarray(0, at)));
  for (const panel of frame.panels) {
    for (const mark of panel.marks) {
      const { count, depth, grid } = mark;
      mark.x = new Float32Array(count);
      mark.y = new Float32Array(count);
      for (let i = 0, x = 0, y = 0; i < count; i++) {
        let across = 0, up = 0;
        for (let byte = 0; byte < depth; byte++) {
          across |= bytes[at + 2 * byte * count + i] << 8 * byte;
          up |= bytes[at + (2 * byte + 1) * count + i] << 8 * byte;
        }
        x += signed(across >> 1);
        y += signed(up);
        mark.x[i] = across & 1 ? NaN : x / grid;
        mark.y[i] = across & 1 ? NaN : y / grid;
      }
      at += 2 * depth * count;
    }
  }
  return frame;
}

/** @param {number} unsigned */
function signed(unsigned) {
  return (unsigned >> 1) ^ -(unsigned & 1);
}

/** @param {Uint8Array[]} parts */
function concatenate(parts) {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

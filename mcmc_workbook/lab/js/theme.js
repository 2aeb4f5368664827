// The colours of ../colours.py are made for white paper. This suits them to the page's own.

/** @typedef {{dark: boolean, paper: string, font: string, colour(hex: string): string}} Theme */

export const INK = "#333333", PROPOSAL = "#cc79a7";
const PAPER = "#ffffff";
/** @type {Record<string, string>} */
const ON_DARK = {
  "#111111": "#f5f5f5",
  [INK]: "#d9d9d9",
  "#0072b2": "#3d9fe3",
  "#56b4e9": "#b5e4fb",
  "#009e73": "#1fc698",
  "#cc3311": "#f5573c",
  "#a6a6a6": "#858585",
  "#6b6b6b": "#ababab",
  "#882255": "#e0507e",
  "#117733": "#66b95c",
  "#332288": "#9c8df2",
};

/**
 * @param {Element} node
 * @returns {Theme}
 */
export function themeAt(node) {
  const { color, fontFamily } = getComputedStyle(node);
  const dark = brightness(channels(color)) > 128;
  const paper = paperBehind(node) ?? (dark ? "#111111" : PAPER);
  /** @param {string} hex */
  const colour = (hex) => hex === PAPER ? paper : dark ? ON_DARK[hex] ?? lightened(hex) : hex;
  return { dark, paper, font: fontFamily, colour };
}

/** @param {Element | null} node @returns {string | undefined} */
function paperBehind(node) {
  if (!node) return undefined;
  const { backgroundColor } = getComputedStyle(node);
  return (channels(backgroundColor)[3] ?? 1) > 0.9
    ? backgroundColor
    : paperBehind(node.parentElement);
}

/** A user's own colour, mixed with white if it would be lost. @param {string} hex */
function lightened(hex) {
  const rgb = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  const level = brightness(rgb), wanted = 230 - level;
  if (level >= wanted) return hex;
  return `rgb(${rgb.map((value) => value + (255 - value) * (wanted - level) / (255 - level))})`;
}

/** @param {string} computed */
function channels(computed) {
  return (computed.match(/[\d.]+/g) ?? []).map(Number);
}

/** @param {number[]} rgb */
function brightness([red, green, blue]) {
  return 0.3 * red + 0.59 * green + 0.11 * blue;
}

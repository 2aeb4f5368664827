// Watches what a canvas is painted for: its width, the screen's density and the page's theme.

import { themeAt } from "./theme.js";

/** @import { Theme } from "./theme.js" */
/** @typedef {{width: number, density: number, theme: Theme, seen: boolean}} Surface */

/**
 * @param {HTMLElement} node Its style must give `color` a transition, which reports a new theme,
 *   and give it an animation, which reports the end of a spell unseen, when a theme may have come.
 * @param {(surface: Surface) => void} onChange Called only while the node has a width.
 * @param {AbortSignal} signal
 * @returns {() => void} Measures again, for a change that nothing else reports.
 */
export function watchSurface(node, onChange, signal) {
  let inView = false;
  const measure = () => {
    const width = node.clientWidth;
    if (!width) return;
    const zoom = node.getBoundingClientRect().width / width; // in full screen
    const density = devicePixelRatio * (Math.abs(zoom - 1) < 0.01 ? 1 : zoom);
    onChange({ width, density, theme: themeAt(node), seen: inView && !document.hidden });
  };
  const watchDensity = () => {
    const present = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
    present.addEventListener("change", watchDensity, { once: true, signal });
    measure();
  };
  const sizes = new ResizeObserver(measure);
  const sight = new IntersectionObserver((entries) => {
    inView = entries[entries.length - 1].isIntersecting;
    measure();
  });
  for (const observer of [sizes, sight]) {
    observer.observe(node);
    signal.addEventListener("abort", () => observer.disconnect());
  }
  for (const type of ["transitionend", "animationend"]) {
    node.addEventListener(type, (event) => event.target === node && measure(), { signal });
  }
  document.addEventListener("visibilitychange", measure, { signal });
  watchDensity();
  return measure;
}

// The full-screen button. It enlarges the whole lab, controls and all, to fill the screen.

import { button, setGlyph } from "./dom.js";
import { themeAt } from "./theme.js";

const MARGIN = 0.97;

/** @param {() => void} onZoom @param {AbortSignal} signal */
export function fullScreenButton(onZoom, signal) {
  const made = button("glyph", () => {
    const lab = made.closest(".mcmc-lab");
    if (!(lab instanceof HTMLElement)) return;
    if (document.fullscreenElement === lab) return document.exitFullscreen();
    lab.style.setProperty("--mcmc-screen", themeAt(made).paper);
    lab.requestFullscreen();
  });
  // A verdict or a note may make the lab taller, and it must still fit.
  const sizes = new ResizeObserver(() => requestAnimationFrame(fit));
  const fit = () => {
    const lab = document.fullscreenElement;
    if (!(lab instanceof HTMLElement && lab.contains(made))) return;
    const parts = [...lab.children].filter((part) => part instanceof HTMLElement);
    const width = Math.max(...parts.map((part) => part.offsetWidth));
    const height = parts.reduce((total, part) => total + part.offsetHeight, 24);
    const zoom = Math.max(1, MARGIN * Math.min(innerWidth / width, innerHeight / height));
    // Each part is scaled about the screen's centre. With `zoom`, WebKit misplaces the pointer.
    for (const part of parts) {
      part.style.transformOrigin = `50% ${innerHeight / 2 - part.offsetTop}px`;
    }
    const before = Number(lab.style.getPropertyValue("--mcmc-zoom")) || Infinity;
    if (zoom > before) return; // or it would breathe as a note comes and goes
    lab.style.setProperty("--mcmc-zoom", `${zoom}`);
    onZoom();
  };
  const restart = () => {
    const lab = made.closest(".mcmc-lab");
    if (!(lab instanceof HTMLElement)) return;
    const full = document.fullscreenElement === lab;
    lab.style.removeProperty("--mcmc-zoom");
    setGlyph(made, "expand", full ? "Leave full screen" : "Full screen");
    sizes.disconnect();
    if (full) { for (const part of lab.children) sizes.observe(part); }
    onZoom();
  };
  document.addEventListener("fullscreenchange", restart, { signal });
  addEventListener("resize", () => document.fullscreenElement && restart(), { signal });
  signal.addEventListener("abort", () => sizes.disconnect());
  made.hidden = !document.fullscreenEnabled;
  return setGlyph(made, "expand", "Full screen");
}

// What plain ipywidgets need from the page. A lab works without it.

/**
 * Runs when a lab's <style> element joins the page.
 * @param {HTMLElement} style
 */
export function watchPage(style) {
  // Only the page knows the screen's density, so it ticks a hidden box when that is low.
  const low = matchMedia("(max-resolution: 1dppx)");
  const report = () => {
    const box = style.closest(".mcmc-lab")?.querySelector(".mcmc-low-density input");
    if (box instanceof HTMLInputElement && box.checked !== low.matches) box.click();
  };
  low.onchange = report;
  setTimeout(report, 300);
  // Or a click on the picture would give the keyboard to the notebook.
  style.closest(".mcmc-lab")?.setAttribute("tabindex", "-1");

  if ("mcmcWatched" in document.body.dataset) return;
  document.body.dataset.mcmcWatched = "";
  // Named in full: in an element's own handler, a bare name would be that element's method.
  globalThis.addEventListener("keydown", keepKeys, { capture: true });
  document.addEventListener("load", announceJpeg, { capture: true });
}

/**
 * Jupyter would take a lab's keys as its own: A inserts a cell, and X cuts one. The attribute turns
 * its shortcuts off. It is set key by key, so that running and saving work outside full screen.
 * @param {KeyboardEvent} event
 */
function keepKeys(event) {
  const { key, shiftKey, ctrlKey, metaKey } = event, target = /** @type {Element} */ (event.target);
  const projected = document.fullscreenElement?.closest(".mcmc-lab");
  const lab = projected ?? target.closest?.(".mcmc-lab");
  if (!(lab instanceof HTMLElement)) return;
  const runsOrSaves = (shiftKey && key === "Enter") || ((ctrlKey || metaKey) && key === "s");
  if (!lab.contains(target)) {
    // The focus was left behind the full screen. Safari gives none to a button that is clicked.
    event.stopPropagation();
    return lab.focus();
  }
  target.toggleAttribute("data-lm-suppress-shortcuts", Boolean(projected) || !runsOrSaves);
  if (key === "Escape" && !projected) {
    /** @type {HTMLElement | null} */ (lab.closest(".jp-Cell"))?.focus({ preventScroll: true });
  }
}

/** @param {Event} event */
function announceJpeg({ target }) {
  if (target instanceof Element && target.matches("img.mcmc-picture")) {
    target.dispatchEvent(new CustomEvent("mcmc-frame", { bubbles: true }));
  }
}

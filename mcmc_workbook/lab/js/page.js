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

  if ("mcmcWatched" in document.body.dataset) return;
  document.body.dataset.mcmcWatched = "";
  // Named in full: in an element's own handler, a bare name would be that element's method.
  globalThis.addEventListener("keydown", keepKeys, { capture: true });
  document.addEventListener("load", announceJpeg, { capture: true });
}

/**
 * Jupyter would take a control's keys as its own: an arrow leaves the cell, and X cuts it.
 * This attribute turns its shortcuts off, so it is set key by key, and Shift+Enter still works.
 * @param {KeyboardEvent} event
 */
function keepKeys({ target, key, ctrlKey, metaKey }) {
  const controls = ".mcmc-lab :is(select, .noUi-handle, .ui-slider-handle, .mcmc-grip)";
  if (!(target instanceof Element && target.matches(controls))) return;
  const own = /^(Arrow|Page|Home|End)/.test(key) || (target.matches("select") && key.length === 1);
  target.toggleAttribute("data-lm-suppress-shortcuts", own && !ctrlKey && !metaKey);
}

/** @param {Event} event */
function announceJpeg({ target }) {
  if (target instanceof Element && target.matches("img.mcmc-picture")) {
    target.dispatchEvent(new CustomEvent("mcmc-frame", { bubbles: true }));
  }
}

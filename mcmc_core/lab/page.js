// Runs when a lab's <style> element, which is `this`, joins the page. A lab works without it.

// Only the page knows the screen's density, so it ticks a hidden box when that is low.
const low = matchMedia('(max-resolution: 1dppx)');
low.onchange = () => {
  const box = this.closest('.mcmc-lab')?.querySelector('.mcmc-low-density input');
  if (box && box.checked !== low.matches) box.click();
};
setTimeout(low.onchange, 300);

// Jupyter would take a control's keys as its own: an arrow leaves the cell, and X cuts it.
// This attribute turns its shortcuts off, so it is set key by key, and Shift+Enter still works.
window.mcmcKeepKeys ??= ({ target, key, ctrlKey, metaKey }) => {
  if (!target.matches?.('.mcmc-lab :is(select, .noUi-handle, .ui-slider-handle)')) return;
  const own = /^(Arrow|Page|Home|End)/.test(key) || (target.matches('select') && key.length === 1);
  target.toggleAttribute('data-lm-suppress-shortcuts', own && !ctrlKey && !metaKey);
};
window.addEventListener('keydown', window.mcmcKeepKeys, { capture: true });

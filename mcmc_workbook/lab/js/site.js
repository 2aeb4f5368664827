// Brings the labs of a web page to life. ../../course/web/templates/lab.html marks their places.

import { addressOf, isPaused, labNamedBy, placesIn } from "./address.js";
import { Chunks } from "./chunks.js";
import { element } from "./dom.js";
import { controlsFor } from "./inputs.js";
import { noticesFor } from "./notices.js";
import { LabView } from "./view.js";

/** @import { Head, RecordedSource } from "./recorded.js" */

/** @param {HTMLElement} place @param {(head: Head, chunks: Chunks) => RecordedSource} sourceFor */
export async function openLab(place, sourceFor, chunks = new Chunks(place.dataset.frames ?? "")) {
  const head = JSON.parse(new TextDecoder().decode((await chunks.load(0))[0]));
  if ("front" in place.dataset) head.about.question = null; // there it is to move at once
  const source = sourceFor(head, chunks);
  const followLink = () => {
    if (labNamedBy(location.hash) !== place.id) return;
    source.jump(placesIn(location.hash, source));
    source.hopped = [];
  };
  followLink(); // before there is a view, which would take it for an answer to its question
  addEventListener("hashchange", followLink);

  const view = new LabView(source), { node: said, say, dismiss } = noticesFor(source);
  const pauseIfLinked = () =>
    labNamedBy(location.hash) === place.id && isPaused(location.hash, source) && view.pause();
  pauseIfLinked();
  addEventListener("hashchange", pauseIfLinked);
  const { row, buttons, actions } = controlsFor(source, view);
  row.onpointerdown = () => view.touched(false);
  buttons.onclick = ({ target }) =>
    void (target instanceof HTMLButtonElement && view.touched(true));
  actions.append(linkTo(place.id, source, view, say));
  const lab = element("div", "lab", row, buttons, element("div", "stage", said, view.node));
  const showWaiting = () => lab.classList.toggle("mcmc-waiting", !source.store.current);
  source.addEventListener("frames", showWaiting);
  source.addEventListener("settings", showWaiting);
  for (const type of ["pointerdown", "keydown"]) lab.addEventListener(type, dismiss, true);
  place.replaceChildren(lab);

  // A finger gives no warning, so fetch the first moves as the lab comes into view.
  const sight = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    if (head.counts.length > 1) chunks.fetch(1).catch(() => {});
    source.attend(source.axes.slice(0, 1).map(({ name }) => name));
    sight.disconnect();
  });
  sight.observe(place);
  return view;
}

/**
 * @param {string} id @param {RecordedSource} source @param {LabView} view
 * @param {(text: string) => void} say
 */
function linkTo(id, source, view, say) {
  const link = element("a", "link", "Link");
  link.title = "Copy a link to this lab, as it is set now";
  const follow = () => link.href = addressOf(id, source, view.running);
  source.addEventListener("settings", follow);
  link.onpointerdown = link.onfocus = follow; // a pause changes no setting
  follow();
  link.onclick = async (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    history.replaceState(null, "", link.href);
    try {
      await navigator.clipboard.writeText(link.href);
      say("Copied a link to this lab, with its settings.");
    } catch {
      say("The address bar now holds a link to this lab, with its settings.");
    }
  };
  return link;
}

/** @param {HTMLElement} place @param {unknown} error */
function showFailure(place, error) {
  console.error(error);
  const reason = "DecompressionStream" in globalThis
    ? "This lab could not be loaded. Check the connection, and reload the page."
    : "This lab needs a newer browser.";
  place.replaceChildren(element("p", "lab", reason));
}

/** Labs take their heights as they load, so the place that a link names has moved by then. */
function scrollToLinked() {
  document.getElementById(labNamedBy(location.hash))?.scrollIntoView();
}

/** @param {(place: HTMLElement) => Promise<unknown>} open */
export async function openLabs(open) {
  const places =
    /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-frames]"));
  let readerMoved = false;
  for (const type of ["wheel", "pointerdown", "keydown"]) {
    addEventListener(type, () => readerMoved = true, { once: true, passive: true });
  }
  addEventListener("hashchange", scrollToLinked);
  await Promise.all([...places].map((at) => open(at).catch((error) => showFailure(at, error))));
  await document.fonts.ready;
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
  const [visit] = /** @type {PerformanceNavigationTiming[]} */ (
    performance.getEntriesByType("navigation")
  );
  if (!readerMoved && visit?.type === "navigate") scrollToLinked();
}

// The pictures between two frames of a replay. Only what plainly continues is moved: a line that
// grows, bars that change height, dots that go somewhere. Anything else changes at once.

/** @import { Frame, Mark, Panel } from "./codec.js" */

// Shares of a step's time. When a candidate flies, the step is a sequence of the last four.
/** @type {Record<string, [number, number]>} */
const PHASES = {
  whole: [0, 0.8],
  before: [0, 0.2],
  candidate: [0.12, 0.52],
  verdict: [0.52, 0.74],
  after: [0.62, 0.92],
};
const LONGEST_SHIFT = 64; // points by which a window of the latest moves is seen to slide
const MOST_GLIDING = 1000;

/**
 * @param {Frame} from
 * @param {Frame} to
 * @param {boolean} slow Whether there is time to ease, and to follow a candidate.
 * @returns {(progress: number) => Frame}
 */
export function tween(from, to, slow) {
  const flies = slow && to.panels.some((panel) => panel.marks.some(isCandidate));
  const panels = to.panels.map((panel, index) =>
    tweenPanel(from.panels[index], panel, flies, slow)
  );
  return (progress) => ({
    ...(flies && progress < PHASES.verdict[0] ? from : to), // the readout waits for the verdict
    panels: panels.map((panel) => panel(progress)),
  });
}

/**
 * @param {Panel} from @param {Panel} to @param {boolean} flies @param {boolean} slow
 * @returns {(progress: number) => Panel}
 */
function tweenPanel(from, to, flies, slow) {
  if (JSON.stringify(from.axes) !== JSON.stringify(to.axes)) return () => to;
  const departure = to.marks.findIndex(isCandidate), unpaired = [...from.marks];
  /** @type {((progress: number) => Mark | undefined)[]} */
  const marks = to.marks.map((mark, index) => {
    if (isCandidate(mark)) return (progress) => flies ? onTheWay(mark, progress) : mark;
    const twin = unpaired.findIndex((other) => styleOf(other) === styleOf(mark));
    const old = twin < 0 ? undefined : unpaired.splice(twin, 1)[0];
    const joined = old && join(old, mark);
    // A candidate's caption would be wrong until it arrives.
    const waiting = mark.kind === "text" && departure >= 0 ? undefined : old;
    const phase = flies ? (index < departure ? "before" : "after") : "whole";
    return (progress) => {
      const share = slow ? during(phase, progress) : progress;
      return share >= 1 ? mark : joined?.(share) ?? (share < 0.5 ? waiting : mark);
    };
  });
  return (progress) => ({ ...to, marks: marks.flatMap((mark) => mark(progress) ?? []) });
}

/** @param {Mark} candidate @param {number} progress */
function onTheWay(candidate, progress) {
  const travelled = during("candidate", progress);
  return travelled ? { ...candidate, travelled, decided: during("verdict", progress) } : undefined;
}

/**
 * @param {Mark} old @param {Mark} mark
 * @returns {((share: number) => Mark) | undefined}
 */
function join(old, mark) {
  const count = mark.x.length, alike = old.x.length === count;
  const [sameX, sameY] = [alike && equal(old.x, mark.x), alike && equal(old.y, mark.y)];
  if (sameX && sameY) return () => mark;
  const kept = mark.kind === "area" || mark.kind === "text" ? -1 : overlap(old, mark);
  if (kept >= 0) return (share) => grown(mark, kept + share * (count - kept));
  const glides = mark.kind === "dots" ? alike && count <= MOST_GLIDING : sameX || sameY;
  if (!glides || mark.kind === "text") return undefined;
  return (share) => ({ ...mark, x: mix(old.x, mark.x, share), y: mix(old.y, mark.y, share) });
}

/**
 * How many of the new mark's first points were the old one's last, or −1 if it does not go on.
 * @param {Mark} old @param {Mark} mark
 */
function overlap(old, mark) {
  const end = old.x.length - (mark.kind === "trace" ? 2 : 0); // its last column was not yet full
  for (let shift = 0; shift === 0 || shift <= Math.min(LONGEST_SHIFT, end - 3); shift++) {
    const kept = end - shift;
    /** @param {"x" | "y"} axis */
    const continues = (axis) => equal(old[axis].subarray(shift, end), mark[axis].subarray(0, kept));
    if (kept <= mark.x.length && continues("x") && continues("y")) return kept;
  }
  return -1;
}

/** @param {Mark} mark @param {number} count Of points, the last perhaps only in part. */
function grown(mark, count) {
  const unit = mark.kind === "trace" ? 2 : 1;
  const whole = mark.kind === "dots" ? Math.round(count) : unit * Math.ceil(count / unit);
  const x = mark.x.slice(0, whole), y = mark.y.slice(0, whole);
  if (mark.kind === "line" && whole > 1) {
    for (const places of [x, y]) {
      places[whole - 1] += (places[whole - 2] - places[whole - 1]) * (whole - count) || 0;
    }
  }
  return { ...mark, x, y };
}

/** @param {Float32Array} from @param {Float32Array} to @param {number} share */
function mix(from, to, share) {
  return to.map((place, i) => Number.isNaN(from[i]) ? place : from[i] + share * (place - from[i]));
}

/** @param {Float32Array} one @param {Float32Array} other */
function equal(one, other) {
  return one.every((place, i) => Object.is(place, other[i]));
}

/** @param {Mark} mark */
function styleOf({ kind, colour, label, size, width, outline, text }) {
  return [kind, colour, label, size, width, outline, text].join();
}

/** @param {Mark} mark */
function isCandidate(mark) {
  return mark.kind === "candidate";
}

/** How far a phase has got, eased at both ends. @param {string} phase @param {number} progress */
function during(phase, progress) {
  const [start, end] = PHASES[phase];
  const share = Math.max(0, Math.min(1, (progress - start) / (end - start)));
  return share * share * (3 - 2 * share);
}

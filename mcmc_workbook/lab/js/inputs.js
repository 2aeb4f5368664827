// A recorded lab's controls, in plain HTML. They show where the Source is, never where it was sent.

import { button, element } from "./dom.js";
import { playsByItself } from "./replay.js";

/** @import { Places } from "./grid.js" */
/** @import { RecordedSource } from "./recorded.js" */
/** @import { LabView } from "./view.js" */
/** @typedef {{node: HTMLElement, show: () => void}} Input */

/** @param {RecordedSource} source @param {LabView} view */
export function controlsFor(source, view) {
  const inputs = source.axes.slice(0, -1).map(({ kind }, axis) =>
    (kind === "menu" ? menuInput : kind === "switch" ? switchInput : sliderInput)(source, axis)
  );
  const row = element("div", "controls", ...inputs.map(({ node }) => node));
  row.classList.toggle("mcmc-three", inputs.length === 3 || inputs.length > 4);
  const presets = source.presets.map(([label, places]) => presetInput(source, view, label, places));
  const runs = source.axes[inputs.length].values.length > 1 ? [runInput(source, view)] : [];
  const reset = button("reset", () => {
    view.pause();
    source.jump(new Map(source.opening.entries()));
  }, "Reset");
  const actions = element("div", "actions", ...runs.map(({ node }) => node), reset);
  const buttons = element("div", "buttons", ...presets.map(({ node }) => node), actions);
  const show = () => {
    for (const input of [...inputs, ...presets, ...runs]) input.show();
    inputs.forEach(({ node }, n) =>
      node.classList.toggle("mcmc-hopped", source.hopped.includes(n))
    );
  };
  source.addEventListener("settings", show);
  show();
  return { row, buttons, actions };
}

/** @param {RecordedSource} source @param {number} axis @returns {Input} */
function sliderInput(source, axis) {
  const { name, label, texts } = source.axes[axis];
  const input = element("input", ""), value = element("span", "value", new Text());
  Object.assign(input, { type: "range", name, min: 0, max: texts.length - 1, ariaLabel: label });
  value.ariaHidden = "true";
  const show = () => {
    input.value = String(source.setting[axis]);
    input.ariaValueText = /** @type {Text} */ (value.firstChild).data = texts[source.setting[axis]];
  };
  let dragging = false;
  input.onpointerdown = () => dragging = true;
  input.onkeydown = input.onblur = () => void (dragging = false);
  input.onpointerenter = input.onfocus = () => source.attend([name]);
  input.oninput = () => {
    source.slide(new Map([[axis, input.valueAsNumber]]), { dragging });
    show();
  };
  return { node: element("label", "control", element("span", "", label), input, value), show };
}

/** @param {RecordedSource} source @param {number} axis @returns {Input} */
function menuInput(source, axis) {
  const { name, label, texts } = source.axes[axis];
  const menu = element("select", "", ...texts.map((text) => new Option(text)));
  Object.assign(menu, { name, ariaLabel: label });
  let offeredAt = "";
  const show = () => {
    const menus = source.setting.filter((_, n) => source.axes[n].kind === "menu").join();
    if (menus !== offeredAt) {
      const offered = source.options(axis);
      [...menu.options].forEach((each, at) => each.hidden = each.disabled = !offered.has(at));
    }
    offeredAt = menus;
    if (menu.selectedIndex !== source.setting[axis]) menu.selectedIndex = source.setting[axis];
  };
  menu.onchange = () => {
    source.jump(new Map([[axis, menu.selectedIndex]]));
    show();
  };
  return { node: element("label", "control", element("span", "", label), menu), show };
}

/** @param {RecordedSource} source @param {number} axis @returns {Input} */
function switchInput(source, axis) {
  const { name, label } = source.axes[axis], box = element("input", "");
  Object.assign(box, { type: "checkbox", name });
  const show = () => void (box.checked = source.setting[axis] === 1);
  box.onchange = () => {
    source.jump(new Map([[axis, Number(box.checked)]]));
    show();
  };
  return { node: element("label", "control", element("span", "", label), box), show };
}

/**
 * @param {RecordedSource} source @param {LabView} view @param {string} label @param {Places} places
 * @returns {Input}
 */
function presetInput(source, view, label, places) {
  const namesAStep = [...places.keys()].some((axis) => source.axes[axis].kind === "replay");
  const node = button("preset", () => {
    const wanted = new Map(places);
    for (const { name } of namesAStep ? [] : source.about.replays.filter(playsByItself)) {
      wanted.set(source.axes.findIndex((axis) => axis.name === name), 0);
    }
    source.jump(wanted);
    if (namesAStep) view.pause();
    else view.restart();
  }, label);
  const show = () => {
    node.ariaPressed = `${[...places].every(([axis, at]) => source.setting[axis] === at)}`;
  };
  return { node, show };
}

/** @param {RecordedSource} source @param {LabView} view @returns {Input} */
function runInput(source, view) {
  const seed = source.axes.length - 1, count = new Text();
  const again = button("new-run", () => {
    if (source.newRun()) view.restart();
    else source.dispatchEvent(new Event("used-up"));
  }, "New run");
  again.onpointerenter = again.onfocus = () => source.attend(["seed"]);
  const show = () => void (count.data = `run ${source.setting[seed] + 1}`);
  return { node: element("span", "", element("span", "run", count), " ", again), show };
}

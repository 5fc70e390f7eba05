/** Bring a saved page to life: its theme, its controls, its surfaces and its plots. */
/** @import {SavedScene} from "./page-scene.js" */
/** @import {Options} from "../shared/types.js" */
import { hasWebGL, html } from "../shared/dom.js";
import { savedStage } from "./page-scene.js";

const NO_WEBGL = "This browser gives no WebGL, so the picture is a still one.";
const LOOKS = { colours: "Colours", reflections: "Reflections" };

/** @param {string} selector */
const find = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/**
 * @param {string} label
 * @param {{min: number, max: number, step: number, value: number}} range
 * @param {(value: number) => void} changed
 */
function slider(label, range, changed) {
  const input = html("input", { type: "range", "aria-label": label, ...range });
  const output = html("output", {}, String(range.value));
  input.disabled = range.min === range.max;
  input.oninput = () => changed(Number((output.value = input.value)));
  return html("label", {}, html("span", {}, label), input, output);
}

/**
 * Buttons of which one is down.
 * @param {string} label
 * @param {Record<string, string>} names By value.
 * @param {string} first
 * @param {(value: string) => void} changed
 */
function choice(label, names, first, changed) {
  const buttons = Object.entries(names).map(([value, name]) => {
    const button = html("button", { type: "button", class: "jupyter-button", value }, name);
    button.onclick = () => changed(press(value));
    return button;
  });
  const press = (/** @type {string} */ value) => {
    for (const button of buttons) {
      button.ariaPressed = String(button.classList.toggle("mod-active", button.value === value));
    }
    return value;
  };
  press(first);
  return html("div", { role: "group", "aria-label": label }, html("span", {}, label), ...buttons);
}

/** @param {SavedScene} saved */
async function showSurfaces(saved) {
  const { element, show } = await savedStage(Reflect.get(window, "THREE"), saved);
  const { panels } = saved.levels[saved.level].spec;
  const own = panels.map((panel) => panel.options.shading ?? saved.options.shading);
  // Panels that differ in their shading are one surface, and the switch picks among them.
  const mixed = new Set(own).size > 1;
  const reflects = panels[0].options.show_reflections ?? saved.options.show_reflections;
  const state = {
    level: saved.level,
    shading: mixed ? "both" : own[0],
    scale: saved.options.vertical_scale,
    look: reflects ? "reflections" : "colours",
  };
  const update = (/** @type {Partial<typeof state>} */ change) => {
    const { level, shading, scale, look } = Object.assign(state, change);
    const chosen = /** @type {Options} */ ({ vertical_scale: scale, ...(!mixed && { shading }) });
    chosen.show_reflections = look === "reflections";
    const wanted = (/** @type {number} */ i) => !mixed || ["both", own[i]].includes(shading);
    show(level, chosen, [...own.keys()].filter(wanted));
    // A plot's cursor may mark the level that was saved.
    document.body.classList.toggle("ps12-other-level", level !== saved.level);
  };
  const levels = Object.keys(saved.levels).map(Number);
  const steps = { min: Math.min(...levels), max: Math.max(...levels), step: 1, value: state.level };
  const scales = { min: 0.1, max: 5, step: 0.05, value: state.scale };
  const shadings = { flat: "Flat", phong: "Phong", ...(mixed && { both: "Side by side" }) };
  find(".ps12-toolbar").append(
    slider("Level", steps, (level) => update({ level })),
    choice("Shading", shadings, state.shading, (shading) => update({ shading })),
    choice("Show", LOOKS, state.look, (look) => update({ look })),
    slider("Vertical scale", scales, (scale) => update({ scale })),
  );
  find(".ps12-toolbar").hidden = false;
  const classes = own.length === 2 ? "ps12-scene ps12-pair" : "ps12-scene";
  find(".ps12-still").replaceWith(html("div", { class: classes }, element));
  update({});
}

/**
 * Run the notebook's own plot widget, on a model that never changes.
 * @param {string} script
 * @param {unknown[]} specs
 */
async function showPlots(script, specs) {
  const widget = await import(URL.createObjectURL(new Blob([script], { type: "text/javascript" })));
  for (const spec of specs) {
    const el = html("div", { class: "ps12-plot" });
    find(".ps12-extras").append(el);
    widget.render({ model: { get: () => spec, on() {} }, el });
  }
}

const dark = matchMedia("(prefers-color-scheme: dark)");
const followTheme = () => document.body.classList.toggle("theme-dark", dark.matches);
dark.addEventListener("change", followTheme);
followTheme();

const { scene, plots, plotScript } = JSON.parse(find("#saved").textContent ?? "");
if (plots.length) await showPlots(plotScript, plots);
if (scene && hasWebGL()) await showSurfaces(scene);
else if (scene) find(".ps12-still").append(html("p", { role: "status" }, NO_WEBGL));

/** A typeset rule with weights to click, and sliders, for RuleEditor in rule_editor.py. */
/** @import {RenderContext} from "../shared/types.js" */
import { html } from "../shared/dom.js";
import { snap, stopsAround, valueOf } from "./weight-stops.js";

/** @typedef {number | string} Knob The number of a term, or a letter. */
/** @typedef {[weight: string, derivative: string, corner: string, sites: string]} Term */
/** @typedef {[knob: Knob, value: string, original: string, reach: string]} Slider */
/**
 * @typedef {object} Spec
 * @property {string} rule Names the rule, so that late input for another one is ignored.
 * @property {string} result The derivative that it gives.
 * @property {Term[]} terms
 * @property {boolean} has_letters If so, its weights follow the letters and cannot be clicked.
 * @property {Knob | null} knob The one that is picked.
 * @property {Slider[]} sliders
 */

/** @type {(tag: string, ...children: (Node | string)[]) => Element} */
function math(tag, ...children) {
  const node = document.createElementNS("http://www.w3.org/1998/Math/MathML", tag);
  node.append(...children);
  return node;
}

/** @type {(derivative: string, corner: string, sites: string) => Element} */
function datum(derivative, corner, sites) {
  const below = [...sites].map((letter) => math("mi", letter.replace("-", "−")));
  const above = [...derivative].map((letter) => {
    const vector = math("mi", letter === "t" ? "𝐭" : "𝐦");
    return corner ? math("msub", vector, math("mi", corner)) : vector;
  });
  const scripts = [math("mrow", ...below), math("mrow", ...above)];
  return math("math", math("msubsup", math("mi", "f"), ...scripts));
}

/** @param {string} weight A fraction, whose sign is left out. */
function size(weight) {
  const parts = weight.replace("-", "").split("/");
  if (parts.some((part) => part.length > 7)) {
    return math("math", math("mn", `${Math.abs(valueOf(weight)).toPrecision(4)}…`));
  }
  const numbers = parts.map((part) => math("mn", part));
  return math("math", parts.length > 1 ? math("mfrac", ...numbers) : numbers[0]);
}

/** @param {RenderContext} context */
export function render({ model, el }) {
  const rule = html("div", { class: "ps12-typeset" });
  const list = html("div", { class: "ps12-knobs" });
  el.append(rule, list);
  /** @type {((slider: Slider) => void)[]} */
  let updates = [];
  let layout = "";
  /** @type {() => Spec} */
  const spec = () => model.get("_spec");

  /** As state, so that ipywidgets drops the steps that a busy kernel has missed. */
  const send = (/** @type {Knob} */ knob, /** @type {string | null} */ value) => {
    const serial = (model.get("_input").serial ?? 0) + 1;
    model.set("_input", { serial, rule: spec().rule, knob, value });
    model.save_changes();
  };

  const showRule = () => {
    const { result, terms, has_letters, knob } = spec();
    const focused = [...rule.querySelectorAll("button")].findIndex((b) => b.matches(":focus"));
    const parts = terms.map(([weight, ...rest], index) => {
      const sign = weight.startsWith("-") ? "−" : index ? "+" : "";
      const label = `Weight ${weight} of f${rest[0] && "^"}${rest[0]}_${rest[2]}`;
      const state = { "aria-label": label, "aria-pressed": String(index === knob) };
      const button = html("button", { type: "button", ...state }, size(weight));
      button.disabled = has_letters;
      button.onclick = () => send(index, null);
      return html("span", {}, sign, button, datum(...rest));
    });
    const left = html("span", {}, datum(result, "", "AB"), terms.length ? "=" : "= 0");
    rule.replaceChildren(left, ...parts);
    rule.querySelectorAll("button")[focused]?.focus({ preventScroll: true });
  };

  /** @type {(first: Slider) => (slider: Slider) => void} */
  const addSlider = ([knob, first, original, reach]) => {
    const stops = stopsAround(original, valueOf(reach));
    const [min, max] = [-1, 1].map((side) => valueOf(original) + side * valueOf(reach));
    const name = typeof knob === "string" ? knob : "Weight";
    const slider = html("input", { type: "range", min, max, step: "any", "aria-label": name });
    const box = html("input", { type: "text", "aria-label": `Value of ${name}` });
    slider.title = `The notch is at ${original}`;
    const label = html("span", {}, name);
    list.append(label, slider, box);
    let [shown, isHeld] = [first, false];
    const show = (/** @type {string} */ value) => {
      shown = box.value = value;
      slider.value = String(valueOf(value));
      slider.setAttribute("aria-valuetext", value);
      slider.style.setProperty("--value", `${(100 * (slider.valueAsNumber - min)) / (max - min)}%`);
    };
    const move = (/** @type {string} */ value) => {
      if (value !== shown) send(knob, value);
      show(value);
    };
    slider.oninput = () => move(snap(stops, slider.valueAsNumber).text);
    slider.onkeydown = (event) => {
      const way = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
      if (!way) return;
      event.preventDefault();
      const ahead = stops.filter((stop) => way * (stop.value - valueOf(shown)) > 0);
      move(ahead.at(way > 0 ? 0 : -1)?.text ?? shown);
    };
    slider.onpointerdown = () => (isHeld = true);
    slider.onpointerup = slider.onpointercancel = () => {
      isHeld = false;
      showAll();
    };
    box.onchange = () => move(box.value);
    // In JupyterLab, Enter in a box brings no change event.
    box.onkeydown = (event) => {
      if (event.key === "Enter") move(box.value);
    };
    return ([, value]) => {
      label.classList.toggle("ps12-picked", knob === spec().knob);
      if (!isHeld) show(value);
    };
  };

  const showAll = () => {
    if (!spec().terms) return;
    showRule();
    const { sliders } = spec();
    const wanted = JSON.stringify(sliders.map(([knob, , ...span]) => [knob, span]));
    if (wanted !== layout) {
      list.replaceChildren();
      [layout, updates] = [wanted, sliders.map(addSlider)];
    } else if ((model.get("_input").serial ?? 0) !== model.get("_answered")) return;
    updates.forEach((update, index) => update(sliders[index]));
  };
  model.on("change:_spec", showAll);
  model.on("change:_answered", showAll);
  showAll();
}

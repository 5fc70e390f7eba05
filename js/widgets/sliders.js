/** A list of numbers, each with a slider and a box, for Sliders in sliders.py. */
/** @import {RenderContext} from "../shared/types.js" */
import { html } from "../shared/dom.js";

/** @typedef {{label: string, value: number, centre: number, step: number}} Row */

/** A slider counts whole steps from its centre, so that it never rounds a value it only shows. */
const STEPS = 100;

/**
 * The value with enough digits to show a step of its slider.
 * @param {Row} row
 */
function written({ value, step }) {
  const digits = Math.log10(Math.max(Math.abs(value), step) / step) + 2;
  return String(Number(value.toPrecision(Math.max(4, Math.min(15, Math.floor(digits))))));
}

/** @param {RenderContext} context */
export function render({ model, el }) {
  const list = html("div", { class: "ps12-slider-list" });
  el.append(list);
  /** @type {((row: Row) => void)[]} */
  let updates = [];
  let labels = "";
  const isAnswered = () => (model.get("_input").serial ?? 0) === model.get("_answered");

  /** @type {(index: number, value: number) => void} */
  const send = (index, value) => {
    // As state, so that ipywidgets drops the steps that a busy kernel has missed. It holds every
    // value that has had no answer, as a dropped step may be the last one of another slider.
    const { serial = 0, values, subject } = model.get("_input");
    const now = model.get("_subject");
    const waiting = { ...(!isAnswered() && subject === now ? values : {}), [index]: value };
    model.set("_input", { serial: serial + 1, subject: now, values: waiting });
    model.save_changes();
  };

  /** @type {(first: Row, index: number) => (row: Row) => void} */
  const addRow = (first, index) => {
    let [row, isHeld, isTyping] = [first, false, false];
    const name = row.label;
    const slider = html("input", { type: "range", min: -STEPS, max: STEPS, "aria-label": name });
    const box = html("input", { type: "number", step: "any", "aria-label": `Value of ${name}` });
    list.append(html("span", {}, name), slider, box);
    const describe = () => {
      slider.setAttribute("aria-valuetext", box.value);
      // The track is coloured from zero to the value.
      slider.style.setProperty("--zero", `${50 - (50 * row.centre) / row.step / STEPS}%`);
      slider.style.setProperty("--value", `${50 + (50 * slider.valueAsNumber) / STEPS}%`);
    };
    slider.oninput = () => {
      const value = row.centre + Number((slider.valueAsNumber * row.step).toPrecision(4));
      box.value = written({ ...row, value });
      describe();
      send(index, value);
    };
    slider.onpointerdown = () => (isHeld = true);
    slider.onpointerup = slider.onpointercancel = slider.onchange = () => {
      isHeld = false;
      show();
    };
    box.oninput = () => (isTyping = true);
    box.onchange = () => {
      if (!isTyping) return;
      isTyping = false;
      if (Number.isFinite(box.valueAsNumber)) send(index, box.valueAsNumber);
      else show();
    };
    box.onblur = () => {
      isTyping = false;
    };
    // In JupyterLab, Enter in a number's box brings no change event.
    box.onkeydown = (event) => {
      if (event.key === "Enter") box.dispatchEvent(new Event("change"));
    };
    return (latest) => {
      row = latest;
      if (isHeld || isTyping) return;
      slider.value = String(Math.round((row.value - row.centre) / row.step));
      box.value = written(row);
      describe();
    };
  };

  const show = () => {
    /** @type {Row[]} */
    const rows = model.get("_rows");
    const wanted = JSON.stringify(rows.map((row) => row.label));
    if (wanted !== labels) {
      list.replaceChildren();
      [labels, updates] = [wanted, rows.map(addRow)];
    } else if (!isAnswered()) return;
    updates.forEach((update, index) => update(rows[index]));
  };
  model.on("change:_rows", show);
  model.on("change:_answered", show);
  show();
}

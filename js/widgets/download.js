/** A menu of formats that has the kernel write a file, and saves it (see download.py). */
/** @import {RenderContext} from "../shared/types.js" */
import { html } from "../shared/dom.js";
import { tell } from "../shared/kernel.js";

const [READY, BUSY] = ["Save surface…", "Writing…"];

/** @param {RenderContext} context */
export function render({ model, el }) {
  const prompt = html("option", { value: "", hidden: "" }, READY);
  const formats = Object.entries(model.get("_formats")).map(([suffix, name]) =>
    html("option", { value: suffix }, `${name} (${suffix})`),
  );
  const menu = html("select", { "aria-label": READY }, prompt, ...formats);
  el.append(html("div", { class: "widget-inline-hbox widget-dropdown" }, menu));

  // Every view of the widget hears the answer, and only the one that asked may save it.
  const view = Math.random();
  menu.onchange = () => {
    tell(model, { suffix: menu.value, view });
    [menu.value, prompt.textContent] = ["", BUSY];
  };
  /** @type {(answer: {view: number, name?: string}, buffers: DataView<ArrayBuffer>[]) => void} */
  const save = (answer, buffers) => {
    if (answer.view !== view) return;
    prompt.textContent = READY;
    if (!answer.name) return;
    const href = URL.createObjectURL(new Blob(buffers));
    html("a", { href, download: answer.name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  model.on("msg:custom", save);
}

/** A button and a drop target that send files to the kernel (see view/components/upload.py). */
/** @import {RenderContext} from "../shared/types.js" */
import { html } from "../shared/dom.js";
import { tell } from "../shared/kernel.js";

/** Jupyter's server drops the connection on a message of more than 10 MiB. */
const PIECE = 2 ** 20;

/** @param {RenderContext} context */
export function render({ model, el }) {
  const input = html("input", { type: "file", multiple: "", hidden: "" });
  const button = html("button", { class: "jupyter-button", type: "button" }, "Choose a file…");
  const formats = "A table of x, y, z (CSV, text, xlsx), or a mesh with heights";
  const zone = html(
    "div",
    { class: "ps12-drop" },
    html("div", { class: "ps12-drop-title" }, "Drop your data here"),
    html("div", { class: "ps12-drop-formats" }, formats),
    button,
    html("span", { class: "ps12-drop-hint" }, "or drop one"),
    input,
  );
  el.append(zone);

  /** @param {File[]} files */
  async function send(files) {
    if (!files.length || button.disabled) return;
    const size = files.reduce((sum, file) => sum + file.size, 0);
    button.disabled = true;
    try {
      tell(model, { event: "start", size });
      if (size > model.get("_max_bytes")) return;
      for (const file of files) {
        for (let at = 0; at === 0 || at < file.size; at += PIECE) {
          const piece = await file.slice(at, at + PIECE).arrayBuffer();
          /** @type {any} */ (model).send({ event: "piece", name: file.name }, undefined, [piece]);
        }
      }
      tell(model, { event: "end" });
    } catch {
      tell(model, { event: "unreadable" });
    } finally {
      button.disabled = false;
      input.value = ""; // So that the same file can be chosen again once it has been mended.
    }
  }

  button.addEventListener("click", () => input.click());
  input.addEventListener("change", () => send([...(input.files ?? [])]));

  /** @param {DragEvent} event Files can be dropped anywhere on the explorer that shows the box. */
  function dragged(event) {
    const card = zone.offsetParent && zone.closest(".ps12");
    if (!card || !event.composedPath().includes(card)) return;
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    card.classList.toggle("ps12-drop-over", ["dragenter", "dragover"].includes(event.type));
    if (event.type === "drop") send([...event.dataTransfer.files]);
  }
  const listening = new AbortController();
  for (const name of /** @type {const} */ (["dragenter", "dragover", "dragleave", "drop"])) {
    document.addEventListener(name, dragged, { capture: true, signal: listening.signal });
  }
  return () => listening.abort();
}

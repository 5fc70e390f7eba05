/** A part of each explorer that labels its controls, and dims them once the kernel has gone. */
/** @import {RenderContext} from "../shared/types.js" */
import { html } from "../shared/dom.js";
import { tell, watchShutdown } from "../shared/kernel.js";

const OFFLINE = "The kernel has restarted or stopped. Run the cell again to use the controls.";
/**
 * Milliseconds before a removed view is reported. A moved cell has its new view by then, and a cell
 * that was run again has closed the widget, about which the kernel would log a warning.
 */
const REMOVAL_WAIT = 1000;
/** What needs the kernel. The surface can still be turned, and saved as a picture. */
const CONTROLS = [
  ".widget-inline-hbox:not(.widget-html)",
  ".widget-toggle-buttons",
  ".jupyter-button",
  ".ps12-map",
  ".ps12-sliders",
  ".ps12-drop",
  ".ps12-diagram [role='application']",
].join();

const DRAGGED = ".widget-slider, .ps12-sliders, .ps12-knobs, .ps12-surface";
const PRESSES = ["pointerdown", "keydown", "focusin"];

/** The sliders of ipywidgets 8, and those of ipywidgets 7. */
const HANDLES_AND_READOUTS = ".noUi-handle, .ui-slider-handle, .widget-readout";

/** @type {Record<string, string>} The buttons of ipywidgets' Play have icons only. */
const ICONS = { "fa-play": "Play", "fa-pause": "Pause", "fa-stop": "Stop" };

/** @param {Element} root */
function nameControls(root) {
  for (const control of root.querySelectorAll(".widget-slider, .widget-toggle-buttons")) {
    const name = control.querySelector(".widget-label")?.textContent ?? "";
    for (const part of control.querySelectorAll(HANDLES_AND_READOUTS)) {
      part.setAttribute("aria-label", name);
    }
  }
  for (const button of root.querySelectorAll("button.widget-toggle-button")) {
    button.setAttribute("aria-pressed", String(button.classList.contains("mod-active")));
  }
  for (const icon of root.querySelectorAll(".widget-play button i")) {
    const kind = Object.keys(ICONS).find((name) => icon.classList.contains(name));
    icon.parentElement?.setAttribute("aria-label", kind ? ICONS[kind] : "Repeat");
  }
  root.querySelector(".ps12-message")?.setAttribute("role", "alert");
}

/**
 * Keep the notebook's own keys, such as the arrows and X for cut, from acting on the cell while
 * a control has the focus. JupyterLab looks for this mark on the focused element before its card.
 * @param {Event} event
 */
function keepShortcutsOff({ target }) {
  if (target instanceof Element) target.setAttribute("data-lm-suppress-shortcuts", "true");
}

/** @param {RenderContext} context */
export function render({ model, el }) {
  const notice = html("div", { class: "ps12-offline-notice", "aria-live": "polite" });
  el.append(notice);
  let [request, shutDown] = [0, false];
  const observer = new MutationObserver(() => (request ||= requestAnimationFrame(update)));
  /** @param {Event} event Undo takes back what a slider or handle does between two presses. */
  const reportPress = (event) => {
    const { target, type } = event;
    if (!(target instanceof Element) || (event instanceof KeyboardEvent && event.repeat)) return;
    const where = type === "focusin" ? ".ps12-sliders [type='number']" : DRAGGED;
    if (target.closest(where)) tell(model, { event: "press" });
  };
  /** @param {Event} event A box that is typed in keeps Ctrl+Z for its own text. */
  const reportUndo = (event) => {
    if (!(event instanceof KeyboardEvent && (event.ctrlKey || event.metaKey))) return;
    const key = event.key.toLowerCase();
    const isTyping = event.target instanceof HTMLInputElement && event.target.type !== "range";
    if (isTyping || !["y", "z"].includes(key)) return;
    event.preventDefault();
    tell(model, { event: key === "y" || event.shiftKey ? "redo" : "undo" });
  };
  const update = () => {
    request = 0;
    const root = el.closest(".ps12");
    if (!root) return;
    root.addEventListener("focusin", keepShortcutsOff);
    for (const type of PRESSES) root.addEventListener(type, reportPress, true);
    root.addEventListener("keydown", reportUndo, true);
    nameControls(root);
    const offline = shutDown || root.classList.contains("jupyter-widgets-disconnected");
    if (offline || notice.textContent) {
      notice.textContent = offline ? OFFLINE : "";
      for (const part of root.querySelectorAll(CONTROLS)) part.toggleAttribute("inert", offline);
    }
    observer.disconnect();
    observer.observe(root, { subtree: true, childList: true, attributeFilter: ["class"] });
  };
  // This fires once the element is on the page.
  const arrival = new ResizeObserver(update);
  arrival.observe(el);
  const stopWatching = watchShutdown(model, () => {
    shutDown = true;
    update();
  });

  // For js/lab/plugin.js, which asks before the notebook is saved. It gives "" if nothing is new.
  Reflect.set(el, "newerPicture", () => new Promise((resolve) => {
    if (notice.textContent) return resolve("");
    const answered = (/** @type {{picture: string}} */ { picture }) => {
      model.off("msg:custom", answered);
      resolve(picture);
    };
    model.on("msg:custom", answered);
    tell(model, { event: "picture" });
  }));

  const view = Math.random().toString(36);
  tell(model, { event: "shown", view, outputs: model.get("_outputs") });
  return () => {
    cancelAnimationFrame(request);
    arrival.disconnect();
    observer.disconnect();
    stopWatching();
    const report = { event: "removed", view, outputs: model.get("_outputs") };
    setTimeout(() => tell(model, report), REMOVAL_WAIT);
  };
}

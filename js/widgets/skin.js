/** An unseen part of each explorer: it brings style.css, and labels the controls. */
/** @import {RenderContext} from "../shared/types.js" */

/** @type {Record<string, string>} The buttons of ipywidgets' Play have icons only. */
const ICONS = { "fa-play": "Play", "fa-pause": "Pause", "fa-stop": "Stop" };

/** @param {Element} root */
function nameControls(root) {
  for (const control of root.querySelectorAll(".widget-slider, .widget-toggle-buttons")) {
    const name = control.querySelector(".widget-label")?.textContent ?? "";
    for (const part of control.querySelectorAll(".noUi-handle, .widget-readout")) {
      part.setAttribute("aria-label", name);
    }
  }
  for (const datum of root.querySelectorAll(".ps12-datum")) {
    const name = datum.querySelector(".widget-label")?.textContent ?? "";
    datum.querySelector("input")?.setAttribute("aria-label", `Value of ${name}`);
  }
  for (const button of root.querySelectorAll("button.widget-toggle-button")) {
    button.setAttribute("aria-pressed", String(button.classList.contains("mod-active")));
  }
  for (const icon of root.querySelectorAll(".widget-play button i")) {
    const kind = Object.keys(ICONS).find((name) => icon.classList.contains(name));
    icon.parentElement?.setAttribute("aria-label", kind ? ICONS[kind] : "Repeat");
  }
  root.querySelector(".ps12-error")?.setAttribute("role", "alert");
}

/** @param {RenderContext} context */
function render({ el }) {
  let request = 0;
  const observer = new MutationObserver(() => (request ||= requestAnimationFrame(update)));
  const update = () => {
    request = 0;
    const root = el.closest(".ps12");
    if (!root) return;
    // Keeps the notebook's own shortcuts, such as the arrow keys, off a focused control.
    root.setAttribute("data-lm-suppress-shortcuts", "true");
    nameControls(root);
    observer.disconnect();
    observer.observe(root, { subtree: true, childList: true, attributeFilter: ["class"] });
  };
  // This fires once the element is on the page.
  const arrival = new ResizeObserver(update);
  arrival.observe(el);
  return () => {
    cancelAnimationFrame(request);
    arrival.disconnect();
    observer.disconnect();
  };
}

export default { render };

/** A flat diagram with parts to pick, for view.diagram.Diagram. */
/** @import {Pair, RenderContext} from "../shared/types.js" */
import { svg } from "../shared/dom.js";

/**
 * @typedef {{points: Pair[], stroke: string, width: number, fill: string}} Shape
 * @typedef {{x: number, y: number, text: string, colour: string, size: number,
 *   symbol: boolean, raised: string}} Label
 * @typedef {{value: unknown, name: string, shape: Shape}} Target
 * @typedef {{size: Pair, description: string, parts: (Shape | Label)[], targets: Target[]}} Drawing
 */

const paint = (/** @type {string} */ name) => (name ? `var(--ps12-${name})` : "none");

/** @param {Shape} shape */
function path({ points, stroke, width, fill }) {
  const d = `M${points.join("L")}${fill || points.length === 1 ? "z" : ""}`;
  return svg("path", { d, stroke: paint(stroke), "stroke-width": width, fill: paint(fill) });
}

/** @param {Label} label */
function text({ x, y, text: words, colour, size, symbol, raised }) {
  const style = { fill: paint(colour), "font-size": size, class: symbol ? "ps12-symbol" : "" };
  const above = svg("tspan", { dx: 2, dy: -0.33 * size, "font-size": 0.8 * size }, raised);
  return svg("text", { x, y: y + 0.35 * size, ...style }, words, raised && above);
}

/** @param {RenderContext} context */
export function render({ model, el }) {
  const picture = svg("svg");
  el.append(picture);
  /** @type {Target[]} */
  let targets = [];

  const choose = (/** @type {Target | undefined} */ target) => {
    if (!target) return;
    model.set("value", target.value);
    model.save_changes();
  };
  const hotspot = (/** @type {Target} */ target) => {
    const spot = path(target.shape);
    spot.classList.add("ps12-target");
    spot.dataset.name = target.name;
    spot.append(svg("title", {}, target.name));
    spot.onclick = () => choose(target);
    return spot;
  };
  const draw = () => {
    /** @type {Drawing} */
    const drawing = model.get("_drawing");
    const [width, height] = drawing.size;
    targets = drawing.targets;
    const picks = targets.length > 0;
    picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
    picture.style.setProperty("--ps12-natural", `${width}px`);
    picture.setAttribute("role", picks ? "application" : "img");
    if (picks) picture.setAttribute("tabindex", "0");
    const help = picks ? " Click, or use the arrow keys." : "";
    picture.setAttribute("aria-label", drawing.description + help);
    const parts = drawing.parts.map((part) => ("points" in part ? path(part) : text(part)));
    picture.replaceChildren(...parts, ...targets.map(hotspot));
  };
  picture.onkeydown = (event) => {
    const forward = ["ArrowRight", "ArrowDown"].includes(event.key);
    if (!event.key.startsWith("Arrow")) return;
    event.preventDefault();
    event.stopPropagation();
    const now = targets.findIndex((target) => `${target.value}` === `${model.get("value")}`);
    choose(targets.at(forward ? (now + 1) % targets.length : now - 1));
  };
  model.on("change:_drawing", draw);
  draw();
}

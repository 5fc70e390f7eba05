/** A flat diagram with parts to pick, for view.diagram.Diagram. */
/** @import {Pair, RenderContext} from "../shared/types.js" */
/** @import {Label, Shape} from "./shapes.js" */
import { svg } from "../shared/dom.js";
import { drawPart, path } from "./shapes.js";

/**
 * @typedef {{value: unknown, name: string, shape: Shape}} Target
 * @typedef {{size: Pair, description: string, parts: (Shape | Label)[], targets: Target[]}} Drawing
 */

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
    picture.replaceChildren(...drawing.parts.map(drawPart), ...targets.map(hotspot));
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

/** A small map of a mesh on which a vertex or an edge is picked, for view.meshmap.MeshMap. */
/** @import {Pair, RenderContext} from "../shared/types.js" */
import { svg } from "../shared/dom.js";

/** Python scales the mesh to fit a square of this side. */
const SIDE = 160;

/**
 * @param {Pair} point
 * @param {Pair[]} ends One for a vertex, two for an edge.
 */
function distance([x, y], [[ax, ay], [bx, by] = [ax, ay]]) {
  const [dx, dy] = [bx - ax, by - ay];
  const t = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0));
  return Math.hypot(ax + t * dx - x, ay + t * dy - y);
}

/** @param {RenderContext} context */
export function render({ model, el }) {
  const map = svg("svg", { viewBox: `-14 -14 ${SIDE + 28} ${SIDE + 28}`, tabindex: 0 });
  const [base, hovered, chosen] = ["base", "hover", "chosen"].map((kind) =>
    svg("g", { class: `ps12-map-${kind}` }),
  );
  map.append(base, hovered, chosen);
  el.append(map);
  /** @type {Pair[]} */
  let points = [];
  /** @type {number[][]} */
  let choices = [];

  const path = (/** @type {number[]} */ item) => `M${item.map((i) => points[i]).join("L")}z`;
  /** @type {(layer: SVGElement, item: number[] | undefined) => void} */
  const mark = (layer, item = []) => {
    const drawn = item.length > 0 && item.every((i) => i < points.length);
    const shape = { d: drawn ? path(item) : "", "stroke-width": item.length === 1 ? 11 : 4 };
    layer.replaceChildren(svg("path", shape));
  };
  const showChoice = () => {
    const item = model.get("value");
    mark(chosen, item);
    const now = `${item.length === 1 ? "vertex" : "edge"} ${item.join("–")}`;
    map.setAttribute("role", "application");
    map.setAttribute("aria-label", `Map of the mesh: ${now}. Click, or use the arrow keys.`);
  };
  const draw = () => {
    const mesh = model.get("_mesh");
    ({ points, choices } = mesh);
    const fine = mesh.triangles.length > 150;
    const d = mesh.triangles.map(path).join("");
    base.replaceChildren(svg("path", { d, "stroke-width": fine ? 0.3 : 1 }));
    for (const [i, [x, y]] of points.length <= 16 ? points.entries() : []) {
      const out = Math.hypot(x - SIDE / 2, y - SIDE / 2);
      const [dx, dy] = out > 20 ? [(x - SIDE / 2) / out, (y - SIDE / 2) / out] : [0, -1.3];
      base.append(svg("text", { x: x + 10 * dx, y: y + 10 * dy + 3.5 }, String(i)));
    }
    showChoice();
  };

  const nearest = (/** @type {MouseEvent} */ event) => {
    const inverse = map.getScreenCTM()?.inverse();
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(inverse);
    // Every edge is at least as near as its ends, so vertices get a head start.
    const reach = Math.min(9, (0.2 * SIDE) / Math.sqrt(points.length));
    const away = choices.map(
      (item) => distance([x, y], item.map((i) => points[i])) - (item.length === 1 ? reach : 0),
    );
    return choices[away.reduce((best, d, i) => (d < away[best] ? i : best), 0)];
  };
  const choose = (/** @type {number[] | undefined} */ item) => {
    if (!item) return;
    model.set("value", item);
    model.save_changes();
  };
  map.onpointermove = (event) => mark(hovered, nearest(event));
  map.onpointerleave = () => mark(hovered, []);
  map.onclick = (event) => choose(nearest(event));
  map.onkeydown = (event) => {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    event.stopPropagation();
    const now = choices.findIndex((item) => `${item}` === `${model.get("value")}`);
    choose(choices.at((now + step) % choices.length));
  };
  model.on("change:_mesh", draw);
  model.on("change:value", showChoice);
  draw();
}

/** The symbols of domain points, as PointSymbol in view/diagrams/domain.py describes them. */
import { html, svg } from "../shared/dom.js";
import { path } from "./shapes.js";

/**
 * @typedef {{name: string, points: number[], corners: number, size: number, turn: number,
 *   stroke: string, fill: string}} PointLayer
 */

/**
 * One path with a layer's symbol at each of some places.
 * @param {PointLayer} layer
 * @param {number[][]} places
 * @param {number} radius That of a symbol of size 1.
 */
export function symbols({ corners, size, turn, stroke, fill }, places, radius) {
  const r = size * radius;
  const angles = Array.from({ length: corners }, (_, i) => 2 * Math.PI * (i / corners + turn));
  const outline = (/** @type {number[]} */ [x, y]) =>
    corners
      ? `M${angles.map((a) => [x + r * Math.sin(a), y - r * Math.cos(a)]).join("L")}z`
      : `M${x - r},${y}a${r},${r} 0 0 0 ${2 * r},0a${r},${r} 0 0 0 ${-2 * r},0z`;
  const drawn = path({ points: [[0, 0]], stroke, fill, width: Math.min(1.3, radius / 3) });
  drawn.setAttribute("d", places.map(outline).join(""));
  return drawn;
}

/** @param {PointLayer} layer */
export function legendKey(layer) {
  const key = symbols({ ...layer, size: Math.min(layer.size, 1.6) }, [[0, 0]], 4.2);
  const icon = svg("svg", { viewBox: "-9 -9 18 18" }, key);
  return html("span", {}, icon, layer.name);
}

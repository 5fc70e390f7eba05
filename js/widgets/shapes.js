/** The shapes and labels of view/diagrams/drawing.py, as SVG. */
/** @import {Pair} from "../shared/types.js" */
import { svg } from "../shared/dom.js";

/**
 * @typedef {{points: Pair[], stroke: string, width: number, fill: string}} Shape
 * @typedef {{x: number, y: number, text: string, colour: string, size: number,
 *   symbol: boolean, raised: string}} Label
 */

const paint = (/** @type {string} */ name) => (name ? `var(--ps12-${name})` : "none");

/** @param {Shape} shape */
export function path({ points, stroke, width, fill }) {
  const d = `M${points.join("L")}${fill || points.length === 1 ? "z" : ""}`;
  return svg("path", { d, stroke: paint(stroke), "stroke-width": width, fill: paint(fill) });
}

/** @param {Label} label */
function text({ x, y, text: words, colour, size, symbol, raised }) {
  const style = { fill: paint(colour), "font-size": size, class: symbol ? "ps12-symbol" : "" };
  const above = svg("tspan", { dx: 2, dy: -0.33 * size, "font-size": 0.8 * size }, raised);
  return svg("text", { x, y: y + 0.35 * size, ...style }, words, raised && above);
}

/** @param {Shape | Label} part */
export function drawPart(part) {
  return "points" in part ? path(part) : text(part);
}

/** A mesh drawn in SVG, with a hovered and a chosen item. Both maps are built on it. */
/** @import {Pair} from "../shared/types.js" */
import { svg } from "../shared/dom.js";

/** @typedef {number[]} Item A vertex `[i]` or an edge `[i, j]`. */

/**
 * @param {Pair} point
 * @param {Pair[]} ends One for a vertex, two for an edge.
 */
function distance([x, y], [[ax, ay], [bx, by] = [ax, ay]]) {
  const [dx, dy] = [bx - ax, by - ay];
  const t = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0));
  return Math.hypot(ax + t * dx - x, ay + t * dy - y);
}

/** @param {Item} item */
export function itemName(item) {
  return `${item.length === 1 ? "vertex" : "edge"} ${item.join("–")}`;
}

export class MeshPicture {
  /**
   * @param {number} side Python scales the points to a square of this side.
   * @param {number} margin The room round that square.
   */
  constructor(side, margin) {
    this.side = side;
    const viewBox = [-margin, -margin, side + 2 * margin, side + 2 * margin].join(" ");
    this.element = svg("svg", { viewBox, tabindex: 0, role: "application" });
    const layer = (/** @type {string} */ kind) => svg("g", { class: `ps12-map-${kind}` });
    this.layers = { base: layer("base"), hover: layer("hover"), chosen: layer("chosen") };
    this.element.append(...Object.values(this.layers));
    /** @type {Pair[]} */
    this.points = [];
  }

  /** @param {number[]} vertices */
  path(vertices) {
    return `M${vertices.map((i) => this.points[i]).join("L")}z`;
  }

  /**
   * @param {Pair[]} points
   * @param {number[][]} triangles
   */
  draw(points, triangles) {
    this.points = points;
    const d = triangles.map((triangle) => this.path(triangle)).join("");
    const lines = svg("path", { d, "stroke-width": triangles.length > 150 ? 0.3 : 1 });
    this.layers.base.replaceChildren(lines);
    const middle = this.side / 2;
    for (const [i, [x, y]] of points.length <= 16 ? points.entries() : []) {
      const out = Math.hypot(x - middle, y - middle);
      const [dx, dy] = out > middle / 4 ? [(x - middle) / out, (y - middle) / out] : [0, -1.2];
      this.layers.base.append(svg("text", { x: x + 12 * dx, y: y + 12 * dy + 4 }, String(i)));
    }
  }

  /**
   * @param {"hover" | "chosen"} layer
   * @param {Item} item
   */
  mark(layer, item = []) {
    const isDrawn = item.length > 0 && item.every((i) => i < this.points.length);
    const shape = { d: isDrawn ? this.path(item) : "", "stroke-width": item.length === 1 ? 11 : 4 };
    this.layers[layer].replaceChildren(svg("path", shape));
  }

  /**
   * @param {MouseEvent} event
   * @returns {Pair} The pointer's place among the points.
   */
  place(event) {
    const box = this.element.getBoundingClientRect();
    const view = this.element.viewBox.baseVal;
    return [
      view.x + (view.width * (event.clientX - box.left)) / box.width,
      view.y + (view.height * (event.clientY - box.top)) / box.height,
    ];
  }

  /**
   * @param {Pair} place
   * @param {Item[]} items
   * @returns {Item | undefined} The nearest item that is within reach.
   */
  nearest(place, items, reach = Infinity) {
    // Every edge is at least as near as its ends, so vertices get a head start.
    const start = Math.min(9, (0.2 * this.side) / Math.sqrt(this.points.length));
    const away = items.map(
      (item) => distance(place, item.map((i) => this.points[i])) - (item.length === 1 ? start : 0),
    );
    const best = away.reduce((least, d, i) => (d < away[least] ? i : least), 0);
    return away[best] <= reach ? items[best] : undefined;
  }
}

/**
 * @param {Item[]} items
 * @param {Item} current
 * @param {number} step 1 for the next item, and -1 for the one before.
 */
export function stepThrough(items, current, step) {
  const now = items.findIndex((item) => `${item}` === `${current}`);
  return items.at((Math.max(now, step < 0 ? 0 : -1) + step) % items.length);
}

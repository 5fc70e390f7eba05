/** The mesh editor with a spline space's domain points on it, for DomainMap in domain.py. */
/** @import {Model, Pair, RenderContext} from "../shared/types.js" */
/** @import {Item} from "./mesh-picture.js" */
import { html, svg } from "../shared/dom.js";
import { ARROWS, MESH_TOOLS, MeshEditor, rows } from "./mesh-editor.js";
import { drawPart, path } from "./shapes.js";

/**
 * @typedef {{name: string, outline: Pair[], stroke: string, fill: string, points: number[]}} Layer
 */

/** @type {Record<string, string>} */
const POINT_TOOLS = {
  Point: "Click a point to choose it, and again to take it back. Or use the arrow keys and Enter.",
  Ring: "Click a ring round a vertex, or drag outwards from the vertex. A digit key gives its radius.",
  Disc: "Click a disc round a vertex, or drag outwards from the vertex. A digit key gives its radius.",
};
const TOOLS = {
  ...POINT_TOOLS,
  Smoothness: "Click a vertex or an inner edge to raise its smoothness. Shift+click lowers it.",
  ...MESH_TOOLS,
  Move: "Drag a vertex. It snaps exactly to the dashed lines, where the dimension can jump.",
};
/** How near to a domain point the pointer must be. */
const REACH = 14;

/**
 * One path with a layer's symbol at each of some places.
 * @param {Layer} layer
 * @param {number[][]} places
 * @param {number} radius
 */
function symbols({ outline, stroke, fill }, places, radius) {
  const drawn = path({ points: [[0, 0]], stroke, fill, width: Math.min(1.3, radius / 3) });
  const corners = (/** @type {number[]} */ [x, y]) =>
    outline.map(([u, v]) => [(x + radius * u).toFixed(2), (y + radius * v).toFixed(2)]);
  drawn.setAttribute("d", places.map((place) => `M${corners(place).join("L")}z`).join(""));
  return drawn;
}

class DomainMap extends MeshEditor {
  /** @param {Model} model */
  constructor(model) {
    super(model, TOOLS);
    const layer = (/** @type {string} */ name) => svg("g", { class: `ps12-domain-${name}` });
    this.layers = {
      extras: layer("extras"),
      conditions: layer("conditions"),
      aim: layer("aim"),
      points: layer("points"),
    };
    this.legend = html("div", { class: "ps12-legend" });
    /** @type {number[][]} */
    this.places = [];
    /** @type {Map<number, number>[]} For each domain point, its steps from each vertex near it. */
    this.steps = [];
    /** The domain point that the pointer or the keys are at, or -1. */
    this.point = -1;
    /** The vertex from which a ring or a disc is being dragged outwards, or -1. */
    this.centre = -1;
  }

  /** @param {HTMLElement} parent */
  start(parent) {
    this.picture.layers.base.after(...Object.values(this.layers));
    super.start(parent);
    this.map.after(this.legend);
    this.map.onblur = () => this.aim(-1);
    this.model.on("change:_places", () => this.draw());
    this.model.on("change:_layers", () => this.drawPoints());
    this.model.on("change:_extras", () => this.drawExtras());
    this.model.on("change:_conditions", () => this.drawConditions());
  }

  isChoosing() {
    return this.tool in POINT_TOOLS;
  }

  items() {
    if (this.isChoosing()) return [];
    return this.tool === "Smoothness" ? [...this.mesh.vertices, ...this.mesh.edges] : super.items();
  }

  /** @param {string} name */
  takeTool(name) {
    super.takeTool(name);
    this.map.classList.toggle("ps12-choosing", this.isChoosing());
    this.aim(-1);
  }

  connect() {
    const corners = rows(this.model.get("_triangles"), Int32Array, 3);
    const table = rows(this.model.get("_steps"), Int32Array, 4);
    this.steps = [];
    for (const [row, [point, ...steps]] of table.entries()) {
      const vertices = corners[Math.floor((row * corners.length) / table.length)];
      this.steps[point] ??= new Map();
      vertices.forEach((vertex, i) => this.steps[point].set(vertex, steps[i]));
    }
    this.point = this.centre = -1;
    super.connect();
  }

  draw() {
    super.draw();
    this.places = rows(this.model.get("_places"), Float64Array, 2);
    this.drawExtras();
    this.drawPoints();
    this.aim(this.point);
  }

  drawExtras() {
    this.layers.extras.replaceChildren(...this.model.get("_extras").map(drawPart));
  }

  drawPoints() {
    /** @type {Layer[]} */
    const layers = this.model.get("_layers");
    const drawn = layers.map((layer) => {
      const places = layer.points.map((point) => this.places[point]).filter(Boolean);
      return symbols(layer, places, this.model.get("_radius"));
    });
    this.layers.points.replaceChildren(...drawn);
    const key = (/** @type {Layer} */ layer) => {
      const icon = svg("svg", { viewBox: "-8 -8 16 16" }, symbols(layer, [[0, 0]], 4));
      return html("span", {}, icon, layer.name);
    };
    this.legend.replaceChildren(...layers.filter((layer) => layer.name).map(key));
  }

  drawConditions() {
    const { point, parts, text } = this.model.get("_conditions");
    const isShown = this.tool === "Point" && point === this.point && point >= 0;
    this.layers.conditions.replaceChildren(...(isShown ? parts.map(drawPart) : []));
    this.hint.textContent = isShown ? text : this.tools[this.tool];
  }

  /** @returns {Item} What the tool would choose: `[point]`, or `[vertex, radius]`. */
  target() {
    const steps = this.steps[this.point];
    if (!steps || this.tool === "Point") return steps ? [this.point] : [];
    const nearest = [...steps].reduce((a, b) => (b[1] < a[1] ? b : a));
    return this.centre < 0 ? nearest : [this.centre, steps.get(this.centre) ?? 0];
  }

  /** @param {number} point Show what the tool would choose there. */
  aim(point) {
    this.point = point;
    const [first, radius] = this.target();
    const isAimed = (/** @type {number[]} */ _, /** @type {number} */ i) => {
      if (radius === undefined) return i === first;
      const steps = this.steps[i]?.get(first) ?? Infinity;
      return this.tool === "Disc" ? steps <= radius : steps === radius;
    };
    const d = this.places.filter(isAimed).map((place) => `M${place}z`).join("");
    const width = 4 * this.model.get("_radius");
    this.layers.aim.replaceChildren(svg("path", { d, "stroke-width": width }));
    this.map.classList.toggle("ps12-on-item", point >= 0);
    if (this.isChoosing()) this.describe(point < 0 ? "" : `domain point ${point}`);
    const asked = this.tool === "Point" ? point : -1;
    if (asked !== this.model.get("_hovered")) {
      // As state, so that ipywidgets drops the questions that a busy kernel has missed.
      this.model.set("_hovered", asked);
      this.model.save_changes();
    }
    this.drawConditions();
    if (radius !== undefined) {
      this.hint.textContent = `${this.tool} of radius ${radius} round vertex ${first}.`;
    }
  }

  /**
   * @param {(dx: number, dy: number, point: number) => number} cost Of a point's offset.
   * @param {number[]} from
   * @returns {number} The point with the least cost, or -1 if all are infinite.
   */
  cheapest([x, y], cost) {
    const costs = this.places.map(([u, v], point) => cost(u - x, v - y, point));
    const least = costs.reduce((a, b) => Math.min(a, b), Infinity);
    return least < Infinity ? costs.indexOf(least) : -1;
  }

  /** @param {PointerEvent} event */
  move(event) {
    if (!this.isChoosing()) return super.move(event);
    const point = this.cheapest(this.picture.place(event), (dx, dy, point) => {
      const away = Math.hypot(dx, dy);
      return (this.centre < 0 ? away <= REACH : this.steps[point].has(this.centre)) ? away : Infinity;
    });
    if (point !== this.point) this.aim(point);
  }

  /** @param {PointerEvent} event */
  press(event) {
    if (this.tool === "Smoothness") {
      const item = this.under(event);
      return item && this.send({ action: event.shiftKey ? "lower" : "smoothness", item });
    }
    if (!this.isChoosing()) return super.press(event);
    this.move(event);
    if (this.tool === "Point" || this.point < 0) return this.choose(this.target());
    [this.centre] = this.target();
    this.map.setPointerCapture(event.pointerId);
  }

  release() {
    if (this.centre >= 0) this.choose(this.target());
    this.centre = -1;
    super.release();
  }

  leave() {
    this.aim(-1);
    super.leave();
  }

  /** @param {Item} item */
  choose(item) {
    if (item.length) this.send({ action: this.tool.toLowerCase(), item });
  }

  /** @param {Pair} direction Go to the next point that way, or start in the middle. */
  walk([u, v]) {
    const middle = this.picture.side / 2;
    if (this.point < 0) return this.aim(this.cheapest([middle, middle], (x, y) => Math.hypot(x, y)));
    const next = this.cheapest(this.places[this.point], (dx, dy) => {
      const [ahead, aside] = [dx * u + dy * v, Math.abs(dx * v - dy * u)];
      return ahead > 0.3 * aside ? ahead + 2 * aside : Infinity;
    });
    if (next >= 0) this.aim(next);
  }

  /** @param {KeyboardEvent} event */
  answerKey(event) {
    const { key } = event;
    const step = { n: 1, p: -1 }[key.toLowerCase()];
    const isDelete = ["Delete", "Backspace"].includes(key);
    if (event.ctrlKey || event.metaKey) return super.answerKey(event);
    if (key.toLowerCase() === "c") this.send({ action: "complete" });
    else if (isDelete && this.tool === "Smoothness") {
      if (this.marked.length) this.send({ action: "lower", item: this.marked });
    } else if (!this.isChoosing()) return super.answerKey(event);
    else if (ARROWS[key]) this.walk(ARROWS[key]);
    else if (step) this.aim((Math.max(this.point, -step) + step + this.places.length) % this.places.length);
    else if (this.point < 0) return false;
    else if (key === " " || (key === "Enter" && !event.shiftKey)) this.choose(this.target());
    else if (isDelete) this.send({ action: "release", item: [this.point] });
    else if (/^\d$/.test(key) && this.tool !== "Point") this.choose([this.target()[0], Number(key)]);
    else return false;
    return true;
  }
}

/** @param {RenderContext} context */
export function render({ model, el }) {
  new DomainMap(model).start(el);
}

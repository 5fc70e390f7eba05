/** The mesh editor with a spline space's domain points on it, for view/diagrams/domain_map.py. */
/** @import {Model, Pair, RenderContext} from "../shared/types.js" */
/** @import {Item} from "./mesh-picture.js" */
/** @import {PointLayer} from "./point-symbols.js" */
import { html, svg } from "../shared/dom.js";
import { ARROWS, MESH_TOOLS, MeshEditor, rows } from "./mesh-editor.js";
import { legendKey, symbols } from "./point-symbols.js";
import { drawPart, path } from "./shapes.js";

/** @type {Record<string, string>} */
const POINT_TOOLS = {
  Point:
    "Click a free point to choose it, or a chosen one to see its spline.\n" +
    "Keys: the arrows move, Enter chooses, and C completes.",
  Ring: "Point at a vertex, move outwards, and click to choose the ring.",
  Disc: "Point at a vertex, move outwards, and click to choose the disc.",
};
const TOOLS = {
  ...POINT_TOOLS,
  Smoothness:
    "Click a vertex or an inner edge to raise its smoothness.\n" +
    "Shift+click lowers it. Keys: the arrows, Enter and Delete.",
  ...MESH_TOOLS,
  Move:
    "Drag a vertex. It snaps exactly to lines where the dimension can jump.\n" +
    "Keys: N and P mark a vertex, and the arrows move it.",
};
const IN_PROOF =
  "Point at a symbol to see how the proof finds it.\nClick a chosen point to see its spline.";
/** How near to a domain point the pointer must be, to mean the point and to mean its ring. */
const [POINT_REACH, RING_REACH] = [14, 60];

class DomainMap extends MeshEditor {
  /** @param {Model} model */
  constructor(model) {
    super(model, TOOLS);
    const layer = (/** @type {string} */ name) => svg("g", { class: `ps12-domain-${name}` });
    this.layers = {
      extras: layer("extras"),
      diagonals: layer("diagonals"),
      guides: layer("guides"),
      conditions: layer("conditions"),
      aim: layer("aim"),
      points: layer("points"),
      names: layer("names"),
      vertices: layer("vertices"),
    };
    this.legend = html("div", { class: "ps12-legend" });
    /** @type {number[][]} */
    this.places = [];
    /** @type {Map<number, number>[]} For each domain point, its steps from each vertex near it. */
    this.steps = [];
    /** @type {Item[]} */
    this.innerEdges = [];
    /** The domain point that the pointer or the keys are at, or -1. */
    this.point = -1;
    /** The vertex that rings and discs go round, or -1. A pressed pointer holds on to it. */
    this.centre = -1;
    this.isPressed = false;
  }

  /** @param {HTMLElement} parent */
  start(parent) {
    this.picture.layers.base.after(...Object.values(this.layers));
    super.start(parent);
    this.map.after(this.legend);
    this.map.onblur = () => this.aim(-1);
    this.model.on("change:_places", () => this.draw());
    this.model.on("change:_layers", () => this.drawPoints());
    this.model.on("change:_shapes", () => this.drawShapes());
    this.model.on("change:_explanation", () => this.drawExplanation());
    this.model.on("change:_in_proof", () => this.offerTools());
  }

  /** @param {string} tool The proof has its own space and points, which can only be looked at. */
  canUse(tool) {
    return this.model.get("_in_proof") ? tool === "Point" : super.canUse(tool);
  }

  isChoosing() {
    return this.tool in POINT_TOOLS;
  }

  items() {
    if (this.isChoosing()) return [];
    return this.tool === "Smoothness" ? [...this.mesh.vertices, ...this.innerEdges] : super.items();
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
    const sides = corners.flatMap(([a, b, c]) => [[a, b], [b, c], [c, a]]);
    for (const side of sides) side.sort((a, b) => a - b);
    // An inner edge is one that comes a second time.
    const seen = new Set();
    this.innerEdges = sides.filter((side) => seen.size === seen.add(`${side}`).size);
    this.point = this.centre = -1;
    super.connect();
  }

  draw() {
    super.draw();
    const onTop = this.picture.layers.base.querySelectorAll("text, .ps12-vertices");
    this.layers.vertices.replaceChildren(...onTop);
    this.places = rows(this.model.get("_places"), Float64Array, 2);
    this.drawShapes();
    this.drawPoints();
    this.aim(this.point);
  }

  drawShapes() {
    for (const name of /** @type {const} */ (["extras", "diagonals", "guides"])) {
      this.layers[name].replaceChildren(...this.model.get("_shapes")[name].map(path));
    }
  }

  drawPoints() {
    /** @type {PointLayer[]} */
    const layers = this.model.get("_layers");
    const drawn = layers.map((layer) => {
      // The points of a new space can arrive before its layers.
      const places = layer.points.map((point) => this.places[point]).filter(Boolean);
      return symbols(layer, places, this.model.get("_radius"));
    });
    this.layers.points.replaceChildren(...drawn);
    this.layers.names.replaceChildren(...this.model.get("_names").map(drawPart));
    this.legend.replaceChildren(...layers.filter((layer) => layer.name).map(legendKey));
    this.drawExplanation();
  }

  /** Show the conditions of the point that is aimed at, once the kernel has sent them. */
  drawExplanation() {
    const { point, text, shapes, keys } = this.model.get("_explanation");
    const [centre, radius] = this.target();
    const isShown = this.tool === "Point" && point === this.point && point >= 0;
    this.layers.conditions.replaceChildren(...(isShown ? shapes.map(path) : []));
    if (isShown) {
      const key = (/** @type {string[]} */ [colour, words]) =>
        html("span", { class: "ps12-key", style: `--key: var(--ps12-${colour})` }, words);
      const lead = keys.length ? "Its conditions:" : "It takes part in no smoothness condition.";
      this.hint.replaceChildren(`${text}\n${lead}`, ...keys.map(key));
    } else if (radius !== undefined) {
      this.hint.textContent = `${this.tool} of radius ${radius} round vertex ${centre}.`;
    } else this.hint.textContent = this.model.get("_in_proof") ? IN_PROOF : this.tools[this.tool];
  }

  /** @returns {Item} What the tool would choose: `[point]`, or `[vertex, radius]`. */
  target() {
    if (this.point < 0) return [];
    if (this.tool === "Point") return [this.point];
    return [this.centre, this.steps[this.point].get(this.centre) ?? 0];
  }

  /** @param {number} point Show what the tool would choose there. */
  aim(point) {
    this.point = point;
    const steps = [...(this.steps[point] ?? [[-1, 0]])];
    const [nearest, least] = steps.reduce((a, b) => (b[1] < a[1] ? b : a));
    const isAround = this.steps[point]?.has(this.centre);
    if (!this.isPressed && (least === 0 || !isAround)) this.centre = nearest;
    const [first, radius] = this.target();
    const isAimed = (/** @type {number[]} */ _, /** @type {number} */ i) => {
      if (radius === undefined) return i === first;
      const away = this.steps[i]?.get(first) ?? Infinity;
      return this.tool === "Disc" ? away <= radius : away === radius;
    };
    const d = this.places.filter(isAimed).map((place) => `M${place}z`).join("");
    const width = 3.8 * this.model.get("_radius");
    this.layers.aim.replaceChildren(svg("path", { d, "stroke-width": width }));
    this.map.classList.toggle("ps12-on-item", point >= 0);
    if (this.isChoosing()) this.describe(point < 0 ? "" : `domain point ${point}`);
    const asked = this.tool === "Point" ? point : -1;
    if (asked !== this.model.get("_hovered")) {
      // As state, so that ipywidgets drops the questions that a busy kernel has missed.
      this.model.set("_hovered", asked);
      this.model.save_changes();
    }
    this.drawExplanation();
  }

  /**
   * @param {number[]} from
   * @param {(dx: number, dy: number, point: number) => number} cost Of a point's offset.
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
    const reach = this.tool === "Point" ? POINT_REACH : RING_REACH;
    const point = this.cheapest(this.picture.place(event), (dx, dy, point) => {
      const away = Math.hypot(dx, dy);
      const isMeant = this.isPressed ? this.steps[point].has(this.centre) : away <= reach;
      return isMeant ? away : Infinity;
    });
    if (point !== this.point) this.aim(point);
  }

  /** @param {PointerEvent} event */
  press(event) {
    if (this.tool === "Smoothness") {
      const item = this.under(event);
      return item && this.send({ action: event.shiftKey ? "lower" : "raise", item });
    }
    if (!this.isChoosing()) return super.press(event);
    this.move(event);
    if (this.tool === "Point" || this.point < 0) return this.choose();
    // A finger cannot point without pressing, so it drags outwards instead.
    this.isPressed = true;
    this.map.setPointerCapture(event.pointerId);
  }

  release() {
    if (this.isPressed) this.choose();
    this.isPressed = false;
    super.release();
  }

  leave() {
    this.aim(-1);
    super.leave();
  }

  choose() {
    if (this.point >= 0) this.send({ action: this.tool.toLowerCase(), item: this.target() });
  }

  /** @param {Pair} direction Go to the next point that way, or start in the middle. */
  walk([u, v]) {
    const middle = this.picture.side / 2;
    const distance = (/** @type {number} */ x, /** @type {number} */ y) => Math.hypot(x, y);
    if (this.point < 0) return this.aim(this.cheapest([middle, middle], distance));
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
    const isEnter = key === " " || (key === "Enter" && !event.shiftKey);
    const count = this.places.length;
    if (event.ctrlKey || event.metaKey) return super.answerKey(event);
    if (key.toLowerCase() === "c") this.send({ action: "complete" });
    else if (this.tool === "Smoothness" && (isEnter || isDelete)) {
      if (this.marked.length) this.send({ action: isEnter ? "raise" : "lower", item: this.marked });
    } else if (!this.isChoosing()) return super.answerKey(event);
    else if (ARROWS[key]) this.walk(ARROWS[key]);
    else if (step) this.aim((Math.max(this.point, step < 0 ? 0 : -1) + step + count) % count);
    else if (isEnter) this.choose();
    else if (isDelete && this.point >= 0) this.send({ action: "release", item: [this.point] });
    else return false;
    return true;
  }
}

/** @param {RenderContext} context */
export function render({ model, el }) {
  new DomainMap(model).start(el);
}

/** A map on which a mesh is edited by pointer or keys, for EditingMap in meshmap.py. */
/** @import {Model, Pair, RenderContext} from "../shared/types.js" */
/** @import {Item} from "./mesh-picture.js" */
import { html, svg } from "../shared/dom.js";
import { tell } from "../shared/kernel.js";
import { MeshPicture, itemName, stepThrough } from "./mesh-picture.js";

/** How near to an item the pointer must be, beyond a vertex's head start. */
const REACH = 8;

/** @type {Record<string, string>} Each tool, and how it is used. */
export const MESH_TOOLS = {
  Move: "Drag a vertex. The arrow keys move the marked one, and N and P mark another.",
  Add: "Click inside, on an edge or outside. Enter splits the edge that the arrow keys mark.",
  Remove: "Click a vertex. Enter removes the one that the arrow keys mark.",
  Flip: "Click an inner edge. Enter flips the one that the arrow keys mark.",
};

/** @type {Record<string, Pair>} */
export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/**
 * The rows of a table that Python sent as bytes.
 * @param {DataView} bytes
 * @param {Float64ArrayConstructor | Int32ArrayConstructor} Kind
 * @param {number} width
 */
export function rows(bytes, Kind, width) {
  const copy = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength).slice();
  const flat = new Kind(copy.buffer);
  const row = (/** @type {number} */ i) => [...flat.subarray(width * i, width * (i + 1))];
  return Array.from({ length: flat.length / width }, (_, i) => row(i));
}

/** A subclass can add tools of its own. Call `start` once it is made. */
export class MeshEditor {
  /**
   * @param {Model} model
   * @param {Record<string, string>} tools The first is in hand at the start.
   */
  constructor(model, tools) {
    this.model = model;
    this.tools = tools;
    this.tool = Object.keys(tools)[0];
    this.picture = new MeshPicture(model.get("_side"), 0);
    this.map = this.picture.element;
    this.hint = html("div", { class: "ps12-note" });
    this.buttons = Object.keys(tools).map((name) =>
      html("button", { type: "button", class: "jupyter-button" }, name),
    );
    this.edition = NaN;
    /** @type {{triangles: number[][], vertices: Item[], edges: Item[]}} */
    this.mesh = { triangles: [], vertices: [], edges: [] };
    /** @type {Item[]} */
    this.flippable = [];
    /** @type {Item} */
    this.marked = [];
    /** @type {{vertex: number, gesture: number, offset: number[], place?: number[]} | null} */
    this.drag = null;
  }

  /** @param {HTMLElement} parent */
  start(parent) {
    const { map, model, buttons } = this;
    parent.append(html("div", { class: "ps12-tools", role: "group" }, ...buttons), map, this.hint);
    for (const button of buttons) button.onclick = () => this.takeTool(button.textContent ?? "");
    map.onpointerdown = (event) => void (event.button === 0 && this.press(event));
    map.onpointermove = (event) => this.move(event);
    map.onlostpointercapture = () => this.release();
    map.onpointerleave = () => this.leave();
    map.onkeydown = (event) => {
      if (!this.answerKey(event)) return;
      event.preventDefault();
      event.stopPropagation();
    };
    // Backbone reports changes only once all of a message's values are set.
    model.on("change:_points", () => this.edition === model.get("_edition") && this.draw());
    model.on("change:_edition", () => this.connect());
    model.on("change:_flippable", () => this.offerTools());
    this.connect();
  }

  /** @param {string} tool Whether it has anything to act on. */
  canUse(tool) {
    if (tool === "Flip") return this.flippable.length > 0;
    return tool !== "Remove" || this.mesh.triangles.length > 1;
  }

  /** Disable the tools that cannot work. If one of them is in hand, take the first instead. */
  offerTools() {
    this.flippable = rows(this.model.get("_flippable"), Int32Array, 2);
    for (const button of this.buttons) button.disabled = !this.canUse(button.textContent ?? "");
    this.takeTool(this.canUse(this.tool) ? this.tool : Object.keys(this.tools)[0]);
  }

  /** What the tool in hand acts on. */
  items() {
    if (this.tool === "Flip") return this.flippable;
    return ["Move", "Remove"].includes(this.tool) ? this.mesh.vertices : this.mesh.edges;
  }

  /** @param {Item} item Where the keys act. It is dropped if the tool cannot act on it. */
  mark(item = []) {
    this.marked = this.items().find((known) => `${known}` === `${item}`) ?? [];
    this.picture.mark("chosen", this.marked);
    this.describe(this.marked.length ? itemName(this.marked) : "");
  }

  /** @param {string} marked */
  describe(marked) {
    const state = `${this.tool} tool.${marked && ` Marked is ${marked}.`}`;
    this.map.setAttribute("aria-label", `Mesh editor, ${state} ${this.tools[this.tool]}`);
  }

  /** @param {string} name */
  takeTool(name) {
    this.map.dataset.tool = this.tool = name;
    this.hint.textContent = this.tools[name];
    for (const button of this.buttons) {
      button.classList.toggle("mod-active", button.textContent === name);
      button.setAttribute("aria-pressed", String(button.textContent === name));
    }
    this.mark(this.marked);
  }

  /** Read a mesh whose triangles have changed. */
  connect() {
    const triangles = rows(this.model.get("_triangles"), Int32Array, 3);
    const vertices = [...new Set(triangles.flat())].sort((a, b) => a - b).map((i) => [i]);
    this.mesh = { triangles, vertices, edges: rows(this.model.get("_edges"), Int32Array, 2) };
    this.edition = this.model.get("_edition");
    this.draw();
    this.offerTools();
  }

  draw() {
    const { picture, mesh } = this;
    const points = /** @type {Pair[]} */ (rows(this.model.get("_points"), Float64Array, 2));
    picture.draw(points, mesh.triangles);
    const d = mesh.vertices.map((vertex) => picture.path(vertex)).join("");
    const size = Math.min(7, 50 / Math.sqrt(points.length));
    picture.layers.base.append(svg("path", { d, class: "ps12-vertices", "stroke-width": size }));
    picture.mark("hover");
    this.mark(this.marked);
  }

  /**
   * The edition lets the kernel ignore an edit whose numbers are out of date.
   * @param {object} edit
   */
  stamped(edit) {
    return { ...edit, edition: this.edition };
  }

  /** @param {object} edit */
  send(edit) {
    tell(this.model, this.stamped(edit));
  }

  /** @param {MouseEvent} event */
  under(event) {
    if (this.tool === "Add") return undefined;
    return this.picture.nearest(this.picture.place(event), this.items(), REACH);
  }

  /** @param {PointerEvent} event */
  press(event) {
    const [place, item] = [this.picture.place(event), this.under(event)];
    if (this.tool === "Add") return this.send({ action: "add", place });
    if (!item) return;
    if (this.tool !== "Move") return this.send({ action: this.tool.toLowerCase(), item });
    const offset = this.picture.points[item[0]].map((value, i) => value - place[i]);
    this.drag = { vertex: item[0], gesture: Math.random(), offset };
    this.map.setPointerCapture(event.pointerId);
    this.map.classList.add("ps12-dragging");
    this.mark(item);
  }

  /** @param {PointerEvent} event */
  move(event) {
    const { drag, picture } = this;
    if (!drag) {
      const item = this.under(event);
      this.map.classList.toggle("ps12-on-item", Boolean(item));
      return picture.mark("hover", item);
    }
    const inside = (/** @type {number} */ value) => Math.max(4, Math.min(picture.side - 4, value));
    drag.place = picture.place(event).map((value, i) => inside(value + drag.offset[i]));
    // As state, so that ipywidgets drops the steps that a busy kernel has missed.
    const step = { action: "move", item: [drag.vertex], place: drag.place, gesture: drag.gesture };
    this.model.set("_drag", this.stamped(step));
    this.model.save_changes();
  }

  release() {
    const { drag } = this;
    if (drag?.place) {
      this.send({ action: "move", item: [drag.vertex], place: drag.place, gesture: drag.gesture });
    }
    this.drag = null;
    this.map.classList.remove("ps12-dragging");
  }

  leave() {
    this.picture.mark("hover");
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {boolean} Whether the key was one of the map's.
   */
  answerKey({ key, shiftKey, ctrlKey, metaKey }) {
    const { tool, marked: item } = this;
    const arrow = ARROWS[key];
    const step = arrow ? arrow[0] + arrow[1] : { n: 1, p: -1 }[key.toLowerCase()];
    if (ctrlKey || metaKey) return false;
    if (arrow && tool === "Move" && item.length) {
      this.send({ action: "nudge", item, by: arrow.map((v) => v * (shiftKey ? 12 : 3)) });
    } else if (step) {
      this.mark(stepThrough(this.items(), item, step));
    } else if (key === "Enter" && !shiftKey && tool !== "Move" && item.length) {
      this.send({ action: tool === "Add" ? "split" : tool.toLowerCase(), item });
    } else if (["Delete", "Backspace"].includes(key) && item.length === 1) {
      this.send({ action: "remove", item });
    } else return false;
    return true;
  }
}

/** @param {RenderContext} context */
export function render({ model, el }) {
  new MeshEditor(model, MESH_TOOLS).start(el);
}

/** A map on which a mesh is edited by pointer or keys, for EditingMap in meshmap.py. */
/** @import {Pair, RenderContext} from "../shared/types.js" */
/** @import {Item} from "./mesh-picture.js" */
import { html, svg } from "../shared/dom.js";
import { tell } from "../shared/kernel.js";
import { MeshPicture, itemName, stepThrough } from "./mesh-picture.js";

/** Python scales the points to a square of this side. */
const SIDE = 280;
/** How near to an item the pointer must be, beyond a vertex's head start. */
const REACH = 8;

/** @type {Record<string, string>} Each tool, and how it is used. */
const TOOLS = {
  Move: "Drag a vertex. The arrow keys move the marked one, and N and P mark another.",
  Add: "Click inside, on an edge or outside. Enter splits the edge that the arrow keys mark.",
  Remove: "Click a vertex. Enter removes the one that the arrow keys mark.",
  Flip: "Click an inner edge. Enter flips the one that the arrow keys mark.",
};

/** @type {Record<string, Pair>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * The rows of a table that Python sent as bytes.
 * @param {DataView} bytes
 * @param {Float64ArrayConstructor | Int32ArrayConstructor} Kind
 * @param {number} width
 */
function rows(bytes, Kind, width) {
  const copy = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength).slice();
  const flat = new Kind(copy.buffer);
  const row = (/** @type {number} */ i) => [...flat.subarray(width * i, width * (i + 1))];
  return Array.from({ length: flat.length / width }, (_, i) => row(i));
}

/** @param {RenderContext} context */
export function render({ model, el }) {
  const picture = new MeshPicture(SIDE, 0);
  const map = picture.element;
  const hint = html("div", { class: "ps12-note" });
  const buttons = Object.keys(TOOLS).map((name) =>
    html("button", { type: "button", class: "jupyter-button" }, name),
  );
  el.append(html("div", { class: "ps12-tools", role: "group" }, ...buttons), map, hint);

  let tool = "Move";
  /** @type {{triangles: number[][], vertices: Item[], edges: Item[]}} */
  let mesh = { triangles: [], vertices: [], edges: [] };
  /** @type {Item} */
  let chosen = [];
  /** @type {{vertex: number, gesture: number, offset: number[], place?: number[]} | null} */
  let drag = null;

  const items = () => (tool === "Move" || tool === "Remove" ? mesh.vertices : mesh.edges);
  const choose = (/** @type {Item} */ item = []) => {
    chosen = item;
    picture.mark("chosen", item);
    const marked = item.length ? ` Marked is ${itemName(item)}.` : "";
    map.setAttribute("aria-label", `Mesh editor, ${tool} tool.${marked} ${TOOLS[tool]}`);
  };
  const takeTool = (/** @type {string} */ name) => {
    map.dataset.tool = tool = name;
    hint.textContent = TOOLS[name];
    for (const button of buttons) {
      button.classList.toggle("mod-active", button.textContent === name);
      button.setAttribute("aria-pressed", String(button.textContent === name));
    }
    choose(chosen.length === items()[0]?.length ? chosen : []);
  };
  const draw = () => {
    const points = /** @type {Pair[]} */ (rows(model.get("_points"), Float64Array, 2));
    picture.draw(points, mesh.triangles);
    const d = mesh.vertices.map((vertex) => picture.path(vertex)).join("");
    const size = Math.min(7, 50 / Math.sqrt(points.length));
    picture.layers.base.append(svg("path", { d, class: "ps12-vertices", "stroke-width": size }));
    picture.mark("hover");
    choose(chosen);
  };
  const connect = () => {
    const triangles = rows(model.get("_triangles"), Int32Array, 3);
    const vertices = [...new Set(triangles.flat())].sort((a, b) => a - b).map((i) => [i]);
    mesh = { triangles, vertices, edges: rows(model.get("_edges"), Int32Array, 2) };
    chosen = items().find((item) => `${item}` === `${chosen}`) ?? [];
    draw();
  };

  // The edition lets the kernel ignore an edit whose vertex numbers are out of date.
  const stamped = (/** @type {object} */ edit) => ({ ...edit, edition: model.get("_edition") });
  const send = (/** @type {object} */ edit) => tell(model, stamped(edit));
  const under = (/** @type {MouseEvent} */ event) =>
    tool === "Add" ? undefined : picture.nearest(picture.place(event), items(), REACH);

  map.onpointerdown = (event) => {
    if (event.button !== 0) return;
    const [place, item] = [picture.place(event), under(event)];
    if (tool === "Add") return send({ action: "add", place });
    if (!item) return;
    if (tool !== "Move") return send({ action: tool.toLowerCase(), item });
    const offset = picture.points[item[0]].map((value, i) => value - place[i]);
    drag = { vertex: item[0], gesture: Math.random(), offset };
    map.setPointerCapture(event.pointerId);
    choose(item);
  };
  map.onpointermove = (event) => {
    if (!drag) {
      const item = under(event);
      map.classList.toggle("ps12-on-item", Boolean(item));
      return picture.mark("hover", item);
    }
    const { vertex, gesture, offset } = drag;
    drag.place = picture.place(event).map((v, i) => Math.max(4, Math.min(SIDE - 4, v + offset[i])));
    // As state, so that ipywidgets drops the steps that a busy kernel has missed.
    model.set("_drag", stamped({ action: "move", item: [vertex], place: drag.place, gesture }));
    model.save_changes();
  };
  map.onlostpointercapture = () => {
    if (drag?.place) {
      send({ action: "move", item: [drag.vertex], place: drag.place, gesture: drag.gesture });
    }
    drag = null;
  };
  map.onpointerleave = () => picture.mark("hover");

  /** @param {KeyboardEvent} event */
  const answerKey = ({ key, shiftKey, ctrlKey, metaKey }) => {
    const arrow = ARROWS[key];
    const step = arrow ? arrow[0] + arrow[1] : { n: 1, p: -1 }[key.toLowerCase()];
    if (ctrlKey || metaKey) {
      if (key !== "z") return false;
      send({ action: "undo" });
    } else if (arrow && tool === "Move" && chosen.length) {
      send({ action: "nudge", item: chosen, by: arrow.map((v) => v * (shiftKey ? 12 : 3)) });
    } else if (step) {
      choose(stepThrough(items(), chosen, step));
    } else if (key === "Enter" && !shiftKey && tool !== "Move" && chosen.length) {
      send({ action: tool === "Add" ? "split" : tool.toLowerCase(), item: chosen });
    } else if (["Delete", "Backspace"].includes(key) && chosen.length === 1) {
      send({ action: "remove", item: chosen });
    } else return false;
    return true;
  };
  map.onkeydown = (event) => {
    if (!answerKey(event)) return;
    event.preventDefault();
    event.stopPropagation();
  };

  for (const button of buttons) button.onclick = () => takeTool(button.textContent ?? "");
  // Backbone reports changes only once all of a message's values are set.
  model.on("change:_points", () => edition === model.get("_edition") && draw());
  model.on("change:_edition", () => {
    edition = model.get("_edition");
    connect();
  });
  let edition = model.get("_edition");
  connect();
  takeTool(tool);
}

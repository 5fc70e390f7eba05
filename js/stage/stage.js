/**
 * The frame round a three.js scene: panels, axes, colour bars, read-out, buttons and keys.
 * It knows nothing of widgets. Its host puts a transparent WebGL canvas into `surface`, and calls
 * `prepare` before each render. The scene's meshes are named "surface 0", "marks 0", "surface 1"…
 */
/** @import {Hit, Options, Pair, Rect, SceneSpec, Three, Triple} from "../shared/types.js" */
/** @import {HandleStep, HandleView} from "./handles.js" */
import { drawAxes } from "./axes.js";
import { fitLens, projector, steer } from "./camera.js";
import { drawColourBar } from "./colourbar.js";
import { html, watchSize } from "../shared/dom.js";
import { Handles } from "./handles.js";
import { arrange } from "./layout.js";
import { dressMarks, dressSurface } from "./materials.js";
import { pick } from "./pick.js";
import { readPalette, readTheme, watchTheme } from "../shared/theme.js";

/**
 * @typedef {object} Host
 * @property {Three} scene
 * @property {Three} camera
 * @property {Three} controls OrbitControls, or one with `target`, `update` and `dispatchEvent`.
 * @property {() => SceneSpec} spec
 * @property {() => Options} options
 * @property {() => void} redraw Asks for a render.
 * @property {(hit: Hit | null) => void} [onHover]
 * @property {(hit: Hit) => void} [onClick]
 * @property {(step: HandleStep) => void} [onDrag] Without it, handles cannot be moved.
 */

const HINT = "Drag or use the arrow keys to turn · scroll or + − to zoom";
const HANDLE_HINT = "Drag a point · Shift + ← → choose one, Shift + ↑ ↓ move it";
/** The lower right corner that the buttons cover, as style.css places them. */
const BUTTONS = { width: 168, height: 32 };
/** A stage draws its first frame before it has a size. The last stage's is a good guess. */
const LAST_ROOM = Symbol.for("ps12-widgets: the last stage's size");

export class Stage {
  /** @param {Host} host */
  constructor(host) {
    this.host = host;
    /** @type {{width: number, height: number}} */
    this.room = Reflect.get(window, LAST_ROOM) ?? { width: 640, height: 0 };
    this.painted = "";
    this.backdrop = html("canvas", { class: "ps12-backdrop" });
    this.surface = html("div", { class: "ps12-surface", tabindex: 0, role: "application" });
    this.readout = html("div", { class: "ps12-readout", hidden: "" });
    this.isDescribed = false;
    const reset = html("button", { type: "button", title: "Home key" }, "Reset view");
    const save = html("button", { type: "button" }, "Save PNG");
    reset.onclick = () => this.resetView();
    save.onclick = () => html("a", { href: this.toPNG(), download: "surface.png" }).click();
    const buttons = html("div", { class: "ps12-stage-buttons" }, reset, save);
    this.hint = html("div", { class: "ps12-hint" }, HINT);
    this.handles = new Handles(() => this.handleView(), (step) => host.onDrag?.(step));
    const { ring } = this.handles;
    const parts = [this.backdrop, this.surface, this.hint, ring, this.readout, buttons];
    this.element = html("div", { class: "ps12-stage" }, ...parts);
    this.theme = readTheme(this.element);
    this.palette = readPalette(this.element);
    const stops = [watchSize(this.element, () => this.refresh()), watchTheme(() => this.refresh())];
    this.dispose = () => stops.forEach((stop) => stop());
    this.listen();
    host.controls.update();
  }

  /** Draw again if the size or the theme has changed. */
  refresh() {
    const look = () => JSON.stringify([this.canvasSize(), this.theme, this.palette]);
    const before = look();
    const { clientWidth: width, clientHeight: height } = this.element;
    if (width > 0) Reflect.set(window, LAST_ROOM, (this.room = { width, height }));
    this.theme = readTheme(this.element);
    this.palette = readPalette(this.element);
    if (look() !== before) this.host.redraw();
  }

  canvasSize() {
    const { width, height } = this.room;
    return { width, height: Math.max(this.panels().needed || 0, height) };
  }

  panels() {
    const shared = this.host.options();
    const { panels: given, tallest } = this.host.spec();
    // Reflection lines take the place of the colours.
    const specs = given.map((spec) =>
      ({ ...shared, ...spec.options }).show_reflections ? { ...spec, colours: null } : spec,
    );
    const { needed, places } = arrange(specs, this.room, tallest);
    const panels = specs.map((spec, i) => {
      const options = { ...shared, ...spec.options };
      const box = /** @type {Triple} */ (spec.box.with(2, spec.box[2] * options.vertical_scale));
      return { spec, options, box, ...places[i] };
    });
    return { needed, panels };
  }

  /**
   * Size the renderer, aim the camera, set every mesh's uniforms, and paint what lies behind.
   * @param {Three} renderer
   */
  prepare(renderer) {
    const { scene, camera, controls } = this.host;
    const { needed, panels } = this.panels();
    scene.visible = panels.length > 0;
    if (!scene.visible) return;
    this.element.style.minHeight = `${needed}px`;
    const { width, height } = this.canvasSize();
    const ratio = devicePixelRatio * (this.element.currentCSSZoom ?? 1);
    if (renderer.getPixelRatio() !== ratio) renderer.setPixelRatio(ratio);
    const size = renderer.getSize();
    if (size.width !== width || size.height !== height) renderer.setSize(width, height);
    const boxes = panels.flatMap((panel) => [panel.box, panel.spec.box]);
    const framed = [0, 1, 2].map((i) => Math.max(...boxes.map((box) => box[i])));
    const { eye } = this.host.spec();
    fitLens(camera, controls.target, eye, /** @type {Triple} */ (framed), panels[0].viewport);
    camera.updateMatrixWorld(true);

    for (const mesh of scene.children) {
      const [kind, number] = mesh.name.split(" ");
      const panel = panels[Number(number)];
      mesh.material.visible = Boolean(panel) && (kind === "surface" || panel.options.show_marks);
      if (!panel) continue;
      if (kind === "surface") dressSurface(mesh, panel, ratio);
      else dressMarks(mesh, panel, ratio, this.palette);
      const { x, y, width, height } = panel.viewport;
      mesh.frustumCulled = false;
      mesh.onBeforeRender = () => renderer.setViewport(x, y, width, height);
    }

    // Off the page there are no colours and fonts to paint with.
    if (!this.theme.ink) return;
    const look = JSON.stringify([panels, camera.matrixWorld.elements, this.theme, width, ratio]);
    // Once the render has been sent off, so that the two are done side by side.
    if (look !== this.painted) queueMicrotask(() => this.paint(panels, width, height, ratio));
    this.painted = look;
  }

  /**
   * @param {ReturnType<Stage["panels"]>["panels"]} panels
   * @param {number} width
   * @param {number} height
   * @param {number} ratio
   */
  paint(panels, width, height, ratio) {
    const { theme, backdrop } = this;
    const titles = panels.map(({ spec }) => spec.title || spec.labels[2]).join(", ");
    const hint = this.handleView() ? HANDLE_HINT : HINT;
    if (this.hint.textContent !== hint) this.hint.textContent = hint;
    this.surface.setAttribute("aria-label", `Surface plot: ${titles}. ${hint}`);
    Object.assign(backdrop, { width: width * ratio, height: height * ratio });
    const pen = /** @type {CanvasRenderingContext2D} */ (backdrop.getContext("2d"));
    pen.scale(ratio, ratio);
    Object.assign(pen, { fillStyle: theme.ink, strokeStyle: theme.ink, textBaseline: "middle" });
    const buttons = { x: width - BUTTONS.width, y: height - BUTTONS.height, ...BUTTONS };
    for (const { spec, options, box, cell, viewport, bar } of panels) {
      pen.save();
      pen.beginPath();
      pen.rect(cell.x, cell.y, cell.width, cell.height);
      pen.clip();
      drawAxes(pen, spec, projector(this.host.camera, box, viewport), cell, buttons, theme);
      Object.assign(pen, { globalAlpha: 1, textAlign: "left", font: `600 13px ${theme.font}` });
      pen.fillText(spec.title, cell.x + 14, cell.y + 20, cell.width - 28);
      const indent = spec.title ? pen.measureText(spec.title).width + 10 : 0;
      Object.assign(pen, { globalAlpha: 0.75, font: `12px ${theme.font}` });
      const beside = indent + pen.measureText(spec.note).width < cell.width - 28;
      const [x, y] = beside ? [indent, 0] : [0, 18];
      pen.fillText(spec.note, cell.x + 14 + x, cell.y + 20 + y, cell.width - 28);
      pen.restore();
      if (bar && spec.colours) drawColourBar(pen, spec.colours, options.colour_range, bar, theme);
    }
  }

  /** @returns {HandleView | null} */
  handleView() {
    const [first] = this.panels().panels;
    if (!this.host.onDrag || !first?.options.handles) return null;
    const project = projector(this.host.camera, first.box, first.viewport);
    return { ...first.options.handles, ranges: first.spec.ranges, project };
  }

  /**
   * @param {PointerEvent} event
   * @returns {Pair} The pointer's place in the picture's own pixels.
   */
  pointer(event) {
    const corner = this.surface.getBoundingClientRect();
    const shrink = this.surface.clientWidth / corner.width;
    return [shrink * (event.clientX - corner.left), shrink * (event.clientY - corner.top)];
  }

  /**
   * @param {PointerEvent} event
   * @returns {Hit | null}
   */
  hit(event) {
    const [x, y] = this.pointer(event);
    const holds = (/** @type {Rect} */ r) =>
      x >= r.x && x < r.x + r.width && y >= r.y && y < r.y + r.height;
    const { panels } = this.panels();
    const panel = panels.findIndex(({ viewport }) => holds(viewport));
    const mesh = this.host.scene.getObjectByName(`surface ${panel}`);
    if (!mesh?.visible) return null;
    const { spec, box, viewport } = panels[panel];
    const found = pick(mesh.geometry, spec, projector(this.host.camera, box, viewport), [x, y]);
    return found && { panel, ...found };
  }

  listen() {
    const { surface, host, handles } = this;
    let pressed = [NaN, NaN];
    /** @type {PointerEvent | null} */
    let latest = null;
    const hover = (/** @type {PointerEvent | null} */ event) => {
      if (!latest) requestAnimationFrame(() => {
        this.showHit(latest && this.hit(latest));
        latest = null;
      });
      latest = event;
    };
    surface.onpointermove = (event) => {
      if (handles.held) return handles.move(this.pointer(event));
      const isOnHandle = handles.hover(event.buttons ? null : this.pointer(event)) >= 0;
      hover(event.buttons || isOnHandle ? null : event);
    };
    surface.onpointerleave = () => {
      handles.hover(null);
      hover(null);
    };
    surface.onpointerdown = (event) => {
      pressed = [event.clientX, event.clientY];
      surface.focus({ preventScroll: true });
      if (event.button !== 0 || !handles.press(this.pointer(event))) return;
      // The camera stays while a handle is held, and letting go of it is no click.
      host.controls.enabled = false;
      pressed = [NaN, NaN];
      surface.setPointerCapture(event.pointerId);
    };
    surface.onlostpointercapture = () => {
      host.controls.enabled = true;
      handles.release();
    };
    surface.onpointerup = (event) => {
      const moved = Math.hypot(event.clientX - pressed[0], event.clientY - pressed[1]);
      const hit = event.button === 0 && moved < 4 && this.hit(event);
      if (hit) host.onClick?.(hit);
    };
    // The wheel scrolls the notebook until the picture has been clicked.
    const guard = (/** @type {WheelEvent} */ event) => {
      if (document.activeElement !== surface && !event.ctrlKey) event.stopPropagation();
    };
    surface.addEventListener("wheel", guard, { capture: true, passive: true });
    surface.onkeydown = (event) => {
      if (event.key === "Home") this.resetView();
      else if (!handles.key(event)) {
        if (!steer(host.camera, host.controls.target, event.key)) return;
        this.moved();
      }
      event.preventDefault();
      event.stopPropagation();
    };
  }

  /**
   * The browser knows only the flat facets, so their height stands until the host tells better.
   * @param {Hit | null} hit
   */
  showHit(hit) {
    this.readout.hidden = !hit;
    this.host.onHover?.(hit);
    this.isDescribed &&= Boolean(hit);
    if (!hit || this.isDescribed) return;
    const { labels, ranges } = this.host.spec().panels[hit.panel];
    const names = labels.with(2, `${labels[2]} of the flat facet`);
    this.write([names.map((name, i) => [name, inRange(hit.point[i], ranges[i])])]);
  }

  /** @param {string[][][]} rows Names and values for the point under the pointer, or none. */
  describe(rows) {
    this.isDescribed = rows.length > 0;
    if (this.isDescribed) this.write(rows);
  }

  /** @param {string[][][]} rows */
  write(rows) {
    const row = (/** @type {string[][]} */ pairs) =>
      html("div", { class: "ps12-readout-row" }, ...pairs.map(entry));
    this.readout.replaceChildren(...rows.map(row));
  }

  moved() {
    this.host.controls.update();
    this.host.controls.dispatchEvent({ type: "end" });
    this.host.redraw();
  }

  resetView() {
    this.host.camera.position.set(...this.host.spec().eye);
    this.host.controls.target.set(0, 0, 0);
    this.moved();
  }

  /** The picture with its axes and colour bars, as a data URL. */
  toPNG() {
    const { width, height } = this.backdrop;
    const canvas = html("canvas", { width, height });
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.fillStyle = this.theme.paper;
    pen.fillRect(0, 0, width, height);
    // pythreejs swaps an idle canvas for an image, so look it up each time.
    const drawn = /** @type {HTMLCanvasElement} */ (this.surface.querySelector("canvas, img"));
    for (const layer of [this.backdrop, drawn]) pen.drawImage(layer, 0, 0, width, height);
    return canvas.toDataURL("image/png");
  }
}

/**
 * A value to about a thousandth of its range.
 * @param {number} value
 * @param {Pair} range
 */
function inRange(value, [low, high]) {
  const step = 10 ** Math.floor(Math.log10((high - low) / 1000));
  return String(Number((Math.round(value / step) * step).toPrecision(15))).replace("-", "−");
}

/** @param {string[]} pair */
function entry([name, value]) {
  return html("span", {}, html("i", {}, name), ` ${value}`);
}

/** Put a pythreejs renderer on a Stage, and tie both to ps12_widgets.view.scene.Scene. */
/** @import {Model, RenderContext, Three} from "../shared/types.js" */
import { hasWebGL, html } from "../shared/dom.js";
import { tell } from "../shared/kernel.js";
import { Stage } from "../stage/stage.js";

const NO_WEBGL =
  "This browser gives no WebGL, so the picture is a still one. The controls still work.";
const NO_PYTHREEJS =
  "This page could not load pythreejs, so the picture is a still one. The controls still work.";

/**
 * @param {RenderContext} context
 * @param {string} reason
 */
function renderStill({ model, el }, reason) {
  const picture = html("img", { alt: "Still picture of the surface" });
  const show = () => {
    if (model.get("_still")) picture.src = `data:image/png;base64,${model.get("_still")}`;
  };
  el.append(html("div", { class: "ps12-still" }, picture, html("p", { role: "status" }, reason)));
  model.on("change:_still", show);
  show();
  tell(model, { event: "no-webgl" });
}

/**
 * @param {Model} model
 * @param {string} reference
 * @returns {Promise<any>}
 */
async function lookUp(model, reference) {
  return model.widget_manager.get_model(reference.replace("IPY_MODEL_", ""));
}

/** @param {RenderContext} context */
export async function render({ model, el }) {
  if (!hasWebGL()) return renderStill({ model, el }, NO_WEBGL);
  // A host without pythreejs either fails here, or hands over a model that only tells the error.
  const renderer = await lookUp(model, model.get("_renderer")).catch(() => null);
  if (!renderer?.initPromise) return renderStill({ model, el }, NO_PYTHREEJS);
  const names = Object.keys(model.get("_controls"));
  const inputs = await Promise.all(names.map((n) => lookUp(model, model.get("_controls")[n])));
  await renderer.initPromise;

  /** @type {any} */
  let view = null;
  const redraw = () => {
    if (!renderer.get("_pause_autorender")) view?.tick();
  };
  const stage = new Stage({
    scene: renderer.get("scene").obj,
    camera: renderer.get("camera").obj,
    controls: renderer.get("controls")[0].obj,
    spec: () => model.get("_spec"),
    options: () => ({
      ...model.get("_options"),
      ...Object.fromEntries(names.map((name, i) => [name, inputs[i].get("value")])),
    }),
    redraw,
    onHover(hit) {
      // As state, so that ipywidgets drops the steps that a busy kernel has missed.
      model.set("_hover", hit);
      model.save_changes();
    },
    onClick: (hit) => tell(model, { event: "click", hit }),
    onDrag(step) {
      // Numbered, so that a step which repeats the last one is sent too.
      model.set("_dragged", { ...step, serial: (model.get("_dragged")?.serial ?? 0) + 1 });
      model.save_changes();
    },
  });
  el.append(stage.element);

  /** @type {(scene: Three, drawing: Three) => void} */
  const prepare = (_scene, drawing) => {
    // Views of one widget share the scene. A new view draws once before it is handed to us.
    if (!view || drawing === view.renderer) stage.prepare(drawing);
  };
  const start = async () => {
    // Each new size costs new buffers, so pythreejs must not start with a size of its own.
    const { width, height } = stage.canvasSize();
    Object.assign(renderer.attributes, { _width: width, _height: height });
    renderer.get("scene").on("beforeRender", prepare);
    view = await model.widget_manager.create_view(renderer);
    stage.surface.append(view.el);
    view.trigger("displayed");
    view.el.addEventListener("contextmenu", view, true);
    tell(model, { event: "shown" });
  };
  // Not awaited, as the stage is put on the page only once this function has returned.
  const started = start();

  model.on("change:_spec change:_options", redraw);
  model.on("change:_readout", () => stage.describe(model.get("_readout")));
  for (const input of inputs) input.on("change:value", redraw);
  return async () => {
    for (const input of inputs) input.off("change:value", redraw);
    stage.dispose();
    await started;
    renderer.get("scene").off("beforeRender", prepare);
    // A frame that is already asked for would claim a WebGL context again.
    view.renderScene = () => {};
    view.remove();
  };
}

/** A small map of a mesh on which a vertex or an edge is picked, for MeshMap in meshmap.py. */
/** @import {RenderContext} from "../shared/types.js" */
import { MeshPicture, itemName, stepThrough } from "./mesh-picture.js";

/** @param {RenderContext} context */
export function render({ model, el }) {
  const picture = new MeshPicture(160, 14);
  const map = picture.element;
  el.append(map);

  const showChoice = () => {
    const item = model.get("value");
    picture.mark("chosen", item);
    const label = `Map of the mesh: ${itemName(item)}. Click, or use the arrow keys.`;
    map.setAttribute("aria-label", label);
  };
  const draw = () => {
    picture.draw(model.get("_mesh").points, model.get("_mesh").triangles);
    showChoice();
  };
  const nearest = (/** @type {MouseEvent} */ event) =>
    picture.nearest(picture.place(event), model.get("_mesh").choices);
  const choose = (/** @type {number[] | undefined} */ item) => {
    if (!item) return;
    model.set("value", item);
    model.save_changes();
  };
  map.onpointermove = (event) => picture.mark("hover", nearest(event));
  map.onpointerleave = () => picture.mark("hover");
  map.onclick = (event) => choose(nearest(event));
  map.onkeydown = (event) => {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    event.stopPropagation();
    choose(stepThrough(model.get("_mesh").choices, model.get("value"), step));
  };
  model.on("change:_mesh", draw);
  model.on("change:value", showChoice);
  draw();
}

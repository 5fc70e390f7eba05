/** Give the scene's plain ShaderMaterials their programs and uniforms. */
/** @import {Options, PanelSpec, Rect, Three, Triple} from "../shared/types.js" */
import { MARK_FRAGMENT, MARK_VERTEX, SURFACE_FRAGMENT, SURFACE_VERTEX } from "./shaders.js";

const DOUBLE_SIDE = 2;
const PLAIN = [0.56, 0.7, 0.86];

/**
 * @param {Three} material
 * @param {[string, string]} program
 * @param {Record<string, boolean>} switches
 * @param {Record<string, unknown>} uniforms
 */
function dress(material, [vertexShader, fragmentShader], switches, uniforms) {
  const on = Object.keys(switches).filter((name) => switches[name]);
  if (material.vertexShader !== vertexShader || String(Object.keys(material.defines)) !== `${on}`) {
    const defines = Object.fromEntries(on.map((name) => [name, ""]));
    Object.assign(material, { vertexShader, fragmentShader, defines, side: DOUBLE_SIDE });
    material.extensions = { derivatives: true };
    material.needsUpdate = true;
    // All that disposing frees is the compiled program, which the next scene would make again.
    material.dispose = () => {};
  }
  for (const [name, value] of Object.entries(uniforms)) {
    (material.uniforms[name] ??= {}).value = value;
  }
}

/**
 * A surface geometry's name is its level, so that the two arrive together.
 * @param {Three} geometry
 */
export function cellsAlongEdge(geometry) {
  return 2 ** Number(geometry.name);
}

/**
 * @param {Three} mesh
 * @param {{spec: PanelSpec, options: Options, box: Triple}} panel
 * @param {number} pixelRatio
 */
export function dressSurface(mesh, { spec, options, box }, pixelRatio) {
  const [low, high] = options.colour_range;
  const switches = {
    FLAT: options.shading === "flat",
    MESH: options.show_mesh,
    SPLIT: options.show_split,
    OWN_SPLIT: options.show_split && "knots" in mesh.geometry.attributes,
    WIREFRAME: options.show_wireframe,
    NEW_POINTS: options.show_new_points,
    CONTOURS: options.show_contours,
    REFLECTIONS: options.show_reflections,
  };
  dress(mesh.material, [SURFACE_VERTEX, SURFACE_FRAGMENT], switches, {
    box,
    pixelRatio,
    colourRange: [low, Math.max(high, low + 1e-4)],
    stops: (spec.colours?.stops ?? Array(9).fill(PLAIN)).flat(),
    cells: cellsAlongEdge(mesh.geometry),
    contours: spec.contours,
  });
}

/**
 * @param {Three} mesh
 * @param {{box: Triple, viewport: Rect}} panel
 * @param {number} pixelRatio
 * @param {number[]} palette
 */
export function dressMarks(mesh, { box, viewport }, pixelRatio, palette) {
  const resolution = [viewport.width, viewport.height];
  dress(mesh.material, [MARK_VERTEX, MARK_FRAGMENT], {}, { box, resolution, pixelRatio, palette });
  Object.assign(mesh.material, { transparent: true, depthWrite: false });
}

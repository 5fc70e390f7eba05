/** The surfaces of a saved page on a Stage. ps12_widgets/view/page.py writes what this reads. */
/** @import {Options, SceneSpec, Three} from "../shared/types.js" */
import { Orbit } from "./orbit.js";
import { Stage } from "../stage/stage.js";

/**
 * @typedef {object} Packed An array, by the first byte of every row, then the second, and so on.
 * @property {"float32" | "uint16" | "uint32"} type
 * @property {number} columns
 * @property {string} data Deflated, in base 64.
 *
 * @typedef {object} SavedLevel The lists have an entry for each panel.
 * @property {SceneSpec} spec
 * @property {number[]} lattices
 * @property {Record<string, Record<string, string>>[]} meshes Arrays' keys, by kind and name.
 *
 * @typedef {object} SavedScene
 * @property {number} level
 * @property {Record<number, SavedLevel>} levels
 * @property {Options} options
 * @property {Record<string, Packed>} arrays
 */

const TYPES = { float32: Float32Array, uint16: Uint16Array, uint32: Uint32Array };

/** @param {Packed} packed */
async function unpack({ type, columns, data }) {
  const text = atob(data);
  const deflated = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const width = columns * TYPES[type].BYTES_PER_ELEMENT;
  const rows = planes.length / width;
  const bytes = planes.map((_, i) => planes[(i % width) * rows + Math.floor(i / width)]);
  return new TYPES[type](bytes.buffer);
}

/**
 * @param {Three} three
 * @param {SavedScene} saved
 */
export async function savedStage(three, saved) {
  const renderer = new three.WebGLRenderer({
    antialias: true,
    alpha: true,
    preserveDrawingBuffer: true,
  });
  /** @type {Record<string, Three>} */
  const attributes = {};
  for (const [key, packed] of Object.entries(saved.arrays)) {
    attributes[key] = new three.BufferAttribute(await unpack(packed), packed.columns);
  }

  /** @type {Record<string, Three>} */
  const meshes = {};
  /** @type {(keys: Record<string, string>, lattice: number) => Three} */
  const meshOf = ({ index, ...keys }, lattice) => {
    const geometry = new three.BufferGeometry();
    geometry.name = String(lattice);
    geometry.setIndex(attributes[index]);
    for (const [name, key] of Object.entries(keys)) geometry.addAttribute(name, attributes[key]);
    return new three.Mesh(geometry, new three.ShaderMaterial());
  };

  let spec = saved.levels[saved.level].spec;
  const scene = new three.Scene();
  const camera = new three.PerspectiveCamera(50, 1, 0.5, 100);
  camera.up.set(0, 0, 1);
  camera.position.set(...spec.eye);
  const controls = new Orbit(camera);
  let request = 0;
  const draw = () => {
    request = 0;
    stage.prepare(renderer);
    renderer.render(scene, camera);
  };
  const redraw = () => void (request ||= requestAnimationFrame(draw));
  const options = () => saved.options;
  const stage = new Stage({ scene, camera, controls, spec: () => spec, options, redraw });
  stage.surface.append(renderer.domElement);
  controls.listen(renderer.domElement, () => stage.moved());

  /**
   * @param {number} level
   * @param {Partial<Options>} chosen Options that override the panels' own.
   * @param {number[]} numbers The panels to show.
   */
  const show = (level, chosen, numbers) => {
    const held = saved.levels[level];
    const panels = numbers.map((number) => held.spec.panels[number]);
    spec = { ...spec, panels: panels.map((p) => ({ ...p, options: { ...p.options, ...chosen } })) };
    for (const mesh of [...scene.children]) scene.remove(mesh);
    numbers.forEach((number, place) => {
      for (const [kind, keys] of Object.entries(held.meshes[number])) {
        const mesh = (meshes[`${level} ${number} ${kind}`] ??= meshOf(keys, held.lattices[number]));
        scene.add(Object.assign(mesh, { name: `${kind} ${place}` }));
      }
    });
    redraw();
  };
  return { element: stage.element, show };
}

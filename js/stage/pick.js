/** Find the point of a surface that lies under the pointer. */
/** @import {Pair, PanelSpec, Three, Triple} from "../shared/types.js" */
import { cellsAlongEdge } from "./materials.js";

/**
 * @param {Three} geometry
 * @param {PanelSpec} spec
 * @param {(x: number, y: number, z: number) => Triple} project
 * @param {Pair} pointer
 * @returns {{triangle: number, barycentric: Triple, point: Triple} | null}
 */
export function pick(geometry, spec, project, pointer) {
  const position = geometry.attributes.position.array;
  const field = geometry.attributes.field.array;
  const index = geometry.index.array;
  const count = field.length / 4;
  const [xs, ys, ws] = [0, 1, 2].map(() => new Float32Array(count));
  for (let v = 0; v < count; v++) {
    const seen = project(position[3 * v], position[3 * v + 1], field[4 * v]);
    xs[v] = seen[0] - pointer[0];
    ys[v] = seen[1] - pointer[1];
    ws[v] = seen[2];
  }

  let best = { depth: Infinity, first: -1, weights: [0, 0, 0] };
  for (let first = 0; first < index.length; first += 3) {
    const a = index[first];
    const b = index[first + 1];
    const c = index[first + 2];
    const u = xs[b] * ys[c] - xs[c] * ys[b];
    const v = xs[c] * ys[a] - xs[a] * ys[c];
    const w = xs[a] * ys[b] - xs[b] * ys[a];
    if (u * v < 0 || v * w < 0 || w * u < 0 || Math.min(ws[a], ws[b], ws[c]) <= 0) continue;
    const weights = [u / ws[a], v / ws[b], w / ws[c]];
    const total = weights[0] + weights[1] + weights[2];
    const depth = (u + v + w) / total;
    if (depth < best.depth) best = { depth, first, weights: weights.map((x) => x / total) };
  }
  if (best.first < 0) return null;

  const blend = (/** @type {(vertex: number) => number} */ value) =>
    best.weights.reduce((sum, weight, i) => sum + weight * value(index[best.first + i]), 0);
  const cells = cellsAlongEdge(geometry);
  const b1 = blend((v) => position[3 * v + 2] % 4096) / cells;
  const b2 = blend((v) => position[3 * v + 2] >> 12) / cells;
  const plane = [0, 1].map((axis) => blend((v) => position[3 * v + axis]));
  const point = [...plane, blend((v) => field[4 * v])].map((s, i) => {
    const [low, high] = spec.ranges[i];
    return low + ((s + 1) / 2) * (high - low);
  });
  return {
    triangle: Math.floor(best.first / 3 / cells ** 2),
    barycentric: [1 - b1 - b2, b1, b2],
    point: /** @type {Triple} */ (point),
  };
}

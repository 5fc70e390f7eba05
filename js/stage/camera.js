/** One camera serves every panel: framing it, projecting with it, and steering it by keys. */
/** @import {Rect, Three, Triple} from "../shared/types.js" */

/** Pixels kept free round the box, for the labels of the axes. */
const MARGIN = { left: 50, right: 20, top: 8, bottom: 42 };

/**
 * The box's outline from a place, and the focal length at which that fills the viewport.
 * @param {Three} camera
 * @param {Three} from
 * @param {Triple} box
 * @param {Rect} viewport
 */
function framing(camera, from, box, { width, height }) {
  const start = camera.clone();
  start.position.copy(from);
  start.lookAt(0, 0, 0);
  start.updateMatrixWorld(true);
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => {
    const place = box.map((half, i) => ((bits >> i) & 1 ? half : -half));
    const corner = start.position.clone().set(...place);
    return corner.applyMatrix4(start.matrixWorldInverse).divideScalar(-corner.z);
  });
  const [xs, ys] = [corners.map((c) => c.x), corners.map((c) => c.y)];
  const [left, right, bottom, top] = [xs, ys].flatMap((v) => [Math.min(...v), Math.max(...v)]);
  const focal = Math.min(
    Math.max(40, width - MARGIN.left - MARGIN.right) / (right - left),
    Math.max(40, height - MARGIN.top - MARGIN.bottom) / (top - bottom),
  );
  return { left, right, bottom, top, focal };
}

/**
 * Set the lens so that the box fills the viewport from the starting position, and stays inside it
 * however it is turned. Zooming and moving can still take it out.
 * @param {Three} camera
 * @param {Three} target
 * @param {Triple} eye
 * @param {Triple} box
 * @param {Rect} viewport
 */
export function fitLens(camera, target, eye, box, viewport) {
  const { width, height } = viewport;
  const home = target.clone().set(...eye);
  const turned = camera.position.clone().sub(target).setLength(home.length());
  const { left, right, bottom, top, focal: fitted } = framing(camera, turned, box, viewport);
  const focal = Math.min(fitted, framing(camera, home, box, viewport).focal);
  camera.fov = (360 / Math.PI) * Math.atan(height / 2 / focal);
  camera.aspect = width / height;
  camera.updateProjectionMatrix();
  const shift = camera.projectionMatrix.elements;
  shift[8] = (focal * (left + right) - MARGIN.left + MARGIN.right) / width;
  shift[9] = (focal * (bottom + top) - MARGIN.bottom + MARGIN.top) / height;
}

/**
 * @param {Three} camera
 * @param {Triple} box
 * @param {Rect} viewport
 * @returns {(x: number, y: number, z: number) => Triple} From the box's coordinates, each from
 *   -1 to 1, to pixels and the distance in front of the camera.
 */
export function projector(camera, box, viewport) {
  const m = camera.projectionMatrix.clone().multiply(camera.matrixWorldInverse).elements;
  return (x, y, z) => {
    [x, y, z] = [x * box[0], y * box[1], z * box[2]];
    const w = m[3] * x + m[7] * y + m[11] * z + m[15];
    const across = (m[0] * x + m[4] * y + m[8] * z + m[12]) / w;
    const up = (m[1] * x + m[5] * y + m[9] * z + m[13]) / w;
    return [
      viewport.x + ((1 + across) * viewport.width) / 2,
      viewport.y + ((1 - up) * viewport.height) / 2,
      w,
    ];
  };
}

/** @type {Record<string, Triple>} Turn, tilt and factor of the distance. */
const KEYS = {
  ArrowLeft: [0.15, 0, 1],
  ArrowRight: [-0.15, 0, 1],
  ArrowUp: [0, 0.1, 1],
  ArrowDown: [0, -0.1, 1],
  "+": [0, 0, 0.87],
  "=": [0, 0, 0.87],
  "-": [0, 0, 1.15],
};

/**
 * Orbit or zoom for a key.
 * @param {Three} camera
 * @param {Three} target
 * @param {string} key
 * @returns {boolean} Whether the key is one of ours.
 */
export function steer(camera, target, key) {
  if (!(key in KEYS)) return false;
  const [turn, tilt, factor] = KEYS[key];
  const offset = camera.position.sub(target);
  const distance = offset.length();
  const azimuth = Math.atan2(offset.y, offset.x) + turn;
  const elevation = Math.max(-1.56, Math.min(1.56, Math.asin(offset.z / distance) + tilt));
  const level = Math.cos(elevation);
  offset.set(level * Math.cos(azimuth), level * Math.sin(azimuth), Math.sin(elevation));
  offset.multiplyScalar(distance * factor).add(target);
  return true;
}

/** Orbit controls for a saved page, since three.js itself has none. */
/** @import {Three} from "../shared/types.js" */

const NEAREST = 1.5;
const FARTHEST = 30;

export class Orbit {
  /** @param {Three} camera Its up is z. */
  constructor(camera) {
    this.camera = camera;
    this.target = camera.position.clone().set(0, 0, 0);
  }

  update() {
    this.camera.position.sub(this.target).clampLength(NEAREST, FARTHEST).add(this.target);
    this.camera.lookAt(this.target);
  }

  dispatchEvent() {}

  /** @param {number} axis 0 for the screen's right, 1 for its up. */
  screenAxis(axis) {
    return this.target.clone().setFromMatrixColumn(this.camera.matrix, axis);
  }

  /** @type {(right: number, down: number) => void} In heights of the picture. */
  turn(right, down) {
    const { position, up } = this.camera;
    const fromPole = position.sub(this.target).angleTo(up);
    const tilt = Math.max(0.01, Math.min(Math.PI - 0.01, fromPole - 4 * down)) - fromPole;
    const hinge = up.clone().cross(position).normalize();
    position.applyAxisAngle(hinge, tilt).applyAxisAngle(up, -4 * right).add(this.target);
  }

  /** @type {(right: number, down: number) => void} In heights of the picture. */
  pan(right, down) {
    const { position, fov } = this.camera;
    const height = 2 * position.distanceTo(this.target) * Math.tan((fov * Math.PI) / 360);
    const shift = this.screenAxis(0).multiplyScalar(-right * height);
    shift.addScaledVector(this.screenAxis(1), down * height);
    position.add(shift);
    this.target.add(shift);
  }

  /** @param {number} factor Of the distance. */
  zoom(factor) {
    this.camera.position.lerp(this.target, 1 - factor);
  }

  /**
   * Drag to turn, with the right button to move; scroll or pinch to zoom.
   * @param {HTMLElement} element
   * @param {() => void} moved
   */
  listen(element, moved) {
    /** @type {Map<number, PointerEvent>} */
    const held = new Map();
    element.onpointerdown = (event) => {
      element.setPointerCapture(event.pointerId);
      held.set(event.pointerId, event);
    };
    element.onlostpointercapture = (event) => held.delete(event.pointerId);
    element.onpointermove = (event) => {
      const last = held.get(event.pointerId);
      if (!last) return;
      const other = [...held.values()].find((pointer) => pointer !== last);
      const right = (event.x - last.x) / element.clientHeight;
      const down = (event.y - last.y) / element.clientHeight;
      if (other) this.zoom(apart(last, other) / apart(event, other));
      else if (event.buttons === 1) this.turn(right, down);
      else this.pan(right, down);
      held.set(event.pointerId, event);
      moved();
    };
    element.onwheel = (event) => {
      event.preventDefault();
      this.zoom(1.08 ** Math.sign(event.deltaY));
      moved();
    };
    element.oncontextmenu = (event) => event.preventDefault();
  }
}

/** @type {(a: PointerEvent, b: PointerEvent) => number} */
function apart(a, b) {
  return Math.max(1, Math.hypot(a.x - b.x, a.y - b.y));
}

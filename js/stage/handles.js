/** Points of the first panel that the user moves up and down, by pointer or by keys. */
/** @import {Pair, PanelSpec, Triple} from "../shared/types.js" */
import { html } from "../shared/dom.js";

/**
 * @typedef {object} HandleStep What the host is told.
 * @property {number} handle
 * @property {number} [height] Absent if the handle is only chosen.
 * @property {boolean} [held] Whether the pointer is still down.
 *
 * @typedef {object} HandleView The handles as they are drawn now.
 * @property {Triple[]} points In the user's units.
 * @property {number} chosen
 * @property {PanelSpec["ranges"]} ranges
 * @property {(x: number, y: number, z: number) => Triple} project From the box to pixels.
 */

/** How near to a handle the pointer must be, in pixels. */
const REACH = 11;
/** A handle that moves fewer pixels than this over the box's height is being seen from above. */
const FORESHORTENED = 60;

/**
 * @param {HandleView} view
 * @param {Triple} point
 */
function seen({ ranges, project }, point) {
  const [x, y, z] = ranges.map(([low, high], i) => (2 * (point[i] - low)) / (high - low) - 1);
  return project(x, y, z);
}

export class Handles {
  /**
   * @param {() => HandleView | null} view
   * @param {(step: HandleStep) => void} report
   */
  constructor(view, report) {
    this.view = view;
    this.report = report;
    this.ring = html("div", { class: "ps12-handle-ring", hidden: "" });
    /** @type {{handle: number, point: Triple, pointer: Pair, height?: number} | null} */
    this.held = null;
    /** The last height sent by a key, which the kernel may not have drawn yet. */
    this.typed = { handle: -1, height: 0, time: 0 };
  }

  /**
   * Put the ring on the handle under the pointer.
   * @param {Pair | null} pointer
   * @returns {number} That handle, or -1.
   */
  hover(pointer) {
    const view = pointer && this.view();
    const places = view ? view.points.map((point) => seen(view, point)) : [];
    const away = places.map(([x, y]) => (pointer ? Math.hypot(x - pointer[0], y - pointer[1]) : 0));
    const handle = away.indexOf(Math.min(REACH, ...away));
    this.placeRing(places[handle]);
    return handle;
  }

  /** @param {Triple | undefined} place */
  placeRing(place) {
    this.ring.hidden = !place;
    if (place) this.ring.style.translate = `${place[0]}px ${place[1]}px`;
  }

  /**
   * @param {Pair} pointer
   * @returns {boolean} Whether a handle was taken.
   */
  press(pointer) {
    const [handle, view] = [this.hover(pointer), this.view()];
    if (handle < 0 || !view) return false;
    this.held = { handle, point: view.points[handle], pointer };
    this.report({ handle });
    return true;
  }

  /**
   * Slide the held handle along its vertical, within the box, to stay level with the pointer.
   * @param {Pair} pointer
   */
  move(pointer) {
    const [held, view] = [this.held, this.view()];
    if (!held || !view) return;
    const [low, high] = view.ranges[2];
    const at = (/** @type {number} */ z) => seen(view, [held.point[0], held.point[1], z]);
    const [start, bottom, top] = [at(held.point[2]), at(low), at(high)];
    const moved = pointer.map((value, i) => value - held.pointer[i]);
    const line = [top[0] - bottom[0], top[1] - bottom[1]];
    let height = held.point[2] - ((high - low) * moved[1]) / 200;
    if (Math.hypot(...line) > FORESHORTENED) {
      const along = (/** @type {number} */ i) => (start[i] + moved[i] - bottom[i]) * line[i];
      const share = Math.max(0, Math.min(1, (along(0) + along(1)) / Math.hypot(...line) ** 2));
      // Perspective shortens the far end of the line.
      const [below, above] = [share * bottom[2], (1 - share) * top[2]];
      height = low + ((high - low) * below) / (below + above);
    }
    held.height = Math.max(low, Math.min(high, height));
    this.placeRing(at(held.height));
    this.report({ handle: held.handle, height: held.height, held: true });
  }

  release() {
    if (this.held?.height !== undefined) {
      this.report({ handle: this.held.handle, height: this.held.height });
    }
    this.held = null;
    this.placeRing(undefined);
  }

  /**
   * Shift with left and right chooses a handle, and with up and down moves it.
   * @param {KeyboardEvent} event
   * @returns {boolean} Whether the key is one of these.
   */
  key({ key, shiftKey, timeStamp }) {
    const view = this.view();
    if (!view || !shiftKey || !key.startsWith("Arrow")) return false;
    const isRecent = timeStamp - this.typed.time < 500 && this.typed.handle in view.points;
    let { handle, height } = this.typed;
    if (!isRecent) [handle, height] = [view.chosen, view.points[view.chosen][2]];
    const sign = key === "ArrowUp" || key === "ArrowRight" ? 1 : -1;
    if (key === "ArrowLeft" || key === "ArrowRight") {
      handle = (handle + sign + view.points.length) % view.points.length;
      height = view.points[handle][2];
      this.report({ handle });
    } else {
      height += (sign * (view.ranges[2][1] - view.ranges[2][0])) / 40;
      this.report({ handle, height });
    }
    this.typed = { handle, height, time: timeStamp };
    return true;
  }
}

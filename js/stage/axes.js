/** The floor grid and the three labelled axes, drawn behind the surface in the user's units. */
/** @import {PanelSpec, Rect, Theme, Triple} from "../shared/types.js" */
import { fitting } from "../shared/ticks.js";

/** A name that is wider than this is written along its axis or bar. */
export const WIDEST_NAME = 96;

/**
 * Centre a name on a place, turned to lie along a direction, and no longer than the room.
 * @param {CanvasRenderingContext2D} pen
 * @param {string} name
 * @param {number[]} place
 * @param {number[]} direction
 * @param {number} room
 */
export function writeAlong(pen, name, [x, y], [right, down], room) {
  pen.save();
  pen.translate(x, y);
  pen.rotate(Math.atan(down / right));
  pen.textAlign = "center";
  pen.fillText(shortened(pen, name, room), 0, 0);
  pen.restore();
}

/**
 * The text, with an ellipsis for its middle if it is wider than the room.
 * @param {CanvasRenderingContext2D} pen
 * @param {string} text
 * @param {number} room
 */
export function shortened(pen, text, room) {
  const { width } = pen.measureText(text);
  const letters = [...text];
  const half = Math.max(1, Math.floor((letters.length * room) / width / 2) - 1);
  return width <= room ? text : [...letters.slice(0, half), "…", ...letters.slice(-half)].join("");
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {PanelSpec} spec
 * @param {(x: number, y: number, z: number) => Triple} project
 * @param {Rect} cell
 * @param {Rect} buttons The corner of the stage that its buttons cover.
 * @param {Theme} theme
 */
export function drawAxes(pen, spec, project, cell, buttons, theme) {
  /** @type {Triple[]} */
  const corners = [[-1, -1, -1], [1, -1, -1], [1, 1, -1], [-1, 1, -1]];
  const seen = corners.map((corner) => project(...corner));
  if (corners.some(([x, y]) => Math.min(project(x, y, -1)[2], project(x, y, 1)[2]) < 0.2)) return;
  const nearest = corners[seen.findIndex((p) => p[2] === Math.min(...seen.map((q) => q[2])))];
  const leftmost = corners[seen.findIndex((p) => p[0] === Math.min(...seen.map((q) => q[0])))];
  const middle = project(0, 0, -1);

  /** @type {(alpha: number, ...points: Triple[]) => void} */
  const stroke = (alpha, ...points) => {
    pen.globalAlpha = alpha;
    pen.beginPath();
    for (const [x, y] of points.map((point) => project(...point))) pen.lineTo(x, y);
    pen.stroke();
  };
  stroke(0.16, ...corners, corners[0]);
  pen.globalAlpha = theme.dark ? 0.05 : 0.03;
  pen.fill();

  /** @type {number[][]} Boxes of the labels so far, so that none is written over another. */
  const taken = [];
  /** @type {(text: string, at: number[], out: number[], gap: number, must?: boolean) => number} */
  const write = (text, [x, y], out, gap, must = false) => {
    const half = [pen.measureText(text).width / 2 + 3, 6];
    const reach = Math.abs(out[0]) * half[0] + Math.abs(out[1]) * half[1];
    const box = [x + out[0] * (gap + reach), y + out[1] * (gap + reach), ...half];
    const meets = (/** @type {number[]} */ other) =>
      [0, 1].every((i) => Math.abs(other[i] - box[i]) < other[i + 2] + box[i + 2] + 2);
    if (must) {
      // An axis's name is moved into the panel and clear of the ticks, however long it is.
      box[0] = Math.max(cell.x + half[0], Math.min(cell.x + cell.width - half[0], box[0]));
      while (taken.some(meets)) box[1] += out[1] < 0 ? -4 : 4;
      if (box[1] + half[1] > buttons.y) box[0] = Math.min(box[0], buttons.x - half[0]);
    }
    if (!taken.some(meets)) {
      taken.push(box);
      pen.fillText(text, box[0], box[1]);
    }
    return gap + 2 * reach;
  };

  pen.textAlign = "center";
  for (const axis of [2, 0, 1]) {
    const base = axis === 2 ? leftmost : nearest;
    const at = (/** @type {number} */ s) => /** @type {Triple} */ (base.with(axis, s));
    const [from, to] = [project(...at(-1)), project(...at(1))];
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    if (length < 24) continue;
    let out = [(from[1] - to[1]) / length, (to[0] - from[0]) / length];
    const side = out[0] * (from[0] - middle[0]) + out[1] * (from[1] - middle[1]);
    if (side < 0) out = out.map((v) => -v);
    if (axis === 2) out = [-1, 0];

    const [low, high] = spec.ranges[axis];
    const sets = spec.rulers[axis].ticks;
    pen.font = `11px ${theme.font}`;
    // Perspective crowds the far end of a floor axis, so each label gets nearly twice its width.
    const rooms = fitting(sets, 6).map(([, text]) => 1.8 * pen.measureText(text).width);
    const most = Math.max(2.5, Math.min(6, length / (axis === 2 ? 22 : Math.max(36, ...rooms))));
    const ticks = fitting(sets, most);
    stroke(0.45, at(-1), at(1));
    let widest = 0;
    for (const [value, text] of ticks) {
      const s = (2 * (value - low)) / (high - low) - 1;
      const [x, y] = [-nearest[0], -nearest[1]];
      if (axis === 0) stroke(0.1, [s, -1, -1], [s, 1, -1]);
      if (axis === 1) stroke(0.1, [-1, s, -1], [1, s, -1]);
      if (axis === 2) stroke(0.08, [x, -y, s], [x, y, s], [-x, y, s]);
      pen.globalAlpha = 0.8;
      widest = Math.max(widest, write(text, project(...at(s)), out, 5));
    }
    pen.globalAlpha = 1;
    pen.font = `italic 13px ${theme.font}`;
    const { label } = spec.rulers[axis];
    const [x, y] = project(...at(0));
    if (axis === 2 && label === spec.title) continue;
    if (pen.measureText(label).width <= WIDEST_NAME) {
      if (axis < 2) write(label, [x, y], out, widest + 3, true);
      else write(label, from[1] < to[1] ? from : to, [0, -1], 9, true);
    } else if (axis < 2) {
      const place = [x + out[0] * (widest + 10), y + out[1] * (widest + 10)];
      const isLow = Math.max(from[1], to[1]) + out[1] * (widest + 10) + 6 > buttons.y;
      writeAlong(pen, label, place, [to[0] - from[0], to[1] - from[1]], length * (isLow ? 0.8 : 1));
    } else {
      writeAlong(pen, label, [cell.x + 11, cell.y + cell.height / 2], [0, -1], cell.height - 80);
    }
  }
}

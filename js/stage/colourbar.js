/** The colour bar, which shows the values that the colours span now. */
/** @import {Pair, PanelSpec, Rect, Theme} from "../shared/types.js" */
import { cssColour } from "../shared/theme.js";
import { factored, linearTicks } from "../shared/ticks.js";

const THICKNESS = 10;

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {NonNullable<PanelSpec["colours"]>} colours
 * @param {Pair} part Of the full range, from 0 to 1.
 * @param {Rect} place
 * @param {Theme} theme
 */
export function drawColourBar(pen, colours, part, place, theme) {
  const { stops } = colours;
  const { label, range } = factored(colours.label, colours.range);
  const [low, high] = part.map((s) => range[0] + s * (range[1] - range[0]));
  const [x, bottom] = [place.x + 4, place.y + place.height];
  const gradient = pen.createLinearGradient(0, bottom, 0, place.y);
  stops.forEach((stop, i) => gradient.addColorStop(i / (stops.length - 1), cssColour(stop)));
  pen.save();
  pen.globalAlpha = 1;
  pen.fillStyle = gradient;
  pen.beginPath();
  pen.roundRect(x, place.y, THICKNESS, place.height, 3);
  pen.fill();
  pen.restore();

  pen.textAlign = "left";
  pen.globalAlpha = 0.8;
  pen.font = `11px ${theme.font}`;
  for (const { value, text } of linearTicks([low, high], place.height / 30)) {
    const y = bottom - (place.height * (value - low)) / (high - low);
    pen.fillRect(x + THICKNESS, y - 0.5, 3, 1);
    pen.fillText(text, x + THICKNESS + 6, y, place.width - THICKNESS - 12);
  }
  pen.globalAlpha = 1;
  pen.font = `italic 13px ${theme.font}`;
  const spill = pen.measureText(label).width - (place.width - 12);
  pen.fillText(label, x - Math.max(0, spill), place.y - 18);
}

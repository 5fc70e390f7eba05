/** The colour bar, which shows the values that the colours span now. */
/** @import {Pair, PanelSpec, Rect, Theme} from "../shared/types.js" */
import { cssColour } from "../shared/theme.js";
import { fitting } from "../shared/ticks.js";
import { WIDEST_NAME, shortened, writeAlong } from "./axes.js";

const THICKNESS = 10;

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {NonNullable<PanelSpec["colours"]>} colours
 * @param {Pair} part Of the full range, from 0 to 1.
 * @param {Rect} place The bar lies on its side if this is wider than it is tall.
 * @param {Theme} theme
 */
export function drawColourBar(pen, colours, part, place, theme) {
  const { stops, range } = colours;
  const [low, high] = part.map((s) => range[0] + s * (range[1] - range[0]));
  const lying = place.width > place.height;
  const [x, y] = [place.x + (lying ? 0 : 4), place.y];
  const [width, height] = lying ? [place.width, 0.7 * THICKNESS] : [THICKNESS, place.height];
  const gradient = lying
    ? pen.createLinearGradient(x, 0, x + width, 0)
    : pen.createLinearGradient(0, y + height, 0, y);
  stops.forEach((stop, i) => gradient.addColorStop(i / (stops.length - 1), cssColour(stop)));
  pen.save();
  pen.globalAlpha = 1;
  pen.fillStyle = gradient;
  pen.beginPath();
  pen.roundRect(x, y, width, height, 3);
  pen.fill();
  pen.restore();

  pen.textAlign = lying ? "center" : "left";
  pen.globalAlpha = 0.8;
  pen.font = `11px ${theme.font}`;
  for (const [value, text] of fitting(colours.ticks, lying ? width / 40 : height / 30)) {
    const share = (value - low) / (high - low);
    // Until the kernel has heard of a narrower range, some ticks lie outside it.
    if (!(Math.abs(share - 0.5) < 0.501)) continue;
    const [right, down] = [x + share * width, y + (1 - share) * height];
    if (lying) {
      pen.fillRect(right - 0.5, y + height, 1, 3);
      pen.fillText(text, right, y + height + 10);
    } else {
      pen.fillRect(x + width, down - 0.5, 3, 1);
      pen.fillText(text, x + width + 6, down, place.width - width - 12);
    }
  }
  pen.globalAlpha = 1;
  pen.font = `italic 13px ${theme.font}`;
  pen.textAlign = lying ? "right" : "left";
  const { label } = colours;
  const spill = pen.measureText(label).width - (place.width - 12);
  if (lying) pen.fillText(shortened(pen, label, WIDEST_NAME), x - 8, y + 4);
  else if (pen.measureText(label).width <= WIDEST_NAME) {
    pen.fillText(label, x - Math.max(0, spill), y - 18);
  } else writeAlong(pen, label, [place.x + place.width - 9, y + height / 2], [0, -1], height + 20);
}

/** Where the panels and their colour bars go, for a given width. */
/** @import {PanelSpec, Rect} from "../shared/types.js" */

const BAR_WIDTH = 70;
const HEADER = 24;
/** A narrower panel has its colour bar lying under the title, which leaves it the full width. */
const ROOM_FOR_UPRIGHT_BAR = 380;
const LYING_BAR_HEIGHT = 30;

/**
 * @param {PanelSpec[]} specs
 * @param {{width: number, height: number}} room Panels stretch to fill its height.
 * @param {boolean} coloured Whether colour bars are wanted.
 * @returns {{needed: number, places: {cell: Rect, viewport: Rect, bar: Rect | null}[]}}
 */
export function arrange(specs, { width, height }, coloured) {
  const count = specs.length;
  const fitting = Math.max(1, Math.floor(width / (count > 2 ? 245 : 290)));
  const columns = count <= fitting ? count : Math.min(2, fitting);
  const rows = Math.ceil(count / columns);
  const scales = new Set(specs.map((spec) => JSON.stringify(spec.colours)));
  const bars = coloured && specs.some((spec) => spec.colours?.hasBar);
  const shared = bars && scales.size === 1 && rows === 1;
  const lying = bars && width / columns < ROOM_FOR_UPRIGHT_BAR;
  // A surface that reaches the right edge needs room to pass above the buttons.
  const footer = lying || specs.some((spec) => spec.colours?.hasBar === false) ? 12 : 0;
  const cellWidth = Math.floor((width - (shared && !lying ? BAR_WIDTH : 0)) / columns);
  const ideal = Math.max(0.8 * cellWidth, count === 1 ? 0 : 0.95 * Math.min(cellWidth, 400));
  const tallest = specs[0]?.tallest ?? 460;
  const needed = rows * Math.round(Math.max(250, Math.min(rows > 1 ? 280 : tallest, ideal)));
  const cellHeight = Math.floor(Math.max(needed, height) / rows);
  const header = HEADER + (lying ? LYING_BAR_HEIGHT : 0);
  const places = specs.map((spec, i) => {
    const [x, y] = [(i % columns) * cellWidth, Math.floor(i / columns) * cellHeight];
    const inner = cellWidth - (bars && !shared && !lying ? BAR_WIDTH : 0);
    const length = Math.min(220, cellHeight - 120);
    const hasBar = bars && spec.colours && (!shared || i === count - 1);
    const top = y + (cellHeight - length) / 2 + 16;
    const bar = lying
      ? { x: x + inner - 164, y: y + 48, width: 140, height: LYING_BAR_HEIGHT }
      : { x: x + inner, y: top, width: BAR_WIDTH, height: length };
    return {
      cell: { x, y, width: cellWidth, height: cellHeight },
      viewport: { x, y: y + header, width: inner, height: cellHeight - header - footer },
      bar: hasBar ? bar : null,
    };
  });
  return { needed, places };
}

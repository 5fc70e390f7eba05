/** Where the panels and their colour bars go, in a given room. */
/** @import {PanelSpec, Rect} from "../shared/types.js" */

const BAR_WIDTH = 70;
const HEADER = 24;
/** A narrower panel has its colour bar lying under the title, which leaves it the full width. */
const ROOM_FOR_UPRIGHT_BAR = 380;
const LYING_BAR_HEIGHT = 30;
/** About what a panel's title and labels take, and the width of its box over the height. */
const AXES = { width: 70, height: 86 };
const BOX_ASPECT = 1.4;

/**
 * @param {PanelSpec[]} specs
 * @param {{width: number, height: number}} room Panels stretch to fill its height.
 * @param {number} [tallest] The most pixels that a single row of panels asks for.
 * @returns {{needed: number, places: {cell: Rect, viewport: Rect, bar: Rect | null}[]}}
 */
export function arrange(specs, { width, height }, tallest = 460) {
  const count = specs.length;
  const fitting = Math.max(1, Math.floor(width / (count > 2 ? 245 : 290)));
  const widest = count <= fitting ? count : Math.min(2, fitting);
  const scales = new Set(specs.map((spec) => JSON.stringify(spec.colours)));
  const bars = specs.some((spec) => spec.colours?.hasBar);
  const grid = (/** @type {number} */ columns) => {
    const rows = Math.ceil(count / columns);
    const shared = bars && scales.size === 1 && rows === 1;
    const lying = bars && width / columns < ROOM_FOR_UPRIGHT_BAR;
    const cellWidth = Math.floor((width - (shared && !lying ? BAR_WIDTH : 0)) / columns);
    return { columns, rows, shared, lying, cellWidth };
  };
  // The height asked for must not depend on the height given, or the two would chase each other.
  const asked = grid(widest);
  const across = asked.cellWidth;
  const ideal = Math.max(0.8 * across, count === 1 ? 0 : 0.95 * Math.min(across, 400));
  const most = asked.rows > 1 ? 280 : tallest;
  const needed = asked.rows * Math.round(Math.max(250, Math.min(most, ideal)));
  // A taller stage than that gets more rows, if the surfaces come out larger so.
  const tall = Math.max(needed, height);
  const size = (/** @type {ReturnType<typeof grid>} */ { cellWidth, rows }) =>
    Math.min(cellWidth - AXES.width, BOX_ASPECT * (tall / rows - AXES.height));
  const folded = grid(Math.ceil(widest / 2));
  const { columns, rows, shared, lying, cellWidth } = size(folded) > size(asked) ? folded : asked;
  const cellHeight = Math.floor(tall / rows);
  // A surface that reaches the right edge needs room to pass above the buttons.
  const footer = lying || specs.some((spec) => spec.colours?.hasBar === false) ? 12 : 0;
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

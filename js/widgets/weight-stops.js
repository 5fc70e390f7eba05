/** The values at which a weight's slider stops, all of them short fractions. */

/** @typedef {{text: string, value: number, pull: number}} Stop */

/** Fractions with these denominators are simple. */
const SIMPLE = [1, 2, 3, 4, 5, 6, 8, 10, 12, 16];

/** @type {(a: number, b: number) => number} */
const divisor = (a, b) => (b ? divisor(b, a % b) : Math.abs(a));

/** @param {string} text A fraction such as "-7/40". */
export function valueOf(text) {
  const [top, bottom = 1] = text.split("/").map(Number);
  return top / bottom;
}

/**
 * Round steps, with the simple fractions and the original value among them. `pull` is how much
 * nearer than it is a stop counts, so that the pointer finds the special ones easily.
 * @param {string} original
 * @param {number} reach How far the slider goes each way.
 * @returns {Stop[]} In rising order.
 */
export function stopsAround(original, reach) {
  const middle = valueOf(original);
  const unit = 10 ** Math.floor(Math.log10(reach / 50));
  const step = unit * ([1, 2, 5].find((k) => k * unit >= reach / 50) ?? 10);
  const stops = new Map([[original, { text: original, value: middle, pull: 0.9 * step }]]);
  /** @type {(top: number, bottom: number, pull: number) => void} */
  const addMultiples = (top, bottom, pull) => {
    const first = Math.ceil(((middle - reach) * bottom) / top - 1e-9);
    for (let n = first; (n * top) / bottom <= middle + reach * (1 + 1e-9); n++) {
      const common = divisor(n * top, bottom);
      const text = `${(n * top) / common}/${bottom / common}`.replace(/\/1$/, "");
      if (!stops.has(text)) stops.set(text, { text, value: valueOf(text), pull });
    }
  };
  for (const bottom of SIMPLE) if (1 / bottom >= 4 * step) addMultiples(1, bottom, 0.3 * step);
  const [top, bottom] = [step, 1 / step].map((part) => Math.max(1, Math.round(part)));
  // The limit keeps the whole numbers exact.
  if (step > 1e-12) addMultiples(top, bottom, 0);
  return [...stops.values()].sort((a, b) => a.value - b.value);
}

/** @type {(stops: Stop[], value: number) => Stop} */
export const snap = (stops, value) => {
  const distance = (/** @type {Stop} */ stop) => Math.abs(stop.value - value) - stop.pull;
  return stops.reduce((best, stop) => (distance(stop) < distance(best) ? stop : best));
};

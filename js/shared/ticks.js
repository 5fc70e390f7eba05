/** Round tick values, and numbers written to be read. */
/** @import {Pair} from "./types.js" */
/** @typedef {{value: number, text: string}} Tick */

/** @param {number} exponent */
function powerOfTen(exponent) {
  const raised = [...String(exponent)].map((c) => (c === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(c)]));
  return `10${raised.join("")}`;
}

/**
 * Write a number with the digits that tell it from one a step away.
 * @param {number} value
 * @param {number} step
 * @param {number} [largest] Of the numbers beside it, which all get a power of ten if this does.
 */
export function formatNumber(value, step, largest = value) {
  const last = Math.floor(Math.log10(step) + 1e-9);
  if (Math.abs(value) < 10 ** last / 2) return "0";
  const [first, top] = [value, largest].map((v) => Math.floor(Math.log10(Math.abs(v)) + 1e-9));
  const sign = value < 0 ? "−" : "";
  if (top >= -3 && (top < 5 || last < 4)) {
    return sign + Math.abs(value).toFixed(Math.min(15, Math.max(0, -last)));
  }
  const digits = Math.min(15, Math.max(0, first - last));
  const mantissa = Number((Math.abs(value) / 10 ** first).toFixed(digits));
  return sign + (mantissa === 1 ? "" : `${mantissa}×`) + powerOfTen(first);
}

/**
 * @param {Pair} range
 * @param {number} most The most intervals between ticks.
 * @param {number} [smallest] The least step: 1 for whole numbers.
 * @returns {Tick[]}
 */
export function linearTicks([low, high], most, smallest = 0) {
  const rough = Math.max((high - low) / Math.max(1, most), smallest);
  if (!(rough > 0 && Number.isFinite(rough))) return [];
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((factor) => factor * unit >= rough * (1 - 1e-9)) ?? 10);
  const first = Math.ceil(low / step - 1e-6);
  const length = Math.floor(high / step + 1e-6) - first + 1;
  if (length < 2 && most < 6 && !smallest) return linearTicks([low, high], most + 1);
  const values = Array.from({ length }, (_, i) => (first + i) * step);
  const largest = Math.max(...values.map(Math.abs));
  return values.map((value) => ({ value, text: formatNumber(value, step, largest) }));
}

/**
 * Move a power of ten from very large or small values to their label, to keep ticks short.
 * @param {string} label
 * @param {Pair} range
 * @returns {{label: string, range: Pair}}
 */
export function factored(label, [low, high]) {
  const exponent = Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high))) + 1e-9);
  if (!(exponent < -3 || high - low > 1e5)) return { label, range: [low, high] };
  const unit = 10 ** exponent;
  return { label: `${label} (×${powerOfTen(exponent)})`.trim(), range: [low / unit, high / unit] };
}

/**
 * @param {Pair} range Of positive numbers.
 * @param {number} most
 * @returns {Tick[]}
 */
export function logTicks([low, high], most) {
  const decades = linearTicks([Math.log10(low), Math.log10(high)], most, 1);
  if (decades.length >= 3 || high / low > 100) {
    return decades.map(({ value }) => ({
      value: 10 ** value,
      text: value === 0 || value === 1 ? String(10 ** value) : powerOfTen(value),
    }));
  }
  const first = Math.floor(Math.log10(low));
  const ticks = [0, 1, 2]
    .flatMap((i) => [1, 2, 5].map((factor) => factor * 10 ** (first + i)))
    .filter((value) => value >= low && value <= high)
    .map((value) => ({ value, text: formatNumber(value, value) }));
  return ticks.length >= 2 ? ticks : linearTicks([low, high], most);
}

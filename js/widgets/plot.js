/** A line plot in SVG, for ps12_widgets.view.components.plot.Plot. */
/** @import {Pair, RenderContext, Tick} from "../shared/types.js" */
import { html, svg, watchSize } from "../shared/dom.js";
import { fitting } from "../shared/ticks.js";

/**
 * @typedef {{label: string, range: Pair, log: boolean, ticks: Tick[][]}} Axis
 * @typedef {{x: (number | null)[], y: (number | null)[], label: string, colour: string,
 *   dashed: boolean, line: boolean, markers: boolean}} Curve
 * @typedef {{title: string, x: Axis, y: Axis, curves: Curve[], cursor: number | null,
 *   height: number}} PlotSpec
 */

/**
 * @param {Axis} axis
 * @param {Pair} pixels
 */
function scale({ range, log }, [from, to]) {
  const warp = log ? Math.log : (/** @type {number} */ value) => value;
  const [low, high] = range.map(warp);
  return (/** @type {number} */ value) => from + ((to - from) * (warp(value) - low)) / (high - low);
}

/**
 * @param {Curve} curve
 * @param {(Pair | null)[]} points In pixels; null leaves a gap.
 */
function trace(curve, points) {
  const group = svg("g", { class: "ps12-curve", style: `color: var(--ps12-${curve.colour})` });
  const steps = points.map((point, i) => (point ? `${points[i - 1] ? "L" : "M"}${point}` : ""));
  const dashes = curve.dashed ? "5 5" : "none";
  if (curve.line) group.append(svg("path", { d: steps.join(""), "stroke-dasharray": dashes }));
  for (const point of curve.markers ? points : []) {
    if (point) group.append(svg("circle", { cx: point[0], cy: point[1], r: 3.5 }));
  }
  return group;
}

/**
 * @param {PlotSpec} spec
 * @param {number} width
 */
function drawPlot(spec, width) {
  const { height } = spec;
  const yTicks = fitting(spec.y.ticks, (height - 46) / 26);
  const longest = Math.max(2, ...yTicks.map(([, text]) => text.length));
  const left = 12 + (spec.y.label ? 16 : 0) + 6.5 * longest;
  const [right, top, bottom] = [width - 12, 8, height - 36];
  const [x, y] = [scale(spec.x, [left, right]), scale(spec.y, [bottom, top])];
  const name = `${spec.title || "Plot"}: ${spec.y.label || "values"} against ${spec.x.label}`;
  const plot = svg("svg", { width, height, role: "img", "aria-label": name });
  /** @type {(kind: string, x1: number, y1: number, x2: number, y2: number) => void} */
  const rule = (kind, x1, y1, x2, y2) => plot.append(svg("line", { class: kind, x1, y1, x2, y2 }));

  for (const [value, text] of yTicks) {
    rule(value === 0 ? "ps12-axis" : "ps12-grid", left, y(value), right, y(value));
    plot.append(svg("text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, text));
  }
  for (const [value, text] of fitting(spec.x.ticks, (right - left) / 52)) {
    rule("ps12-grid", x(value), top, x(value), bottom);
    plot.append(svg("text", { x: x(value), y: bottom + 15, "text-anchor": "middle" }, text));
  }
  const label = { class: "ps12-label", "text-anchor": "middle" };
  const turned = `translate(11 ${(top + bottom) / 2}) rotate(-90)`;
  plot.append(
    svg("text", { ...label, x: (left + right) / 2, y: height - 4 }, spec.x.label),
    svg("text", { ...label, transform: turned }, spec.y.label),
  );
  if (spec.cursor !== null) rule("ps12-cursor", x(spec.cursor), top, x(spec.cursor), bottom);
  const window = { x: 0, y: 2, width, height: bottom + 2 };
  const curves = spec.curves.map((curve) => {
    const points = curve.x.map((u, i) => {
      const v = curve.y[i];
      return u === null || v === null ? null : /** @type {Pair} */ ([x(u), y(v)]);
    });
    return trace(curve, points);
  });
  plot.append(svg("svg", { ...window, viewBox: Object.values(window).join(" ") }, ...curves));
  return plot;
}

/** @param {Curve} curve */
function legendEntry(curve) {
  const sample = svg("svg", { width: 18, height: 10, "aria-hidden": "true" });
  sample.append(trace({ ...curve, markers: false }, [[1, 5], [17, 5]]), trace(curve, [[9, 5]]));
  return html("span", {}, sample, curve.label);
}

/** @param {RenderContext} context */
export function render({ model, el }) {
  const draw = () => {
    /** @type {PlotSpec} Empty until the first plot is shown. */
    const spec = model.get("_spec");
    if (!spec.curves || !el.clientWidth) return;
    const legend = spec.curves.filter((curve) => curve.label).map(legendEntry);
    el.replaceChildren(
      html("div", { class: "ps12-heading" }, spec.title),
      drawPlot(spec, el.clientWidth),
      html("div", { class: "ps12-legend" }, ...legend),
    );
  };
  model.on("change:_spec", draw);
  return watchSize(el, draw);
}

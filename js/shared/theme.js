/** The page's light or dark theme, read from the computed style. */
/** @import {Theme, Triple} from "./types.js" */

/** In the order of style.css, which ps12_widgets/view/drawing/colours.py reads too. */
const PALETTE = "blue orange green red purple sky yellow grey ink black white".split(" ");

/**
 * @param {Element} element
 * @returns {Theme}
 */
export function readTheme(element) {
  const style = getComputedStyle(element);
  const [red, green, blue] = (style.color.match(/[\d.]+/g) ?? ["0", "0", "0"]).map(Number);
  return {
    dark: red + green + blue > 384,
    ink: style.color,
    paper: getComputedStyle(element.closest(".ps12") ?? element).backgroundColor,
    font: style.fontFamily,
  };
}

/**
 * @param {Element} element
 * @returns {number[]} Red, green and blue of each named colour in turn, from 0 to 1.
 */
export function readPalette(element) {
  const style = getComputedStyle(element);
  return PALETTE.flatMap((name) => {
    const hex = style.getPropertyValue(`--ps12-mark-${name}`).trim();
    return [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16) / 255 || 0);
  });
}

/**
 * Call back when the theme may have changed. Jupyter marks it on the body.
 * @param {() => void} callback
 * @returns {() => void} Stops watching.
 */
export function watchTheme(callback) {
  const observer = new MutationObserver(callback);
  const attributeFilter = ["class", "data-jp-theme-name", "data-jp-theme-light"];
  observer.observe(document.body, { attributeFilter });
  observer.observe(document.documentElement, { attributeFilter: ["theme"] }); // Colab
  const preference = matchMedia("(prefers-color-scheme: dark)");
  preference.addEventListener("change", callback);
  return () => {
    observer.disconnect();
    preference.removeEventListener("change", callback);
  };
}

/** @param {Triple} colour From 0 to 1. */
export function cssColour(colour) {
  return `rgb(${colour.map((part) => Math.round(255 * part)).join(",")})`;
}

/** Making elements. Strings become text nodes, so users' text stays text. */

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} E
 * @param {E} node
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * Call back whenever the element's size changes, except while it is hidden.
 * @param {Element} element
 * @param {() => void} callback
 * @returns {() => void} Stops watching.
 */
export function watchSize(element, callback) {
  let last = "";
  const observer = new ResizeObserver(() => {
    // Resizing inside the observer's own callback would make the browser report a loop.
    requestAnimationFrame(() => {
      const size = `${element.clientWidth} ${element.clientHeight}`;
      if (element.clientWidth === 0 || size === last) return;
      last = size;
      callback();
    });
  });
  observer.observe(element);
  return () => observer.disconnect();
}

/** Each widget has a copy of this module, so what they learn about the page is kept on it. */
const KNOWN_WEBGL = Symbol.for("ps12-widgets: WebGL works");

/** Whether the browser gives a WebGL context. A trial one is slow to make, and is freed at once. */
export function hasWebGL() {
  if (Reflect.get(window, KNOWN_WEBGL)) return true;
  const canvas = html("canvas");
  const context = canvas.getContext("webgl2") ?? canvas.getContext("webgl");
  context?.getExtension("WEBGL_lose_context")?.loseContext();
  Reflect.set(window, KNOWN_WEBGL, Boolean(context));
  return Boolean(context);
}

/** An unseen part of the projector page: it brings app.css, and scales the page to the window. */

/** The page is laid out for at least this many pixels, and scaled to fill the window. */
const DESIGN = { width: 1280, height: 800 };
/** A narrower window scrolls instead, as in app.css. */
const NARROW = 1000;

export function render() {
  const fit = () => {
    const fitting = Math.min(innerWidth / DESIGN.width, innerHeight / DESIGN.height);
    const zoom = innerWidth < NARROW ? 1 : Math.max(0.8, fitting);
    document.documentElement.style.setProperty("--ps12-zoom", zoom.toFixed(3));
  };
  addEventListener("resize", fit);
  fit();
  return () => removeEventListener("resize", fit);
}

/** Talking to a kernel that may have gone. */
/** @import {Model} from "./types.js" */

/**
 * Send a message, unless the kernel has been restarted or shut down: then sending throws.
 * @param {Model} model
 * @param {object} content
 */
export function tell(model, content) {
  try {
    model.send(content);
  } catch {
    // Nobody is left to hear it, and the card says so.
  }
}

/**
 * Call back if the kernel is shut down or dies. ipywidgets marks its views only on a restart.
 * @param {Model} model
 * @param {() => void} callback
 * @returns {() => void} Stops watching.
 */
export function watchShutdown(model, callback) {
  const kernel = model.widget_manager?.kernel;
  const check = () => {
    if (kernel.isDisposed || ["dead", "autorestarting"].includes(kernel.status)) callback();
  };
  const signals = [kernel?.statusChanged, kernel?.disposed].filter((signal) => signal?.connect);
  for (const signal of signals) signal.connect(check);
  return () => signals.forEach((signal) => signal.disconnect(check));
}

/**
 * anywidget gives a module two seconds to load. If the page is busy for longer, say with another
 * scene, the widget still shows, but every later message from the kernel is thrown away.
 */
/** @import {Model} from "./types.js" */

/**
 * For a widget's `initialize`: if that has happened, listen to the kernel again and catch up.
 * @param {{model: Model}} context Of a ps12_widgets.view.scripts.ScriptedWidget.
 */
export function recover({ model }) {
  model.widget_manager.get_model(model.get("_id")).then(async (/** @type {any} */ real) => {
    try {
      await real._handle_comm_msg({ content: { data: { method: "none" } } });
    } catch {
      const plain = Object.getPrototypeOf(Object.getPrototypeOf(real));
      real.comm?.on_msg(plain._handle_comm_msg.bind(real));
      real.comm?.send({ method: "request_state" });
    }
  });
}

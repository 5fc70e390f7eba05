/**
 * A plugin for JupyterLab 4 and Notebook 7: an explorer with no kernel behind it shows the picture
 * that was saved with it, and not "model not found".
 *
 * Each of our outputs gets a figure beside JupyterLab's own rendering, and the style sheet below
 * picks one of the two. Nothing in the notebook's file is changed.
 *
 * JupyterLab loads this file as a plain script, so it imports nothing.
 */
(() => {
  const NAME = "ps12-widgets";
  const WIDGET = "application/vnd.jupyter.widget-view+json";
  /** As in view/components/on_demand.py. */
  const ID_PREFIX = "ps12-";
  /** Outputs with no widget, and those of version 0.1.0, are known by the start of their text. */
  const KINDS = "Convergence|Data|Element|Jump|Refinement|Reproduction|Rule|Scheme";
  const TEXT = new RegExp(`^((${KINDS})Explorer|CurveScene|SurfaceScene): `);

  const SAVED = "This is a saved picture. Run the cell to explore it.";
  const FAILED = "The controls could not be loaded, so this is a still picture.";

  // The states of JupyterLab's own rendering of an output, as selectors. A widget that has been
  // closed is hidden, and stays so.
  const NO_VIEW = ":not(.lm-mod-hidden, :has(*))";
  const GIVEN_UP = `.jupyter-widgets${NO_VIEW}`;
  const UNUSABLE = `:is(${GIVEN_UP}, :has(.jupyter-widgets-error-widget), .jp-RenderedImage)`;
  const STYLE = `
    .jp-OutputArea-child > .ps12-saved { display: none; margin: 0; }
    .jp-OutputArea-output${UNUSABLE} + .ps12-saved,
    .jp-OutputArea-output${NO_VIEW} + .ps12-saved-earlier { display: block; }
    .jp-OutputArea-output:has(+ .ps12-saved)${UNUSABLE},
    .jp-OutputArea-output:has(+ .ps12-saved-earlier)${NO_VIEW} { display: none !important; }
    .ps12-saved img {
      display: block;
      box-sizing: border-box;
      max-width: 100%;
      padding: 6px;
      background: #fff;
      border: 1px solid var(--jp-border-color2);
      border-radius: 8px;
    }
    [data-jp-theme-light="false"] .ps12-saved img { filter: brightness(0.88); }
    .ps12-saved figcaption {
      padding: 5px 2px 2px;
      color: var(--jp-ui-font-color2);
      font: 12px/1.4 var(--jp-ui-font-family);
    }
    /* After a run or a reload the widget may be about to come, so the line waits a little. */
    .ps12-saved:not(.ps12-saved-earlier) figcaption,
    .jp-OutputArea-output:not(${UNUSABLE}) + .ps12-saved figcaption {
      animation: ps12-saved-wait 5s step-end;
    }
    @keyframes ps12-saved-wait { from { opacity: 0; } }
  `;

  /**
   * JupyterLab's objects, as far as they are used here.
   * @typedef {{connect(slot: () => void): void}} Signal
   * @typedef {{data: Record<string, any>, metadata: Record<string, any>}} Output
   * @typedef {{length: number, get(index: number): Output, changed: Signal,
   *   stateChanged: Signal}} Outputs
   * @typedef {{node: HTMLElement, renderModel?(output: Output): unknown}} Renderer
   * @typedef {{node: HTMLElement, widgets?: Renderer[]}} Row
   * @typedef {{model: Outputs, widgets: Row[], future: object | null,
   *   outputTracker: {widgetAdded: Signal}}} OutputArea
   * @typedef {{content: {widgets: {outputArea?: OutputArea}[]},
   *   model: {cells: {changed: Signal}}}} NotebookPanel
   */

  /** A notebook's file may hold a text as a list of lines. */
  const joined = (/** @type {string | string[]} */ text = "") => [text].flat().join("");

  /** @param {Output} output */
  function isOurs({ data }) {
    if (!data["image/png"]) return false;
    const id = String(data[WIDGET]?.model_id);
    return id.startsWith(ID_PREFIX) || TEXT.test(joined(data["text/plain"]));
  }

  /**
   * @param {Output} output
   * @param {boolean} earlier Whether it was made before this page was loaded.
   */
  function figureOf({ data, metadata }, earlier) {
    const picture = document.createElement("img");
    picture.src = `data:image/png;base64,${joined(data["image/png"])}`;
    picture.alt = joined(data["text/plain"]);
    if (metadata["image/png"]?.width) picture.width = metadata["image/png"].width;
    const caption = document.createElement("figcaption");
    caption.textContent = earlier ? SAVED : FAILED;
    const figure = document.createElement("figure");
    figure.className = `jp-OutputArea-output ps12-saved${earlier ? " ps12-saved-earlier" : ""}`;
    figure.append(picture, caption);
    return figure;
  }

  /**
   * After a reload, JupyterLab waits two seconds for a widget. If the kernel's widgets arrive just
   * as that time runs out, it gives up on one that it has. A second try finds it.
   * @param {Renderer | undefined} renderer
   * @param {Output} output
   */
  function retryOnce(renderer, output) {
    if (!renderer) return;
    const observer = new MutationObserver(() => {
      if (!renderer.node.matches(GIVEN_UP)) return;
      observer.disconnect();
      renderer.renderModel?.(output);
    });
    observer.observe(renderer.node, { attributeFilter: ["class"] });
  }

  /** @type {WeakMap<HTMLElement, object>} The data that each output's row was last seen with. */
  const seen = new WeakMap();

  /** @param {OutputArea} area */
  function addFigures(area) {
    for (const [index, { node, widgets }] of area.widgets.slice(0, area.model.length).entries()) {
      const output = area.model.get(index);
      if (seen.get(node) === output.data) continue;
      seen.set(node, output.data);
      node.querySelector(":scope > .ps12-saved")?.remove();
      const earlier = !area.future;
      // A cell that has just given a picture alone would do so again.
      const wanted = isOurs(output) && (earlier || output.data[WIDGET]);
      if (wanted) node.append(figureOf(output, earlier));
      if (wanted && earlier && output.data[WIDGET]) retryOnce(widgets?.at(-1), output);
    }
  }

  /** @param {NotebookPanel} panel */
  function followNotebook(panel) {
    const followed = new WeakSet();
    const followCells = () => {
      for (const { outputArea: area } of panel.content.widgets) {
        if (!area || followed.has(area)) continue;
        followed.add(area);
        const { changed, stateChanged } = area.model;
        // The last of these tells of outputs that were left out of a long list, and are now shown.
        for (const signal of [changed, stateChanged, area.outputTracker.widgetAdded]) {
          signal.connect(() => addFigures(area));
        }
        addFigures(area);
      }
    };
    panel.model.cells.changed.connect(followCells);
    followCells();
  }

  const plugin = {
    id: `${NAME}:saved-pictures`,
    description: "Shows the saved picture of an explorer whose kernel has gone.",
    autoStart: true,
    /** @param {{docRegistry: {addWidgetExtension(kind: string, extension: object): void}}} app */
    activate(app) {
      const style = document.createElement("style");
      style.textContent = STYLE;
      document.head.append(style);
      app.docRegistry.addWidgetExtension("Notebook", { createNew: followNotebook });
    },
  };

  // What JupyterLab expects of an extension that was built with webpack's module federation.
  const page = /** @type {{_JUPYTERLAB?: Record<string, object>}} */ (window);
  (page._JUPYTERLAB ??= {})[NAME] = {
    init() {},
    get: async () => () => ({ __esModule: true, default: plugin }),
  };
})();

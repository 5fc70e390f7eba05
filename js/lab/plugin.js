/**
 * A plugin for JupyterLab 4 and Notebook 7: an explorer with no kernel behind it shows the picture
 * that was saved with it, and not "model not found".
 *
 * Each of our outputs gets a figure beside JupyterLab's own rendering, and the style sheet below
 * picks one of the two. When the notebook is saved, an explorer that has changed since its cell
 * ran is stored with a new picture. Its text stays, as nbval compares that with a new run's.
 *
 * Much of what this needs is not in JupyterLab's public interface. All of that stands in `lab`,
 * below. If a part of it is gone, the plugin turns itself off, and JupyterLab draws the widgets as
 * it does without the plugin.
 *
 * JupyterLab loads this file as a plain script, so it imports nothing.
 */
(() => {
  const NAME = "ps12-widgets";
  const WIDGET = "application/vnd.jupyter.widget-view+json";
  /** As in view/components/on_demand.py. */
  const ID_PREFIX = "ps12-";
  /** Outputs with no widget, and those of version 0.1.0, are known by the start of their text. */
  const KINDS = "Convergence|Data|Dimension|Element|Jump|Refinement|Reproduction|Rule|Scheme";
  const TEXT = new RegExp(`^((${KINDS})Explorer|CurveScene|SurfaceScene): `);

  /** Milliseconds that saving waits for new pictures. Later ones go into the next save. */
  const PATIENCE = 3000;

  const SAVED = "This is a saved picture. Run the cell to explore it.";
  const FAILED = "The controls could not be loaded, so this is a still picture.";

  /**
   * JupyterLab's objects, as far as they are used here.
   * @typedef {{connect(slot: () => void): void}} Signal
   * @typedef {{data: Record<string, any>, metadata: Record<string, any>}} Output
   * @typedef {{length: number, get(index: number): Output, changed: Signal,
   *   stateChanged: Signal}} Outputs
   * @typedef {{node: HTMLElement, renderModel?(output: Output): unknown}} Renderer
   * @typedef {{model: Outputs, widgets: {node: HTMLElement, widgets?: Renderer[]}[],
   *   future: object | null, outputTracker: {widgetAdded: Signal}}} OutputArea
   * @typedef {{content: {widgets: {outputArea?: OutputArea}[]},
   *   model: {cells: {changed: Signal}, toJSON(): {cells: {outputs?: Output[]}[]}},
   *   context: {save(): Promise<void>},
   *   sessionContext: {session?: {kernel?: {status: string}}}}} NotebookPanel
   * @typedef {{docRegistry: {addWidgetExtension(kind: string, extension: object): void}}} App
   */

  /** Every name of JupyterLab that the plugin uses. */
  const lab = {
    classes: {
      output: "jp-OutputArea-output",
      image: "jp-RenderedImage",
      hidden: "lm-mod-hidden",
      widget: "jupyter-widgets",
      failedWidget: "jupyter-widgets-error-widget",
    },
    darkTheme: '[data-jp-theme-light="false"]',

    /**
     * Offer a plugin as an extension built with webpack's module federation would.
     * @param {object} plugin
     */
    register(plugin) {
      const page = /** @type {{_JUPYTERLAB?: Record<string, object>}} */ (window);
      (page._JUPYTERLAB ??= {})[NAME] = {
        init() {},
        get: async () => () => ({ __esModule: true, default: plugin }),
      };
    },

    /** @type {(app: App, slot: (panel: NotebookPanel) => void) => void} */
    onNotebook: (app, slot) => app.docRegistry.addWidgetExtension("Notebook", { createNew: slot }),

    /** @type {(panel: NotebookPanel, slot: () => void) => void} */
    onCells: (panel, slot) => panel.model.cells.changed.connect(slot),

    /**
     * Let saving wait for `prepare`, unless the kernel is busy, and pass each output that goes into
     * the file to `revise`. Changing the outputs on the page would draw their widgets anew.
     * @param {NotebookPanel} panel
     * @param {() => Promise<unknown>} prepare
     * @param {(output: Output) => void} revise
     */
    onSave({ context, model, sessionContext }, prepare, revise) {
      const [save, toJSON] = [context.save.bind(context), model.toJSON.bind(model)];
      context.save = async () => {
        if (sessionContext.session?.kernel?.status === "idle") await prepare().catch(console.warn);
        return save();
      };
      model.toJSON = () => {
        const notebook = toJSON();
        guarded(() => notebook.cells.flatMap((cell) => cell.outputs ?? []).forEach(revise))();
        return notebook;
      };
    },

    /** @param {NotebookPanel} panel */
    areas: (panel) => panel.content.widgets.flatMap((cell) => cell.outputArea ?? []),

    /** @type {(area: OutputArea, slot: () => void) => void} */
    onOutputs({ model, outputTracker }, slot) {
      // The last of these tells of outputs that were left out of a long list, and are now shown.
      for (const signal of [model.changed, model.stateChanged, outputTracker.widgetAdded]) {
        signal.connect(slot);
      }
    },

    /**
     * Whether the cell has been run since the page was loaded.
     * @param {OutputArea} area
     */
    hasRun(area) {
      if (!("future" in area)) throw new TypeError("an output area does not tell of its run");
      return Boolean(area.future);
    },

    /**
     * For each output: the element of its row, the element that JupyterLab renders it in, and a way
     * to have it rendered again.
     * @param {OutputArea} area
     */
    rows: (area) =>
      area.widgets.slice(0, area.model.length).map(({ node, widgets }, index) => {
        const [output, renderer] = [area.model.get(index), widgets?.at(-1)];
        const render = () => renderer?.renderModel?.(output);
        return { output, node, view: renderer?.node, render };
      }),
  };

  // The states of JupyterLab's own rendering of an output, as selectors. A widget that has been
  // closed is hidden, and stays so. If a class is renamed, a rule finds nothing, and hides nothing.
  const OUTPUT = `.${lab.classes.output}`;
  const NO_VIEW = `:not(.${lab.classes.hidden}, :has(*))`;
  const GIVEN_UP = `.${lab.classes.widget}${NO_VIEW}`;
  const UNUSABLE = `:is(${GIVEN_UP}, :has(.${lab.classes.failedWidget}), .${lab.classes.image})`;
  const style = document.createElement("style");
  style.textContent = `
    figure.ps12-saved { display: none; margin: 0; }
    ${OUTPUT}${UNUSABLE} + .ps12-saved,
    ${OUTPUT}${NO_VIEW} + .ps12-saved-earlier { display: block; }
    ${OUTPUT}:has(+ .ps12-saved)${UNUSABLE},
    ${OUTPUT}:has(+ .ps12-saved-earlier)${NO_VIEW} { display: none !important; }
    .ps12-saved img {
      display: block;
      box-sizing: border-box;
      max-width: 100%;
      padding: 6px;
      background: #fff;
      border: 1px solid var(--jp-border-color2);
      border-radius: 8px;
    }
    ${lab.darkTheme} .ps12-saved img { filter: brightness(0.88); }
    .ps12-saved figcaption {
      padding: 5px 2px 2px;
      color: var(--jp-ui-font-color2);
      font: 12px/1.4 var(--jp-ui-font-family);
    }
    /* After a run or a reload the widget may be about to come, so the line waits a little. */
    .ps12-saved:not(.ps12-saved-earlier) figcaption,
    ${OUTPUT}:not(${UNUSABLE}) + .ps12-saved figcaption {
      animation: ps12-saved-wait 5s step-end;
    }
    @keyframes ps12-saved-wait { from { opacity: 0; } }
  `;

  let isOff = false;

  /**
   * Wrap a function that JupyterLab will call. An error in it could keep a notebook from opening,
   * so it turns the plugin off instead.
   * @template {unknown[]} Arguments
   * @param {(...values: Arguments) => void} work
   * @returns {(...values: Arguments) => void}
   */
  function guarded(work) {
    return (...values) => {
      try {
        if (!isOff) work(...values);
      } catch (error) {
        isOff = true;
        // Figures that are scrolled out of the page cannot be found, so all stay hidden instead.
        style.textContent = "figure.ps12-saved { display: none; }";
        console.warn(`${NAME} cannot show saved pictures in this version of JupyterLab:`, error);
      }
    };
  }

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
    figure.className = `${lab.classes.output} ps12-saved${earlier ? " ps12-saved-earlier" : ""}`;
    figure.append(picture, caption);
    return figure;
  }

  /**
   * After a reload, JupyterLab waits two seconds for a widget. If the kernel's widgets arrive just
   * as that time runs out, it gives up on one that it has. A second try finds it.
   * @param {HTMLElement} view
   * @param {() => void} render
   */
  function retryOnce(view, render) {
    const observer = new MutationObserver(() => {
      if (!view.matches(GIVEN_UP)) return;
      observer.disconnect();
      render();
    });
    observer.observe(view, { attributeFilter: ["class"] });
  }

  /** @type {WeakMap<HTMLElement, object>} The data that each output's row was last seen with. */
  const seen = new WeakMap();

  /** @param {OutputArea} area */
  function addFigures(area) {
    const earlier = !lab.hasRun(area);
    for (const { output, node, view, render } of lab.rows(area)) {
      if (seen.get(node) === output.data) continue;
      seen.set(node, output.data);
      node.querySelector(":scope > .ps12-saved")?.remove();
      // A cell that has just given a picture alone would do so again.
      const wanted = isOurs(output) && (earlier || output.data[WIDGET]);
      if (wanted) node.append(figureOf(output, earlier));
      if (wanted && earlier && output.data[WIDGET] && view) retryOnce(view, guarded(render));
    }
  }

  /** @param {NotebookPanel} panel */
  function saveNewerPictures(panel) {
    /** @type {Map<string, string>} By the id of the widget. */
    const pictures = new Map();
    const ask = async (/** @type {{output: Output, node: HTMLElement}} */ { output, node }) => {
      const skin = isOurs(output) && node.querySelector(".ps12-skin");
      const picture = skin && (await Reflect.get(skin, "newerPicture")?.());
      if (picture) pictures.set(output.data[WIDGET].model_id, picture);
    };
    const prepare = async () => {
      const answers = Promise.all(lab.areas(panel).flatMap(lab.rows).map(ask));
      await Promise.race([answers, new Promise((resolve) => setTimeout(resolve, PATIENCE))]);
    };
    lab.onSave(panel, prepare, (output) => {
      const picture = pictures.get(output.data?.[WIDGET]?.model_id);
      if (picture) output.data = { ...output.data, "image/png": picture };
    });
  }

  /** @param {NotebookPanel} panel */
  function followNotebook(panel) {
    saveNewerPictures(panel);
    const followed = new WeakSet();
    const followCells = guarded(() => {
      for (const area of lab.areas(panel).filter((each) => !followed.has(each))) {
        followed.add(area);
        const update = guarded(() => addFigures(area));
        lab.onOutputs(area, update);
        update();
      }
    });
    lab.onCells(panel, followCells);
    followCells();
  }

  lab.register({
    id: `${NAME}:saved-pictures`,
    description: "Shows the saved picture of an explorer whose kernel has gone.",
    autoStart: true,
    activate: guarded((/** @type {App} */ app) => {
      document.head.append(style);
      lab.onNotebook(app, guarded(followNotebook));
    }),
  });
})();

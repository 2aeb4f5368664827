// A JupyterLab extension, small enough to need no build. ../../../launch.py switches it on.
// "Run All Cells" would leave the reader at the foot of the lesson; this keeps their place.

/**
 * @typedef {{widgets: {node: HTMLElement}[], node: HTMLElement, activeCellIndex: number,
 *   deselectAll(): void, scrollToItem(index: number, align: string): Promise<void>}} Notebook
 * @typedef {{shell: {currentWidget?: {content?: Notebook}}, commands: {commandExecuted:
 *   {connect(slot: (sender: unknown, command: {id: string}) => void): void}}}} App
 */
{
  /** @param {App} app */
  const activate = (app) =>
    app.commands.commandExecuted.connect((_, { id }) => {
      const notebook = app.shell.currentWidget?.content;
      if (id !== "notebook:run-all-cells" || !notebook?.widgets) return;
      // The jump has been asked for, but has not happened yet.
      const { top } = notebook.node.getBoundingClientRect();
      const inView = notebook.widgets.findIndex(({ node }) =>
        node.getBoundingClientRect().bottom > top + 40
      );
      const place = Math.max(0, inView);
      notebook.activeCellIndex = place;
      notebook.deselectAll();
      setTimeout(() => notebook.scrollToItem(place, "start").catch(() => {}));
    });

  const plugin = { id: "mcmc-workbook:keep-place", autoStart: true, activate };
  // What JupyterLab expects of a prebuilt extension.
  const container = { init() {}, get: () => Promise.resolve(() => plugin) };
  const page = /** @type {{_JUPYTERLAB?: Record<string, object>}} */ (globalThis);
  (page._JUPYTERLAB ??= {})["mcmc-workbook"] = container;
}

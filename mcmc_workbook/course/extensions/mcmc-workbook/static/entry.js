// A JupyterLab extension, small enough to need no build. ../../../launch.py switches it on.
// It does what a kernel cannot, since it is stuck or has imported nothing yet.

/**
 * @typedef {{toJSON(): {evalue?: string, ename?: string}[], add(output: object): void}} Outputs
 * @typedef {{node: HTMLElement, model: {outputs?: Outputs, sharedModel: {getSource(): string}}}} Cell
 * @typedef {{widgets: Cell[], node: HTMLElement, activeCellIndex: number,
 *   deselectAll(): void, scrollToItem(index: number, align: string): Promise<void>}} Notebook
 * @typedef {{content?: Notebook, sessionContext?: {session?: {kernel?: {status: string}}}}} Panel
 * @typedef {{id: string, result: Promise<unknown>}} Command
 * @typedef {{shell: {currentWidget?: Panel},
 *   commands: {execute(id: string, args: object): Promise<unknown>,
 *   commandExecuted: {connect(slot: (sender: unknown, command: Command) => void): void}}}} App
 */
{
  const QUEUED_MS = 2000;
  const QUEUED = "Earlier code is still running. If it never ends, press Stop (■), and run again.";

  /** "Run All Cells" would leave the reader at the foot of the lesson. @param {Notebook} notebook */
  const keepPlace = (notebook) => {
    // The jump has been asked for, but has not happened yet.
    const { top } = notebook.node.getBoundingClientRect();
    const inView = notebook.widgets.findIndex(({ node }) =>
      node.getBoundingClientRect().bottom > top + 40
    );
    const place = Math.max(0, inView);
    notebook.activeCellIndex = place;
    notebook.deselectAll();
    setTimeout(() => notebook.scrollToItem(place, "start").catch(() => {}));
  };

  /** Under a NameError for what a cell above defines, say what to run. @param {Cell[]} cells */
  const explainMissingNames = (cells) =>
    cells.forEach(({ model: { outputs } }, index) => {
      const last = outputs?.toJSON().at(-1);
      const name = last?.ename === "NameError" && last.evalue?.match(/^name '(\w+)'/)?.[1];
      if (!name) return;
      const opening = String.raw`def |(\w+, )*|import .*|from \S+ import (\([^)]*|.*)`;
      const defines = RegExp(String.raw`^(${opening})\b${name}\b(?![.[])`, "m");
      const above = cells.slice(0, index).filter(({ model }) => model.outputs);
      if (!above.some(({ model }) => defines.test(model.sharedModel.getSource()))) return;
      const advice = `**\`${name}\` comes from a cell above, which has not been run yet. ` +
        "Choose Run ▸ Run All Cells.**";
      outputs?.add({
        output_type: "display_data",
        data: { "text/markdown": advice },
        metadata: {},
      });
    });

  /**
   * Running a stuck cell again clears its notice, and only joins the queue behind it.
   * @param {App} app @param {Promise<unknown>} done
   */
  const mentionStop = ({ commands }, done) => {
    const timer = setTimeout(async () => {
      const notice = { message: QUEUED, type: "warning", options: { autoClose: false } };
      const id = await commands.execute("apputils:notify", notice);
      done.then(() => commands.execute("apputils:dismiss-notification", { id }));
    }, QUEUED_MS);
    done.then(() => clearTimeout(timer));
  };

  /** @param {App} app */
  const activate = (app) =>
    app.commands.commandExecuted.connect((_, { id, result }) => {
      const { content: notebook, sessionContext } = app.shell.currentWidget ?? {};
      if (!notebook?.widgets) return;
      if (id === "notebook:run-all-cells") keepPlace(notebook);
      if (!id.startsWith("notebook:run-cell")) return;
      const done = result.catch(() => {});
      done.then(() => explainMissingNames(notebook.widgets));
      if (sessionContext?.session?.kernel?.status === "busy") mentionStop(app, done);
    });

  const plugin = { id: "mcmc-workbook:keep-place", autoStart: true, activate };
  // What JupyterLab expects of a prebuilt extension.
  const container = { init() {}, get: () => Promise.resolve(() => plugin) };
  const page = /** @type {{_JUPYTERLAB?: Record<string, object>}} */ (globalThis);
  (page._JUPYTERLAB ??= {})["mcmc-workbook"] = container;
}

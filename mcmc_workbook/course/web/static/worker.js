// Starts Pyodide, and passes the page's requests to ../session.py, one at a time.

/** @import { Runtime } from "../js/python.js" */

const SIGINT = 2, POLL_MS = 500, TICKS_TO_A_LOOK = 16;
const plainFetch = fetch;
/** @type {any} */
let pyodide, /** @type {any} */ session, /** @type {string[]} */ onDemand;

/** @param {{runtime: Runtime, lesson: unknown[]}} request */
async function start({ runtime, lesson }) {
  const { home, archive, size } = runtime;
  let loaded = 0;
  /** @param {string} address */
  const download = async (address) => {
    const response = await plainFetch(address);
    if (!response.ok || !response.body) throw new Error(`${address}: ${response.status}`);
    const counter = new TransformStream({
      transform(chunk, onward) {
        postMessage({ progress: (loaded += chunk.length) / size });
        onward.enqueue(chunk);
      },
    });
    return new Response(response.body.pipeThrough(counter)).blob();
  };
  const names = ["pyodide.asm.wasm.gzip", "python_stdlib.zip", "numpy.zip"];
  const downloads = [...names.map((name) => home + name), archive].map(download);
  const [wasm, library, numpy, workbook] = downloads;
  // Pyodide would wait for ever for a file that fails, and reports no progress.
  globalThis.fetch = async (address, options) => {
    if (String(address).endsWith("/python_stdlib.zip")) return new Response(await library);
    if (!String(address).endsWith(".asm.wasm")) return plainFetch(address, options);
    const unpacked = (await wasm).stream().pipeThrough(new DecompressionStream("gzip"));
    return new Response(unpacked, { headers: { "Content-Type": "application/wasm" } });
  };
  const started = Promise.all([import(`${home}pyodide.js`), import(`${home}pyodide.asm.js`)])
    .then(([{ loadPyodide }, module]) =>
      loadPyodide({ indexURL: home, packageBaseUrl: home, createPyodideModule: module.default })
    );
  [pyodide] = await Promise.all([started, ...downloads]);
  globalThis.fetch = plainFetch;
  const sitePackages = pyodide.runPython("import site; site.getsitepackages()[0]");
  pyodide.unpackArchive(await (await numpy).arrayBuffer(), "zip", { extractDir: sitePackages });
  pyodide.unpackArchive(await (await workbook).arrayBuffer(), "zip", { extractDir: "/course" });
  pyodide.FS.mkdirTree("/course/lessons");
  pyodide.FS.chdir("/course/lessons");
  pyodide.runPython(
    "import os, sys; sys.path.insert(0, '/course/packages'); os.environ['MPLBACKEND'] = 'agg'",
  );
  const { Session } = pyodide.pyimport("mcmc_workbook.course.web.session");
  session = Session(...lesson.map((argument) => pyodide.toPy(argument)));
  onDemand = runtime.onDemand;
  return { stillRunning: session.still_running };
}

/**
 * @param {{cell: number, sources: string[]}} request @param {string} permit
 * @param {string} [missing] A library that it failed to import.
 * @returns {Promise<object>}
 */
async function answer(request, permit, missing) {
  // A checker would catch a failed import, so the cell's own are loaded beforehand.
  const wanted = onDemand.filter((name) =>
    name === missing ||
    RegExp(`^\\s*(import|from) +${name}`, "m").test(request.sources[request.cell])
  );
  for (const name of wanted) {
    postMessage({ loading: name });
    await pyodide.loadPackage(name);
    postMessage({});
    if (!pyodide.loadedPackages[name]) return { error: `${name} could not be loaded. Try again.` };
    onDemand = onDemand.filter((each) => each !== name);
  }
  pyodide.setInterruptBuffer(interruptedWithout(permit));
  const reply = session.answer(JSON.stringify(request));
  pyodide.setInterruptBuffer(undefined);
  const result = reply.toJs({ dict_converter: Object.fromEntries });
  reply.destroy();
  return onDemand.includes(result.missing) ? answer(request, permit, result.missing) : result;
}

/**
 * A busy worker hears no messages, and shared memory needs headers that static hosts do not send.
 * But Python keeps reading this "buffer", which can look whether the page has revoked a blob.
 * @param {string} permit The blob's address.
 */
function interruptedWithout(permit) {
  let ticks = 0, due = performance.now() + POLL_MS;
  return {
    get 0() {
      if (++ticks % TICKS_TO_A_LOOK || performance.now() < due) return 0;
      const revoked = readsBlobs && !exists(permit);
      due = performance.now() + POLL_MS;
      return revoked ? SIGINT : 0;
    },
    set 0(_) {/* Python clears what it has read */},
  };
}

/** @param {string} address */
function exists(address) {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", address, false);
    request.send();
    return true;
  } catch {
    return false;
  }
}

const readsBlobs = exists(URL.createObjectURL(new Blob()));

/** @param {{files: File[]}} request */
async function write({ files }) {
  for (const file of files) {
    pyodide.FS.writeFile(file.name, new Uint8Array(await file.arrayBuffer()));
  }
  return {};
}

onmessage = async ({ data: { request, permit } }) => {
  try {
    const action = request.method === "start" ? start : request.method === "write" ? write : answer;
    postMessage({ reply: await action(request, permit) });
  } catch (error) {
    postMessage({ failure: String(error) });
  }
};

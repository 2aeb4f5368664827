// Adds bytecode, for the modules that every page imports, to the two archives in a folder.
// Only Pyodide's own Python can make it. Otherwise each page would compile them as it starts.

import { loadPyodide } from "pyodide";

const [folder] = Deno.args, names = ["python_stdlib.zip", "numpy.zip"];
const pyodide = await loadPyodide();
for (const name of names) pyodide.FS.writeFile(name, Deno.readFileSync(`${folder}/${name}`));
pyodide.runPython(`
import csv, dataclasses, difflib, html, py_compile, site, statistics, symtable, sys, zipfile

packages = site.getsitepackages()[0]
zipfile.ZipFile("numpy.zip").extractall(packages)
import numpy.fft, numpy.polynomial, numpy.random, numpy.typing

paths = sorted({getattr(module, "__file__", None) or "" for module in sys.modules.values()})
unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
for name, home in (("python_stdlib.zip", "/lib/python314.zip/"), ("numpy.zip", packages + "/")):
    with zipfile.ZipFile(name, "a") as archive:
        for path in (path for path in paths if path.startswith(home) and path.endswith(".py")):
            source = archive.extract(path.removeprefix(home), "sources")
            compiled = py_compile.compile(source, dfile=path, invalidation_mode=unchecked)
            # Within a zip, Python looks for bytecode beside the source.
            place = compiled if name == "numpy.zip" else source + "c"
            with open(compiled, "rb") as file:
                entry = zipfile.ZipInfo(place.partition("sources/")[2])
                archive.writestr(entry, file.read(), zipfile.ZIP_DEFLATED)
`);
for (const name of names) Deno.writeFileSync(`${folder}/${name}`, pyodide.FS.readFile(name));

"""Run one notebook with every library but NumPy unimportable. Print each cell's error, as JSON."""

import ast
import contextlib
import io
import json
import re
import sys
import traceback
from pathlib import Path

BLOCKED = "scipy matplotlib PIL contourpy pandas IPython ipywidgets anywidget traitlets"


def run(source, variables):
    """The value of a cell's last line, if that is an expression."""
    body = ast.parse(source).body
    last = body.pop().value if isinstance(body[-1], ast.Expr) else ast.Constant(None)
    exec(compile(ast.Module(body, []), "<cell>", "exec"), variables)
    return eval(
        compile(ast.fix_missing_locations(ast.Expression(last)), "<cell>", "eval"), variables
    )


def run_and_draw(source, variables):
    from mcmc_workbook.lab import Chart, host

    labs = []
    with host.receiving(lab=labs.append):
        value = run(source, variables)
    print(repr(value))
    assert not isinstance(value, Chart) or value.frame()
    for lab in labs:
        for settings in [{}, *lab.presets.values()]:
            assert lab.frame(**settings)


def check_exercise(source, _):
    from mcmc_lessons import exercise

    shown = exercise(re.search(r'exercise\("(.*?)"\)', source)[1]).solution().markdown
    verdict = run(re.search(r"```python\n(.*?)\n```", shown, re.S)[1], {"__name__": "__main__"})
    assert verdict.passed, verdict.message
    assert not run(source, {"__name__": "__main__"}).passed


def errors_in(path):
    errors, variables = {}, {"__name__": "__main__"}
    for cell in json.loads(path.read_bytes())["cells"]:
        tags = cell["metadata"].get("tags", ())
        if cell["cell_type"] == "code" and "jupyter-only" not in tags:
            attempt = check_exercise if "exercise" in tags else run_and_draw
            try:
                with contextlib.redirect_stdout(io.StringIO()):
                    attempt("".join(cell["source"]), variables)
                errors[cell["id"]] = ""
            except Exception:
                errors[cell["id"]] = traceback.format_exc(-3)
    return errors


class Blocker:
    def find_spec(self, name, path=None, target=None):
        if name in BLOCKED.split():
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)


if __name__ == "__main__":
    sys.meta_path.insert(0, Blocker())
    print(json.dumps(errors_in(Path(sys.argv[1]))))

"""A notebook for trying labs in, and a way to know that a page shows the kernel's own run."""

from mcmc_workbook.lab import scripts

SETUP = """
import base64, io, os, threading, time, traceback
import numpy as np
import mcmc_core as mc
from ipywidgets.widgets.widget import _instances as live_widgets
from mcmc_core import models
from mcmc_workbook.lab import *
from mcmc_workbook.lab.live import feed, painters, presenter

# A busy machine must not make a quick function count as slow, or a canvas as missing.
presenter.QUICK_SECONDS = feed.QUICK_SECONDS = 0.9
painters.GRACE_SECONDS = 30
normal, calls, ahead, shift = models.normal(), [], [], 0

def count(value):
    is_ahead = any(frame.name == "_frame_ahead" for frame in traceback.extract_stack())
    (ahead if is_ahead else calls).append(value)

def wait_for_gate():
    while os.path.exists("gate"):
        time.sleep(0.02)

def walk(sigma, seed=1, steps=2000):
    proposal = mc.NormalWalk(sigma)
    return mc.metropolis_hastings(normal.log_density, proposal, start=0, steps=steps, seed=seed)

def afresh(shown):
    fresh = Lab(shown.function, shown.controls, **shown._options)
    fresh._experiment._code = shown._experiment._code  # which knows what other cells have changed
    fresh._experiment.forget()
    fresh.set(**shown.settings)
    fresh.close()
    return fresh

def picture_of(shown):
    if os.environ["MCMC_WORKBOOK_PAINTER"] == "canvas":
        return base64.b64encode(shown._encoder.encode(shown._settle())).decode()
    jpeg = shown._picture.jpeg(shown._settle().plots)
    return "data:image/jpeg;base64," + base64.b64encode(jpeg).decode()
"""
LAB_CELL = """\
@lab(sigma=log_slider("σ", 0.02, 50, value=0.1), panels=[Trace(), Histogram(exact=normal)])
def shown(sigma, seed):
    count(sigma)
    {}
    return walk(sigma, seed).draws + shift"""
PAINT_ANOTHER = f"""(canvas, text) => {{
    {scripts.joined("codec.js", "painter.js")}
    const another = document.createElement('canvas');
    const frame = decode(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)));
    const [width, theme] = [canvas.clientWidth, themeAt(canvas)];
    paint(another, frame, {{width, density: devicePixelRatio, theme}});
    return another.toDataURL();
}}"""


def use_painter(notebook, name):
    notebook.ask(f"os.environ.update(MCMC_WORKBOOK_PAINTER={name!r})")


def wait_for_true_picture(notebook, lab):
    """The page must come to show what a new lab would, at the settings that `shown` reports."""
    picture = notebook.ask("picture_of(afresh(shown))")
    assert notebook.ask("picture_of(shown)") == picture
    lab.wait_for_picture(lab.image.evaluate(PAINT_ANOTHER, picture) if lab.on_canvas else picture)

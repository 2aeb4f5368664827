"""A lab with no screen: for a host, and where NumPy is the only library."""

import json
import subprocess
import sys

import pytest
from ipywidgets.widgets.widget import _instances as live_widgets

from mcmc_workbook.lab import Trace, host, lab, show_source, slider
from mcmc_workbook.lab.own import download_link
from tests.workbook.lab.examples import walk

ABSENT = "scipy matplotlib PIL contourpy pandas IPython traitlets ipywidgets anywidget"
EVERY_PART = """
import json, zlib
import numpy as np
import mcmc_core as mc
from mcmc_workbook.io import AmbiguousFile, NamedFile
from mcmc_workbook.lab import *
from mcmc_workbook.lab import frames, own, panels

@lab(
    sigma=log_slider("σ", 0.1, 10, value=1),
    step=replay("step", 200, value=200),
    panels=[Trace(), Histogram(), Autocorrelation(), RunningMean(), Acceptance(), panels.Ranks()],
    predict=Predict("Which?", {"This": "No.", "That": "Yes."}, right="B"),
)
def wander(sigma, seed):
    return sigma * np.random.default_rng(seed).normal(size=(2, 200))

assert zlib.decompress(frames.pack(wander.frame(sigma=2)), wbits=-15) != wander.frame()
assert frames.about(wander.controls, wander.predict)["question"]["right"] == 1
show_source(frames.pack)
fit = mc.sample(lambda a, b: -(a * a + b * b) / 2, start={"a": 0, "b": 0}, seed=1)
own.download_link(fit)
try:
    own.counts_lab(NamedFile("two.csv", b"year,a,b\\n1990,3,10\\n1991,0,4\\n1992,5,5"))
except AmbiguousFile as question:
    print(question)
pictures = [
    wander,
    own.density_lab(lambda x: -(x @ x) / 2, [0, 0]),
    own.counts_lab(NamedFile("mine.csv", "jahr,Unfälle\\n1,9\\n2,8\\n3,1\\n4,0".encode())),
    own.counts_lab(),
    own.chains_lab(),
    fit.plot_trace(),
    fit.plot_rank(),
    fit.plot_pairs(),
]
headers = [json.loads(each.frame().split(b"\\n")[0]) for each in pictures]
print(json.dumps([sum(len(panel["marks"]) for panel in each["panels"]) for each in headers]))
"""


@pytest.mark.slow
def test_labs_and_charts_give_frames_with_numpy_alone():
    code = f"import sys; sys.modules.update(dict.fromkeys({ABSENT.split()}))\n{EVERY_PART}"
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-"], input=code, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    assert "def pack(" in done.stdout and "two.csv" in done.stdout
    assert all(json.loads(done.stdout.splitlines()[-1]))


def test_a_host_gets_what_is_shown_and_no_widget_is_made(capsys):
    labs, code, files, before = [], [], {}, len(live_widgets)
    with (
        host.receiving(lab=pytest.fail, source=code.append),
        host.receiving(lab=labs.append, download=files.__setitem__),
    ):
        made = lab(panels=[Trace()], a=slider("a", 0, 9, value=1))(lambda a: [0, a])
        made.set(a=3)
        show_source(walk)
        download_link({"x": [[1, 2, 3, 4]]}, "mine.csv")
    assert labs == [made] and made.run == [0, 3] and code[0].startswith("def walk(")
    assert b"x" in files["mine.csv"] and len(live_widgets) == before
    assert capsys.readouterr().out == "" and not host.hand_over("lab", made)


def test_a_screen_that_comes_late_shows_the_settings_and_the_error():
    with host.receiving(lab=id):
        made = lab(panels=[Trace()], a=slider("a", 0, 9, value=1, step=1))(lambda a: [0, 1 / a])
    with pytest.raises(ZeroDivisionError):
        made.set(a=0)
    screen = made._screen
    assert screen.inputs["a"].get() == 0 and "ZeroDivisionError" in screen.status.value
    assert screen.image.value and made.settings["a"] == 1
    screen.inputs["a"].set(2)
    assert made.run == [0, 0.5] and not screen.status.value

"""Measurements that the benchmarks make inside a notebook's own kernel."""

import gc
import os
import statistics
import time
from unittest import mock

import psutil
from ipywidgets import FloatLogSlider, interactive
from ipywidgets.widgets.widget import _instances as live_widgets

from mcmc_workbook.lab import Lab, replay
from mcmc_workbook.lab.controls import Slider
from mcmc_workbook.lab.live.link import PAINTER_VARIABLE
from tests.lessons.sweep import positions


def megabytes():
    return psutil.Process().memory_info().rss / 1e6


def widget_count():
    return len(live_widgets)


def _timed_move(lab, name, value):
    began = time.perf_counter()
    lab.set(**{name: value})
    return 1000 * (time.perf_counter() - began)


def control_ms(lab, name):
    """The median update over a control's nearest new values, so that caches give no help."""
    control = lab.controls[name]
    if isinstance(control, Slider):
        stops = control.stops if len(control.stops) > 2 else range(int(control.stops[-1]) + 1)
        below = [s for s in stops if control.stops[0] <= s < control.value][-3:]
        above = [s for s in stops if s > control.value][:3]
        values = [*below[::-1], *above]
    else:
        values = [value for value in positions(control) if value is not control.value] * 3
    times = []
    for value in values[:6]:
        times.append(_timed_move(lab, name, value))
        lab.set(**{name: control.value})
    assert lab.error is None, lab.error
    return statistics.median(times)


def lab_times():
    """For each live lab: its name, and the ms per update for each control, the main one first."""
    shown = (each for each in gc.get_objects() if isinstance(each, Lab) and each._presenter)
    labs = [each for each in shown if each._screen.box.comm]
    return [
        (lab.function.__name__, {name: control_ms(lab, name) for name in lab.controls})
        for lab in labs
    ]


def as_jpeg(lab):
    with mock.patch.dict(os.environ, {PAINTER_VARIABLE: "matplotlib"}):
        return lab.using(lab.function)


def as_replay(lab):
    """The same lab, with its whole run to be played through."""
    controls = lab.controls | {"step": replay("step", lab.settings["steps"])}
    copy = Lab(lab.function, controls, **lab._options)
    copy.show()
    return copy


def baseline():
    from tests.benchmarks.baseline import plot_walk  # pyplot would add to the memory measured

    return interactive(plot_walk, sigma=FloatLogSlider(0.1, min=-1.7, max=1.7, step=0.04))


def baseline_ms():
    """The same for `interact`."""
    slider, times = baseline().children[0], []
    for value in (0.11, 0.12, 0.13, 0.15, 0.16, 0.18, 0.2, 0.15, 0.1):
        began = time.perf_counter()
        slider.value = value
        times.append(1000 * (time.perf_counter() - began))
    return statistics.median(times)

"""Labs: a function, its controls and its panels, joined into one live picture."""

from . import colours
from .chart import Chart
from .controls import choice, length_slider, log_slider, replay, slider, stops, switch
from .core import Lab, lab
from .panels.autocorrelation import Autocorrelation
from .panels.histogram import Histogram
from .panels.plane import Plane
from .panels.series import Acceptance, RunningMean, Trace
from .plot import Plot
from .predict import Predict
from .readout import Reading
from .source import show_source

__all__ = [
    "Acceptance",
    "Autocorrelation",
    "Chart",
    "Histogram",
    "Lab",
    "Plane",
    "Plot",
    "Predict",
    "Reading",
    "RunningMean",
    "Trace",
    "choice",
    "colours",
    "lab",
    "length_slider",
    "log_slider",
    "replay",
    "show_source",
    "slider",
    "stops",
    "switch",
]

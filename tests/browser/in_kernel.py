"""What the browser tests ask of a notebook's own kernel."""

import base64
import gc
from functools import cache

from mcmc_workbook.lab import Lab
from mcmc_workbook.lab.layout import WIDTH


@cache
def lab_shown_by(model_id):
    shown = (each for each in gc.get_objects() if isinstance(each, Lab) and each._presenter)
    labs = (each for each in shown if each._screen.box.comm)
    return next(lab for lab in labs if lab._screen.box.model_id == model_id)


def by_matplotlib(lab, **settings):
    """The picture at 1×, and the box inside each panel's axes."""
    picture = lab._picture
    jpeg = picture.jpeg(lab.evaluate(**settings).plots, low_density=True)
    boxes = [
        [
            WIDTH * box.x0,
            picture.height * (1 - box.y1),
            WIDTH * box.x1,
            picture.height * (1 - box.y0),
        ]
        for box in (axes.get_position() for axes in picture._figure.axes)
    ]
    return base64.b64encode(jpeg).decode(), boxes

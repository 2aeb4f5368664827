"""Find titles, axis labels, ticks and legends that are cut off or that run into each other."""

from itertools import combinations


def labels_of(axes):
    yield axes._left_title
    if not axes.axison:
        return
    for axis in (axes.xaxis, axes.yaxis):
        yield axis.label
        yield from (tick.label1 for tick in axis._update_ticks())  # those within the limits


def cramped(lab):
    """The faults of the picture on show, as phrases."""
    figure = lab._picture._figure
    texts = [text for axes in figure.axes for text in labels_of(axes)]
    if any(mark.label for plot in lab._outcome.plots for mark in plot.marks):
        texts += figure.legends[0].get_texts()
    # A text's box has a little air around its ink.
    boxes = [(t.get_text(), t.get_window_extent().padded(-1)) for t in texts if t.get_text()]
    faults = [
        f"{text!r} is cut off"
        for text, box in boxes
        if not (figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max))
    ]
    pairs = combinations(boxes, 2)
    return faults + [f"{a!r} runs into {b!r}" for (a, one), (b, two) in pairs if one.overlaps(two)]

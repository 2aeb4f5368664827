"""Take every control of a lab to both ends and through each option and preset."""

import warnings

from mcmc_workbook.lab.controls import Choice, Slider
from tests.lessons.labels import cramped


def positions(control):
    if isinstance(control, Slider):
        return [control.stops[0], control.stops[-1]]
    return list(control.options.values()) if isinstance(control, Choice) else [False, True]


def corners(lab):
    """Where one slider's end meets another's: a burn-in longer than the run, say."""
    return [
        {
            name: positions(control)[ends[index % 2]]
            for index, (name, control) in enumerate(lab.controls.items())
        }
        for ends in ((0, 0), (0, -1), (-1, 0))
    ]


def all_differ(views):
    return len(set(views)) == len(views)


def sweep(lab):
    """The faults found, as sentences. It works the widgets, as a student's hand does."""
    screen, faults, measured = lab._screen, [], set()

    def look(action):
        if lab.error:
            faults.append(f"{lab!r}: {action} gives {lab.error!r}")
        elif (frames := repr([key for key, _ in lab._picture._layers.values()])) not in measured:
            measured.add(frames)
            faults.extend(f"{lab!r}: {fault}" for fault in cramped(lab))
        return screen.image.value, screen.readout.value

    def views_of(name):
        views = []
        for value in positions(lab.controls[name]):
            screen.inputs[name].set(value)
            views.append(look(f"{name} = {lab.controls[name].text(value)}"))
        return views

    def go_to(preset=None):
        screen.actions["Reset"].click()
        if preset:
            screen.presets[preset].click()
        return look(f"the button {preset or 'Reset'!r}")

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for name in lab.controls:
            # A control may matter only in one of the cases that the presets set up.
            if not any(go_to(at) and all_differ(views_of(name)) for at in (None, *lab.presets)):
                faults.append(f"{lab!r}: the control {name} changes nothing")
        if not all_differ([go_to(preset) for preset in lab.presets]):
            faults.append(f"{lab!r}: two presets show the same")
        first = go_to()
        if "New run" in screen.actions:
            screen.actions["New run"].click()
            if look("New run") == first:
                faults.append(f"{lab!r}: New run changes nothing")
        if go_to() != first:
            faults.append(f"{lab!r}: Reset does not bring back the first picture")
        for corner in corners(lab):
            lab._apply(corner)
            look(f"the corner {corner}")
        go_to()
    return faults

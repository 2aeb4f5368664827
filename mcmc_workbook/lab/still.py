"""A lab as it is saved in a notebook, for readers who have no kernel."""

import base64
import html

from IPython.display import HTML, DisplayObject, Image, display

from .core import Lab
from .layout import WIDTH
from .predict import LETTERS, Predict, verdict_html
from .readout import plain, readout_html


def show_still(lab: Lab) -> None:
    settings = ", ".join(
        f"{control.label} = {control.text(lab.settings[name])}"
        for name, control in lab.controls.items()
    )
    readout = readout_html(list(lab.readings.values()), lab._outcome.notes, lab._encoder.source)
    for part in still(lab.png(), readout, settings, lab.predict):
        display(part)


def still(png: bytes, readout: str, settings: str, predict: Predict | None) -> list[DisplayObject]:
    caption = f"A still picture, at {settings}."
    advice = '<span class="jupyter-only"> Run the notebook to get the controls.</span>'
    numbers = f"{readout}<p><i>{plain(caption)}{advice}</i></p>"
    mark = {"mcmc": {"still": True}}  # by which the site knows where a lab goes
    if predict is None:
        return [Image(png, width=WIDTH, alt=caption, metadata=mark), HTML(numbers, metadata=mark)]
    # The picture has to be inside the HTML, since a fold cannot span two outputs.
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    picture = f'<img src="{source}" width="{WIDTH}" alt="{html.escape(caption)}">'
    letters = LETTERS[: len(predict.answers)]
    answers = "<br>".join(
        f"<b>{letter}.</b> {plain(text)}"
        for letter, text in zip(letters, predict.answers, strict=True)
    )
    others = [predict.about(i, "Not ") for i, each in enumerate(letters) if each != predict.right]
    verdict = _fold("Which was right?", verdict_html([*predict.verdict(None), *others]))
    question = f"<p><b>Predict.</b> {plain(predict.question)}</p><p>{answers}</p>"
    return [
        HTML(question + _fold("Choose one, then look", picture + numbers + verdict), metadata=mark)
    ]


def _fold(summary: str, inside: str) -> str:
    return f"<details><summary><b>{summary}</b></summary>{inside}</details>"

"""A lab's question in plain ipywidgets, for pages with no canvas. `js/predict.js` is its twin."""

from functools import partial

import ipywidgets as widgets

from ..inputs import button
from ..predict import LETTERS, Guess, Predict, verdict_html
from ..readout import plain
from ..screen import Screen


class Question:
    def __init__(self, predict: Predict, guess: Guess, screen: Screen) -> None:
        self._predict, self._guess, self._screen = predict, guess, screen
        self.answers = [
            button(f"{LETTERS[index]}. {text}", partial(self._choose, index))
            for index, text in enumerate(predict.answers)
        ]
        self.hold = widgets.Checkbox(description="Hold for a show of hands", indent=False)
        self.reveal = button("Just show me", self._reveal)
        self.hold.observe(lambda _: self._render(), "value")
        self.verdict = widgets.HTML().add_class("mcmc-verdict")
        self._asked = f"<p><b>Predict.</b> {plain(predict.question)}</p>"
        text = widgets.HTML(self._asked)
        card = widgets.VBox([text, *self.answers, widgets.HBox([self.reveal, self.hold])])
        screen.question.children = [card.add_class("mcmc-card"), self.verdict]
        self._render()

    def _choose(self, index: int) -> None:
        self._guess.answer = index
        self.touched()

    def touched(self) -> None:
        if self._guess.stage != "asking":
            self._guess.stage = "told"
        elif not self.hold.value:
            self._guess.stage = "trying"
        self._render()

    def _reveal(self) -> None:
        self._guess.stage = "trying"
        self._render()

    def _render(self) -> None:
        answer, stage = self._guess.answer, self._guess.stage
        for index, each in enumerate(self.answers):
            each.button_style = "primary" if index == answer else ""
        self.reveal.description = "Reveal" if self.hold.value else "Just show me"
        self._screen.mark("asking", stage == "asking")
        verdict = verdict_html(self._predict.verdict(answer))
        fold = f"<details><summary>Try it, then see the answer</summary>{verdict}</details>"
        told = self._asked + (verdict if stage == "told" else fold)
        self.verdict.value = "" if stage == "asking" else told

"""A lab's question, and a sampler's cell that is run again, on both painters."""

import pytest

from tests.browser.bench import use_painter, wait_for_true_picture

WIRING = """wiring = lab(
    sigma=log_slider("σ", 0.02, 50, value=1),
    panels=[Trace(), Acceptance()],
    predict=Predict(
        "Is <b>$x$</b> so?", {"Yes": "It looks it.", "No": "Here is why."}, right="B"
    ),
)"""
SAMPLER = "@wiring\ndef shown(sigma, seed):\n    return list(walk(sigma, seed).draws + {})"


@pytest.fixture(params=["canvas", "matplotlib"])
def lab(request, bench):
    use_painter(bench, request.param)
    bench.run(1, WIRING)
    made = bench.live_lab(2, SAMPLER.format(0))
    seen(made, "Is <b>$x$</b> so?").wait_for()
    yield made
    bench.run(2, "")


def seen(lab, text):
    return lab.root.get_by_text(text).filter(visible=True)


def is_covered(lab):
    return seen(lab, "acceptance rate").count() == 0


def test_an_answer_shows_the_picture_a_try_gives_the_verdict_and_a_rerun_keeps_both(bench, lab):
    assert is_covered(lab)
    covered = lab.picture()
    lab.root.get_by_role("button", name="Yes").click()
    seen(lab, "acceptance rate").wait_for()
    assert lab.picture() != covered or not lab.on_canvas
    assert seen(lab, "Here is why.").count() == 0
    lab.press("End")
    seen(lab, "You chose A: Yes. It looks it.").wait_for()
    seen(lab, "The answer is B: No. Here is why.").wait_for()
    bench.wait_until("shown._guess.stage == 'told'")

    again = bench.live_lab(2, SAMPLER.format(100))
    seen(again, "The answer is B").wait_for()
    assert again.shown_value() == "50" and not is_covered(again)
    assert bench.ask("min(shown.run)") > 90
    wait_for_true_picture(bench, again)


def test_a_control_reveals_it_unless_a_lecturer_holds_it(bench, lab):
    hold = lab.root.get_by_label("Hold for a show of hands")
    hold.check()
    lab.root.get_by_role("button", name="No", exact=False).first.click()
    lab.handle().press("End")
    bench.wait_until("shown.settings['sigma'] == 50")
    assert is_covered(lab) and seen(lab, "Reveal").count() == 1
    hold.uncheck()
    lab.handle().press("Home")
    seen(lab, "acceptance rate").wait_for()
    lab.handle().press("End")
    seen(lab, "You were right").wait_for()

import gc
import threading
import time
import weakref
from types import SimpleNamespace

import numpy as np
import pytest
from ipywidgets.widgets.widget import _instances as live_widgets
from matplotlib import style

from mcmc_workbook.lab import (
    Autocorrelation,
    Reading,
    Trace,
    choice,
    core,
    lab,
    replay,
    reruns,
    slider,
    still,
)
from mcmc_workbook.lab.live import presenter
from tests.workbook.lab.examples import CONTROLS, make, walk


def picture(of):
    return bytes(of._screen.image.value)


def test_a_slider_changes_the_run_the_picture_and_the_readout():
    made = make()
    before = picture(made), made._screen.readout.value
    made._screen.inputs["sigma"].widget.value = 2.4
    assert np.array_equal(made.run.draws, walk(2.4, 500, 1).draws)
    assert picture(made) != before[0] and made._screen.readout.value != before[1]
    assert made.readings["mean"].value == pytest.approx(made.run.draws.mean())


def test_a_picture_depends_on_its_settings_alone():
    rng, travelled = np.random.default_rng(1), make()
    for _ in range(6):
        settings = {"sigma": rng.uniform(0.1, 9), "steps": int(rng.choice([100, 500, 3000]))}
        travelled.set(**settings)
    direct = make()
    direct.set(**settings)
    assert picture(travelled) == picture(direct)


def test_a_students_plot_style_does_not_reach_a_lab():
    with style.context(["dark_background", {"axes.grid": True, "font.size": 30}]):
        styled = picture(make())
    assert styled == picture(make())


def test_buttons():
    made = make(presets={"wide": {"sigma": 7.3}, "long": {"steps": 1000}})
    made._screen.presets["wide"].click()
    made._screen.actions["New run"].click()
    assert made.settings == {"sigma": 7.3, "steps": 500, "seed": 2}
    made._screen.presets["long"].click()
    assert made.settings == {"sigma": 1, "steps": 1000, "seed": 2}
    made._screen.actions["Reset"].click()
    assert made.settings == {"sigma": 1, "steps": 500, "seed": 1}


def test_a_lab_with_nothing_random_speaks_of_no_run():
    fixed = make(lambda sigma, steps: walk(sigma, steps, 1))._screen
    assert "New run" not in fixed.actions and "this run" not in fixed.readout.value
    assert "this run" in make()._screen.readout.value


def test_replay_and_presets_sample_no_more_than_they_must():
    calls = []

    def counted(sigma, steps):
        calls.append(sigma)
        return walk(sigma, steps, 1)

    controls = CONTROLS | {"step": replay("step", 50)}
    made = make(counted, controls, presets={"both": {"sigma": 3, "steps": 200}})
    back, forward = made._screen.inputs["step"].buttons[:2]
    for button in (back, forward, forward, back):
        button.click()
    assert made.settings["step"] == 2 and calls == [1]
    made._screen.presets["both"].click()
    assert calls == [1, 3] and "New run" not in made._screen.actions


def test_evaluate_leaves_the_screen_alone():
    made = make()
    before = picture(made), made.run
    assert len(made.evaluate(steps=123).run.draws) == 123
    assert (picture(made), made.run) == before


def test_a_students_sampler_may_return_a_list():
    made = make().using(lambda sigma: [0, 0, sigma, sigma, 0], sigma=2.38)
    assert made.run == [0, 0, 2.38, 2.38, 0]
    assert made.readings["acceptance rate"].value == 0.5


def test_copies_share_nothing():
    first = make()
    second, before = first.using(walk), picture(first)
    second.set(sigma=9, seed=4)
    assert picture(first) == before != picture(second)
    second.close()
    first.set(sigma=9, seed=4)
    assert np.array_equal(first.run.draws, second.run.draws)


def test_labs_on_several_threads_draw_what_they_draw_alone():
    def drag(made, into):
        for steps in (100, 200, 500, 1000):
            made.set(steps=steps)
            into.append(picture(made))

    alone, together = [], [[], [], []]
    drag(make(), alone)
    threads = [threading.Thread(target=drag, args=(make(), into)) for into in together]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert together == [alone] * 3


def test_an_error_shows_its_line_marks_the_picture_stale_and_clears():
    def fragile(sigma, steps):
        assert sigma < 5, "<b>too $big$</b>"
        return walk(sigma, steps, 1)

    made = make(fragile)
    screen, before = made._screen, picture(made)
    screen.inputs["sigma"].widget.value = 10
    assert (
        "in fragile, line" in screen.status.value and "assert sigma &lt; 5" in screen.status.value
    )
    assert "<b>" not in screen.status.value and "$big$" not in screen.status.value
    assert "mcmc-stale" in screen.box._dom_classes and picture(made) == before
    assert made.settings["sigma"] == 1
    with pytest.raises(AssertionError):
        made.set(sigma=20)
    screen.inputs["sigma"].widget.value = 2
    assert (made.error, screen.status.value) == (None, "")
    assert "mcmc-stale" not in screen.box._dom_classes


def test_a_failed_first_picture_raises_and_leaves_no_widget():
    before = len(live_widgets)
    with pytest.raises(ZeroDivisionError):
        make(lambda: 1 / 0)
    assert len(live_widgets) == before


def test_a_sampling_warning_goes_to_the_readout(recwarn):
    made = make(lambda: np.zeros(100), panels=[Autocorrelation()])
    assert "never moved" in made._screen.readout.value and "undefined" in made._screen.readout.value
    assert not recwarn


def test_a_slow_function_is_busy_then_waits_for_release(monkeypatch):
    monkeypatch.setattr(presenter, "SLOW_SECONDS", 0.05)
    busy = threading.Event()

    def slow_when_wide(sigma):
        if sigma > 5:
            assert busy.wait(30)
            time.sleep(presenter.SLOW_SECONDS)
        return [0, sigma]

    made = make(slow_when_wide)
    handle = made._screen.inputs["sigma"].widget
    made._screen.status.observe(lambda change: "Working" in change.new and busy.set(), "value")
    made.set(sigma=10)
    assert not handle.continuous_update and made._screen.status.value == ""
    monkeypatch.setattr(presenter, "SLOW_SECONDS", 60)
    made.set(sigma=2)
    assert handle.continuous_update


def test_running_a_cell_again_frees_its_labs_and_no_others(monkeypatch):
    def run_cell(cell, execution, **metadata):
        request = {"metadata": {"cellId": cell, **metadata}, "header": {"msg_id": execution}}
        monkeypatch.setattr(reruns, "get_ipython", lambda: SimpleNamespace(parent_header=request))
        return make(controls=CONTROLS | {"step": replay("t", 9), "kind": choice("k", "ab")})

    pasted, before = run_cell("pasted", 0), len(live_widgets)
    first = weakref.ref(run_cell("cell", 1))
    for_one = len(live_widgets) - before
    run_cell("cell", 1)
    assert len(live_widgets) == before + 2 * for_one
    run_cell("cell", 2)
    gc.collect()
    assert len(live_widgets) == before + for_one and first() is None
    assert pasted._screen.box.comm is not None
    run_cell("cell", 3, deletedCells=["pasted"])
    assert pasted._screen.box.comm is None


def test_a_still_is_a_picture_and_a_readout(monkeypatch):
    shown = []
    monkeypatch.setenv(core.STILLS_VARIABLE, "1")
    monkeypatch.setattr(still, "display", shown.append)
    lab(panels=[Trace()], readout=lambda: [Reading("<i>", 0.5, 1)], **CONTROLS)(walk)
    assert shown[0].data.startswith(b"\x89PNG")
    assert "&lt;i&gt;" in shown[1].data and "σ = 1, steps = 500" in shown[1].data


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: make(lambda sgima: [1]), "asks for 'sgima'.*sigma, steps, seed"),
        (lambda: make(lambda: None), "`return` missing"),
        (lambda: make(lambda: [0, np.nan]), "none NaN"),
        (lambda: make(lambda: np.zeros((500, 2))), "of=0"),
        (lambda: make(controls={"sigma": (0, 1)}), "give a control"),
        (lambda: make(controls={"run": slider("r", 0, 1, value=0)}), "cannot be called 'run'"),
        (lambda: make(panels=[Trace]), r"\[Trace\(\), Histogram\(\)\]"),
        (lambda: make(panels=[Trace(limits=(1, 1))]), "axis limits"),
        (lambda: make(panels=[Trace(burn_in=500)]), "leaves none of the 500"),
        (lambda: make(widths=[1, 2]), "one number for each panel"),
        (lambda: make(presets={"p": {"sgima": 1}}), "'sgima'.*choose one of 'sigma'"),
        (lambda: make().set(sigma=51), "runs from 0.02 to 50"),
        (lambda: make().set(steps=150.5), "whole number"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(ValueError, match=message):
        build()

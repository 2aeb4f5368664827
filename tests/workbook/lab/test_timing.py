import threading

import pytest

from mcmc_workbook.lab.live.timing import if_longer, within


def test_an_action_is_called_only_for_a_block_that_overruns():
    quick, slow = threading.Event(), threading.Event()
    with if_longer(0.5, quick.set):
        pass
    with if_longer(0.5, slow.set):  # due after the first, on the same thread
        assert slow.wait(30)
    assert not quick.is_set()


def test_many_blocks_share_a_thread():
    with if_longer(60, lambda: None):
        before = set(threading.enumerate())
        for _ in range(20):
            with if_longer(60, lambda: None):
                assert set(threading.enumerate()) <= before


def endless():
    while True:
        pass


def test_endless_work_is_cut_short_each_time():
    for _ in range(2):
        with pytest.raises(KeyboardInterrupt):
            within(0.02, endless)
    assert within(60, lambda: 3) == 3


def test_endless_work_is_cut_short_on_any_thread():
    def work():
        with pytest.raises(KeyboardInterrupt):
            within(0.02, endless)
        stopped.set()

    stopped = threading.Event()
    threading.Thread(target=work, daemon=True).start()
    assert stopped.wait(30)

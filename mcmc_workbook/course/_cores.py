"""How many processes to run at once."""

import os


def usable_cores() -> int:
    """The cores that this process may run on, which may be few of the machine's."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

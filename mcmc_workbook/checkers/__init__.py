"""The checkers that judge a student's code by how it behaves."""

from .answers import check_function, check_number, check_setting
from .definition import Exercise, define, written_question
from .diagnostics import check_diagnostic
from .draws import check_draws, check_sampler
from .envelopes import check_envelope
from .files import load_exercises
from .kernels import check_chain, check_step
from .verdict import Verdict

__all__ = [
    "Exercise",
    "Verdict",
    "check_chain",
    "check_diagnostic",
    "check_draws",
    "check_envelope",
    "check_function",
    "check_number",
    "check_sampler",
    "check_setting",
    "check_step",
    "define",
    "load_exercises",
    "written_question",
]

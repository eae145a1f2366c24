"""Batch MCMC on GPUs and SIMD CPUs: Ising lattices, models with many chains, and diagnostics of any draws.

Keywords are the command line's flags, with underscores, and the same seed gives the same numbers.
"""

from myriad._commands import (
    check,
    density,
    devices,
    diagnose,
    generate,
    ising,
    markov,
    models,
    resume,
    sample,
    selftest,
)
from myriad._core import InputError, RunError, version
from myriad._result import ConvergenceWarning, Result, load

__version__ = version
__all__ = [
    "ConvergenceWarning",
    "InputError",
    "Result",
    "RunError",
    "check",
    "density",
    "devices",
    "diagnose",
    "generate",
    "ising",
    "load",
    "markov",
    "models",
    "resume",
    "sample",
    "selftest",
]

"""Scheduling of job shops with fuzzy durations, and replication studies of the algorithms for them.

Start with `solve` for one schedule, or `run_study` for a whole experiment. `fjsp.analysis` reads a study's results,
and `fjsp.extend` has the base classes for your own algorithm or objective. The names in `__all__` are public.
"""

import lazy_loader

# `__init__.pyi` lists the public names. Each is imported on first use, since Numba, pandas and Matplotlib take seconds.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

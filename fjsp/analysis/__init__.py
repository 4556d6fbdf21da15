"""Stored results as data frames, tests, charts and a report.

Start with `load`, and pass what it returns to the tables and plots. The names in `__all__` are public.
"""

import lazy_loader

# `__init__.pyi` lists the public names.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

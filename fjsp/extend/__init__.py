"""Your own algorithm or objective.

Derive a class from `Algorithm` or `Objective`, and give it to `fjsp.solve`, or name its file in a study. The names in
`__all__` are public.
"""

import lazy_loader

# `__init__.pyi` lists the public names.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

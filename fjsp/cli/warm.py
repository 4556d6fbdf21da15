"""`fjsp warm`"""

from time import perf_counter
from typing import Annotated

from typer import Argument, Option


def warm(
    study: Annotated[
        str | None,
        Argument(metavar="[STUDY]", help="A YAML file, or a shipped study. By default, the usual kinds of solve."),
    ] = None,
    cpus: Annotated[int | None, Option(metavar="N", min=1, help="The most CPUs to use. By default, all.")] = None,
) -> None:
    """Compile the algorithms ahead of time, on all cores of this machine."""
    from fjsp.api import warming
    from fjsp.kernels.cache import cache_folder

    began = perf_counter()
    print("Compiling what is not compiled yet", flush=True)
    warming.warm(study, cpus, lambda kind: print(f"ready: {kind}", flush=True))
    print(f"Done in {perf_counter() - began:.0f} s. The compiled code is in {cache_folder()}")

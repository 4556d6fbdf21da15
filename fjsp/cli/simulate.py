"""`fjsp simulate`"""

from typing import Annotated

from typer import Option

from fjsp.cli.options import FolderArgument


def simulate(
    folder: FolderArgument,
    samples: Annotated[int, Option(metavar="N", min=1, max=100_000, help="Draws of all the durations.")] = 1000,
) -> None:
    """Run every stored schedule with sampled durations: ME and F."""
    from fjsp.analysis.run_sets import read_folder
    from fjsp.analysis.tables.study_tables import tabulate
    from fjsp.cli.tables_display import print_simulation
    from fjsp.inputs.errors import InputError, warn
    from fjsp.results.folder import ResultsFolder

    results = ResultsFolder(folder)
    run_sets = read_folder(results, results.study())
    if any(run_set.fronts for run_set in run_sets):
        cause = "fronts are not simulated, since no one schedule stands for such a run"
        if all(run_set.fronts for run_set in run_sets):
            raise InputError(f"{folder}: {cause}; in Python, fjsp.simulate takes any point of a front")
        warn(cause)
    tables = tabulate(run_sets, samples)
    tables.write(folder)
    print_simulation(tables)
    print(f"\nEach run's figures are in {folder / 'report' / 'simulation.csv'}")

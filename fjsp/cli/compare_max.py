"""`fjsp compare-max`"""

from typing import Annotated

from typer import Option

from fjsp.cli.options import ColumnOption, EncodingOption, FormatOption, InstanceArgument, given_instance


def compare_max(
    instance: InstanceArgument,
    schedules: Annotated[int, Option(metavar="N", min=1, help="Random schedules to measure on.")] = 200,
    seed: Annotated[int, Option(metavar="N", min=0)] = 1,
    layout: FormatOption = None,
    encoding: EncodingOption = None,
    columns: ColumnOption = None,
) -> None:
    """Measure both maximum rules against the true fuzzy maximum."""
    from fjsp.cli.display import print_table
    from fjsp.report.max_error import compare_rules

    loaded = given_instance(instance, layout, encoding, columns)
    pairs, errors = compare_rules(loaded, schedules, seed)
    print(f"{loaded.name}: {schedules} random schedules, with {pairs:,} maxima on which the rules disagree\n")
    headings = ("max", "error of a maximum", "nearer in", "error of the makespan", "bias of its E")
    print_table(headings, [(rule, *(f"{share:.2%}" for share in own)) for rule, own in errors.items()], text_columns=1)
    print("\nAn error is the area that the triangle adds or lacks, as a share of the true area.")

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
    from fjsp.analysis.papers.max_error import compare_rules
    from fjsp.cli.display import print_table

    loaded = given_instance(instance, layout, encoding, columns)
    pairs, errors, cases = compare_rules(loaded, schedules, seed)
    print(f"{loaded.name}: {schedules} random schedules, with {pairs:,} maxima on which the rules disagree\n")
    headings = ("max", "error of a maximum", "nearer in", "error of the makespan", "bias of its E")
    print_table(headings, [(rule, *(f"{share:.2%}" for share in one)) for rule, one in errors.items()], text_columns=1)
    rows = [
        (case, f"{n:,}", *(f"{share:.2%}" for share in (*means, worse))) for case, (n, means, worse) in cases.items()
    ]
    print()
    print_table(("where", "maxima", *(f"error of {rule}" for rule in errors), "rank worse in"), rows, text_columns=1)
    print("\nAn error is the area that the triangle adds or lacks, as a share of the true area.")
    print("Lei (2010) claims rank to be nearer where both his conditions hold, and about as near where one does.")
    print("He concedes equal modes.")

"""The forms in which annealing and descent hold a solution while a neighbourhood changes it."""

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.compiler.structs import Struct
from fjsp.kernels.rows import Indices, Scores, copy_row
from fjsp.kernels.schedule.goals import GoalArrays
from fjsp.kernels.schedule.merit import score_genome
from fjsp.kernels.schedule.timetable import Timetable


class Solution(Struct):
    """A solution on which one move at a time is on trial."""

    def load(self, genes: Indices) -> None:
        raise NotImplementedError

    def score(self, row: Scores) -> None:
        """Score the solution as it stands, with the move on trial if there is one."""
        raise NotImplementedError

    def keep(self) -> bool:
        """Keep the move on trial, or return False if it turns out not to be valid."""
        raise NotImplementedError

    def undo(self) -> None:
        raise NotImplementedError

    def store(self, genes: Indices) -> None:
        raise NotImplementedError


class EncodedSolution(Solution):
    """A solution that is a row of genes. A move changes `trial`."""

    trial: Indices
    kept: Indices

    @step
    def set_genes(self, genes: Indices) -> None:
        copy_row(genes, self.trial)
        copy_row(genes, self.kept)

    load = set_genes

    @step
    def keep(self) -> bool:
        copy_row(self.trial, self.kept)
        return True

    @step
    def undo(self) -> None:
        copy_row(self.kept, self.trial)

    @step
    def store(self, genes: Indices) -> None:
        copy_row(self.trial, genes)


class Genome(EncodedSolution):
    """A whole schedule as a genome, which is timed anew for each move. It is scored by its merit."""

    goals: GoalArrays
    table: Timetable
    true_score: Scores

    @step
    def score(self, row: Scores) -> None:
        score_genome(self.goals, self.table, self.trial, self.true_score, row)

"""A solution with which annealing goes from one point of a front in one direction."""

import numpy as np

from fjsp.kernels.compiler.decorators import step
from fjsp.kernels.neighbourhoods.solutions import Genome
from fjsp.kernels.operators.archive import Archive, offer
from fjsp.kernels.rows import Scores
from fjsp.kernels.schedule.merit import score_genome

_SUM_WEIGHT = 0.2
"""The greatest loss alone would not care for the other measures."""


class DirectedGenome(Genome):
    """A genome that is scored by its weighted losses against a point. Every schedule is offered to the archive."""

    merit: Scores
    reference: Scores
    weights: Scores
    """These two are laid out as scores."""
    archive: Archive

    @step
    def score(self, row: Scores) -> None:
        score_genome(self.goals, self.table, self.trial, self.true_score, self.merit)
        offer(self.archive, self.trial, self.true_score)
        greatest, total = -np.inf, 0.0
        for column in range(1, len(self.true_score)):
            loss = self.weights[column] * (self.true_score[column] - self.reference[column])
            greatest, total = max(greatest, loss), total + loss
        row[1] = greatest + _SUM_WEIGHT * total

"""What all searches for a front share: the archive in their state, and the way from it to checked schedules."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from fjsp.inputs.settings import Whole
from fjsp.kernels.compiler.decorators import precompile
from fjsp.kernels.operators.archive import Archive, blank_archive, offer_all
from fjsp.kernels.rows import Scores
from fjsp.model.checker import ClaimedSchedule
from fjsp.search.protocol import FrontSearch, Individuals, State, best_first

ArchiveSize = Annotated[Whole, Field(ge=10, le=10_000)]
USUAL_ARCHIVE = 100


def archive_state(capacity: int, genes: int, measures: int) -> State:
    archive = blank_archive(capacity, genes, measures)
    precompile(offer_all, archive, archive.front_genes, archive.front_scores, np.zeros(0, np.bool_))
    return archive.as_dict()


def archive_of(state: State) -> Archive:
    return Archive.from_dict(state)


def members_of(archive: Archive) -> Individuals:
    return Individuals(archive.front_genes[: archive.front_size[0]], archive.front_scores[: archive.front_size[0]])


def offer(archive: Archive, candidates: Individuals) -> NDArray[np.bool_]:
    """Offer candidates to an archive, and return which it has taken."""
    taken = np.zeros(len(candidates.scores), np.bool_)
    offer_all(archive, np.array(candidates.genomes, np.uint32), np.array(candidates.scores), taken)
    return taken


def dominator_counts(scores: Scores) -> NDArray[np.intp]:
    """Count, for each row, the others that are as good in every measure and better in one."""
    keys = scores[:, 1:]
    return np.array([((keys <= own).all(axis=1) & (keys < own).any(axis=1)).sum() for own in keys], np.intp)


def claim_front(search: FrontSearch, archives: Sequence[Archive]) -> list[ClaimedSchedule]:
    """Return the schedules of the archives' joint front, which is bounded as each of them is."""
    rows, genes = archives[0].front_genes.shape
    joint = blank_archive(rows - 1, genes, len(archives[0].front_order))
    for archive in archives:
        offer(joint, members_of(archive))
    return [search.claim(genome.copy(), score) for genome, score in zip(*members_of(joint), strict=True)]


class ArchiveSearch(ABC):
    """A search whose islands exchange members of their archives."""

    @abstractmethod
    def claim(self, genes: NDArray[Any], score: Scores) -> ClaimedSchedule: ...

    def population(self, state: State) -> Individuals:
        return members_of(archive_of(state))

    def replace(self, state: State, rows: NDArray[np.intp], immigrants: Individuals) -> NDArray[np.bool_]:
        return offer(archive_of(state), immigrants)

    def first_score(self, state: State) -> Scores:
        """Return the score of the member that is best by the measures in their order, as a table of one row."""
        scores = self.population(state).scores
        return scores[best_first(scores)[:1]]

    def best(self, state: State) -> ClaimedSchedule:
        members = self.population(state)
        first = best_first(members.scores)[0]
        return self.claim(members.genomes[first], members.scores[first])

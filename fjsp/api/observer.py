"""How a study's progress reaches a display. It is the driver's only way of calling upward."""

from fjsp.results.activity import StudyActivity


class StudyObserver:
    """Is told how a study is getting on. This base class shows nothing."""

    def planned(self, missing: int, stored: int, set_aside: int) -> None:
        pass

    def noted(self, activity: StudyActivity) -> None:
        pass

    def ended(self, runs: int) -> None:
        pass

    def finishing(self, step: str) -> None:
        pass

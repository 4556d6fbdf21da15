"""How a study's progress reaches a display."""


class StudyObserver:
    """Is told how a study is getting on. This base class shows nothing."""

    def planned(self, missing: int, stored: int, set_aside: int) -> None:
        pass

    def connected(self, cpus: int) -> None:
        pass

    def ended(self, runs: int, seconds_left: float | None) -> None:
        pass

    def finishing(self, step: str) -> None:
        pass

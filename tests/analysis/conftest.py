import pytest

from fjsp.analysis.report import writing


@pytest.fixture
def without_charts(monkeypatch):
    """For tests of a report's words and tables. Drawing takes most of a report's time."""
    for charts in ("overall_charts", "instance_charts"):
        monkeypatch.setattr(writing, charts, lambda *arguments: ())

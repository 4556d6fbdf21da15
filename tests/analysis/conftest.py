import pytest


@pytest.fixture
def without_charts(monkeypatch):
    """For tests of a report's words and tables. Drawing takes most of a report's time."""
    for charts in ("overall_charts", "instance_charts"):
        monkeypatch.setattr(f"fjsp.analysis.report.writing.{charts}", lambda *arguments: ())

"""Charts fit one column of a page and two, and can be restyled and saved like any Matplotlib figure."""

import copy
import io
import pickle
import re

import pytest
from matplotlib import pyplot as plt
from matplotlib import rc_context, rcParams
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from fjsp import analysis
from fjsp.analysis.plots.fitting.texts import shown_text
from fjsp.analysis.plots.style import axes, figure_of
from fjsp.analysis.report.charts import journal_pdfs
from tests.analysis.plots.gallery import charts_on_axes, charts_on_own_figures, stored
from tests.analysis.plots.legibility import drawn_texts, faults_of
from tests.helpers import ROOT

COLUMN, PAGE = (3.4, 2.4), (7, 3)
ODD_NAMES = ["_first", "$5 or $6"]
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture(scope="module")
def charts(tmp_path_factory):
    return charts_on_axes(tmp_path_factory.mktemp("gallery"))


@pytest.fixture(scope="module")
def two(tmp_path_factory):
    algorithms = [{"name": "rkga", "label": name, "population": 4 + 2 * n} for n, name in enumerate(ODD_NAMES)]
    return stored(tmp_path_factory.mktemp("two"), "out", algorithms=algorithms)


def test_every_chart_is_legible_at_both_widths(charts, tmp_path):
    faults = {}
    for name, draw in (charts | charts_on_own_figures(tmp_path)).items():
        figure = draw()
        for size in (COLUMN, PAGE):
            figure.set_size_inches(size)
            # Little height is left by twelve names with three remarks, and by two rows of panels.
            faults[name, size] = faults_of(
                figure, least_height={"critical_difference": 0.1, "tuning": 0.15}.get(name, 0.2)
            )
    assert {key: found for key, found in faults.items() if found} == {}


@pytest.mark.parametrize("layout", [None, "tight", "constrained", "tight_layout()"])
def test_panels_of_a_users_figure_are_legible(charts, layout):
    figure = Figure((7, 2.6), layout=layout if layout != "tight_layout()" else None)
    for ax, name in zip(figure.subplots(1, 2), ["heat_map", "simulation"], strict=True):
        charts[name](ax=ax)
    if layout == "tight_layout()":
        figure.tight_layout()
    assert faults_of(figure) == []


def test_the_charts_use_no_private_name_of_matplotlib():
    sources = [*(ROOT / "fjsp/analysis/plots").rglob("*.py"), ROOT / "fjsp/tuning/chart.py"]
    private = [name for path in sources for name in re.findall(r'(?:(?<!self)\.|")_[a-z]\w+', path.read_text())]
    assert len(sources) > 20 and private == []


def test_the_check_finds_each_kind_of_fault():
    figure = Figure(COLUMN)
    figure.add_axes((0.3, 0.3, 0.3, 0.3)).set_axis_off()
    for place, size in ((0.95, 9), (0.5, 9), (0.5, 5)):
        figure.text(place, 0.5, "some words", size=size)
    assert [fault.split()[0] for fault in faults_of(figure)] == ["clipped:", "too", "collide:", "the"]


def test_shortened_names_still_differ_and_come_back_with_the_room(charts):
    (ax,) = (figure := charts["convergence"]()).axes
    names = [text.get_text() for text in ax.get_legend().texts]
    figure.set_size_inches(COLUMN)
    figure.draw_without_rendering()
    short = list(map(shown_text, ax.get_legend().texts))
    assert len(set(short)) == 12 and all("…" in name for name in short)
    assert [text.get_text() for text in ax.get_legend().texts] == names
    figure.set_size_inches(3.4, 4)
    figure.draw_without_rendering()
    assert list(map(shown_text, ax.get_legend().texts)) == names


def test_the_heat_map_drops_numbers_that_would_collide(charts):
    figure = charts["heat_map"]()
    for width, shown in ((2.4, 0), (7, 12)):
        figure.set_size_inches(width, 2.4)
        assert len(drawn_texts(figure).keys() & set(figure.axes[0].texts)) == shown


def test_every_legend_can_be_made_anew(charts):
    for name, draw in charts.items():
        ax = draw().axes[0]
        ours = [text.get_text() for text in ax.get_legend().texts] if ax.get_legend() else []
        assert sorted(ax.get_legend_handles_labels()[1]) == sorted(ours), name


def test_the_users_title_labels_and_legend_replace_ours(two):
    (ax,) = (figure := analysis.plot_convergence(two)).axes
    assert ax.get_title() == "lei01: median and middle half of the runs"
    ax.set(title=(title := "A title that is far too long for a single line of a column"), xlabel="$x + y$")
    mine = ax.legend(loc="upper right")
    figure.set_size_inches(COLUMN)
    assert faults_of(figure) == [] and ax.get_legend() is mine and ax.get_title() == title
    drawn = {text.get_text() for text in drawn_texts(figure)}
    assert {title, "$x + y$", "_first", r"\$5 or \$6"} <= drawn and not any("median" in text for text in drawn)
    ax.set_title("")
    ax.get_legend().remove()
    assert not {title, "_first"} & {text.get_text() for text in drawn_texts(figure)}


def test_changes_to_our_legend_survive_a_new_size(two):
    (ax,) = (figure := analysis.plot_convergence(two)).axes
    ax.get_legend().set_title("method")
    ax.get_legend().texts[0].set_text("renamed")
    figure.set_size_inches(COLUMN)
    assert {"method", "renamed"} <= {text.get_text() for text in drawn_texts(figure)} and faults_of(figure) == []


def test_axes_that_the_user_has_placed_stay_there(two):
    (ax,) = analysis.plot_convergence(two, ax=Figure(COLUMN).add_subplot()).axes
    ax.figure.subplots_adjust(left=0.25, bottom=0.25, right=0.95, top=0.85)
    assert faults_of(ax.figure) == [] and ax.get_position().extents == pytest.approx([0.25, 0.25, 0.95, 0.85])


def test_the_users_fonts_are_used(two):
    with rc_context({"font.size": 11, "legend.fontsize": 12, "font.family": "serif"}):
        texts = drawn_texts(figure := analysis.plot_convergence(two))
    assert {text.get_fontfamily()[0] for text in texts} == {"serif"}
    assert figure.axes[0].xaxis.label.get_fontsize() == 11 and figure.axes[0].get_legend().texts[0].get_fontsize() == 12


def test_no_way_of_saving_gives_type_3_fonts_or_changes_settings(two, tmp_path):
    plt.switch_backend("agg")
    settings, (figure, ax) = dict(rcParams), plt.subplots(figsize=COLUMN)
    analysis.plot_convergence(two, ax=ax)
    plt.savefig(tmp_path / "pyplot.pdf", bbox_inches="tight")
    plt.close(figure)
    figure.savefig(tmp_path / "chart.eps")
    with PdfPages(tmp_path / "pages.pdf") as pages:
        pages.savefig(figure)
    assert b"/CIDFontType2" in (pdf := (tmp_path / "pyplot.pdf").read_bytes()) and b"/Type3" not in pdf
    assert b"/FontType 42" in (eps := (tmp_path / "chart.eps").read_bytes()) and b"/FontType 3" not in eps
    assert b"/Type3" not in (tmp_path / "pages.pdf").read_bytes() and dict(rcParams) == settings


def test_a_copy_is_fitted_and_saved_by_itself(charts):
    (original := charts["critical_difference"]()).savefig(io.BytesIO(), format="pdf")
    (figure := copy.deepcopy(pickle.loads(pickle.dumps(original)))).set_size_inches(3.4, 3)
    figure.savefig(pdf := io.BytesIO(), format="pdf")
    assert b"/MediaBox [ 0 0 244.8 216 ]" in pdf.getvalue() and faults_of(figure) == []


def test_the_reports_pdfs_have_a_journals_widths_and_room_for_whole_names(charts):
    pdfs = dict(journal_pdfs(figure := charts["fronts"]()))
    assert b"/MediaBox [ 0 0 504 " in pdfs[".pdf"] and b"/MediaBox [ 0 0 244.8 " in pdfs[".column.pdf"]
    assert faults_of(figure) == [] and not any("…" in shown_text(text) for text in drawn_texts(figure))


def test_a_last_tick_for_which_there_is_no_margin_is_left_out_and_not_clipped():
    ax = axes(Figure(figsize=(3.4, 2.4)).add_axes((0.2, 0.2, 0.8, 0.6)), "ticks")
    ax.set(xlim=(0, 100))
    shown = {text.get_text() for text in drawn_texts(figure_of(ax))}
    assert faults_of(figure_of(ax)) == [] and "0" in shown and "100" not in shown

import io
import warnings
from pathlib import Path

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager, get_data_path

import fjsp
from fjsp.analysis.plots import fonts
from fjsp.analysis.plots.gantt.figure import plot_gantt
from fjsp.analysis.plots.style import rendered

NAMES = "齿轮车床"


@pytest.fixture
def installed(monkeypatch):
    """Leaves the machine only Matplotlib's own fonts, and those whose files a test adds to this list."""
    files, manager = [], font_manager.fontManager
    monkeypatch.setattr(
        manager, "ttflist", [each for each in manager.ttflist if each.fname.startswith(get_data_path())]
    )
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: files)
    monkeypatch.setattr(fonts, "_advised", set())
    fonts._installed_fonts.cache_clear()
    yield files
    fonts._installed_fonts.cache_clear()


def font_of_triangles(family, is_truetype):
    builder, names = FontBuilder(1000, isTTF=is_truetype), [".notdef", *(f"uni{ord(each):X}" for each in NAMES)]
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap(dict(zip(map(ord, NAMES), names[1:], strict=True)))

    def triangle():
        pen = TTGlyphPen(None) if is_truetype else T2CharStringPen(1000, None)
        pen.moveTo((0, 0))
        pen.lineTo((500, 800))
        pen.lineTo((900, 0))
        pen.closePath()
        return pen.glyph() if is_truetype else pen.getCharString()

    if is_truetype:
        builder.setupGlyf({name: triangle() for name in names})
    else:
        builder.setupCFF(family, {}, {name: triangle() for name in names}, {})
    builder.setupHorizontalMetrics(dict.fromkeys(names, (1000, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": family, "styleName": "Regular", "psName": family})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path := str(Path(f"{family}.{'ttf' if is_truetype else 'otf'}").resolve()))
    return path


def chart(job="齿轮", machine="车床"):
    Path("shop.csv").write_text(f"job,operation,machine,duration\n{job},1,{machine},4\n", encoding="utf-8")
    return plot_gantt(fjsp.evaluate("shop.csv", "1"))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("family", "is_truetype"), [("Triangles", True), ("PostScriptTriangles", False)])
def test_a_font_that_was_installed_after_matplotlib_listed_the_fonts_is_used(installed, family, is_truetype):
    Path("damaged.ttf").write_bytes(b"no font")
    installed += ["damaged.ttf", font_of_triangles(family, is_truetype)]
    (figure := chart()).savefig(io.BytesIO(), format="png")
    assert figure.axes[0].get_yticklabels()[0].get_fontfamily() == ["sans-serif", family]
    pdf = rendered(figure, "pdf")
    assert (family.encode() in pdf) == is_truetype and b"DejaVuSans" in pdf and b"/Type3" not in pdf


@pytest.mark.parametrize(("job", "package"), [("齿轮", "fonts-noto-cjk"), ("गियर", "fonts-noto-core")])
def test_without_a_font_one_is_named_once_and_not_for_an_svg_of_text(installed, job, package):
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert job in rendered(chart(job, "Saw"), "svg").decode() and not caught
        rendered(chart(job, "Saw"), "pdf")
        chart(job, "Saw").savefig(io.BytesIO(), format="png")
    assert [f"apt install {package}" in str(each.message) for each in caught] == [True]


@pytest.mark.filterwarnings("error")
def test_names_that_the_usual_font_has_need_no_other(installed):
    (figure := chart("Вал", "Säge")).savefig(io.BytesIO(), format="png")
    assert figure.axes[0].get_yticklabels()[0].get_fontfamily() == ["sans-serif"]

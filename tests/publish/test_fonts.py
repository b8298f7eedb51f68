import io

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from PIL import Image

from geohv.publish.figures.canvas import new_figure

#: Chinese characters so rare that installed fonts lack them.
BLOCK, ABSENT = "\U00030000", "\U00030001"


@pytest.fixture
def block_font(tmp_path, monkeypatch):
    """The system gains a font whose one letter is a solid square."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for corner in ((0, 1000), (1000, 1000), (1000, 0)):
        pen.lineTo(corner)
    pen.closePath()
    builder = FontBuilder(1000)
    builder.setupGlyphOrder([".notdef", "block"])
    builder.setupCharacterMap({ord(BLOCK): "block"})
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "block": pen.glyph()})
    builder.setupHorizontalMetrics(dict.fromkeys([".notdef", "block"], (1000, 0)))
    builder.setupHorizontalHeader(ascent=1000, descent=0)
    builder.setupNameTable({"familyName": "Block", "styleName": "Regular", "psName": "Block"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(tmp_path / "block.ttf")
    manager = font_manager.fontManager
    monkeypatch.setattr(manager, "ttflist", list(manager.ttflist))
    manager.addfont(tmp_path / "block.ttf")


def drawn(text, kind):
    figure, file = new_figure(3, 2, dpi=72), io.BytesIO()
    figure.suptitle(text, size=50, weight="bold")
    figure.savefig(file, format=kind)
    return file


@pytest.mark.filterwarnings("error")
def test_a_letter_comes_from_the_font_that_has_it(block_font, caplog):
    ink = np.asarray(Image.open(drawn(BLOCK, "png")).convert("L")) < 128
    assert ink.sum() == pytest.approx(50 * 50, rel=0.05)
    assert b"Block" in drawn(f"S1 {BLOCK}", "pdf").getvalue()
    assert not caplog.records


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", ["png", "pdf"])
def test_a_letter_that_no_font_has_raises_no_warning(kind, caplog):
    assert drawn(ABSENT, kind).getvalue()
    assert not caplog.records

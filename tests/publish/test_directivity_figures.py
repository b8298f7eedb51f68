import io

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from geohv.errors import SettingsError
from geohv.publish.figures import directivity as figures
from geohv.settings.directivity import DirectivitySettings
from tests.seismic.directivity.signals import analyse, site_noise


@pytest.fixture(scope="module")
def found():
    return analyse(site_noise(1, 4, 6, 1.5, 60))


def test_the_polar_diagram_is_brightest_at_the_peaks_compass_bearing(found):
    figure = figures.polar_figure(found)
    FigureCanvasAgg(figure).draw()
    axes = figure.axes[0]
    (mesh,) = axes.collections
    corners, values = mesh.get_coordinates(), mesh.get_array()
    top = np.unravel_index(values.argmax(), values.shape)
    (east, north) = axes.transData.transform(corners[top]) - axes.transData.transform((0, 0))
    assert np.degrees(np.arctan2(east, north)) % 180 == pytest.approx(60, abs=6)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "draw",
    [
        figures.dhvpor_figure,
        figures.curves_figure,
        figures.polarization_figure,
        figures.rose_figure,
    ],
)
def test_each_figure_draws_and_takes_its_title_literally(found, draw):
    figure = draw(found, title=r"$\nonsense$")
    figure.savefig(io.BytesIO(), format="png", dpi=30)
    assert figure.get_suptitle() == r"\$\nonsense\$"


@pytest.mark.filterwarnings("error")
def test_a_sheet_of_one_window_of_rock_still_draws():
    figure = figures.directivity_sheet(analyse(site_noise(2, minutes=1)))
    figure.savefig(io.BytesIO(), format="png", dpi=30)
    assert len(figure.subfigs) == 6


def test_a_figure_of_a_method_that_was_not_run_says_what_to_set():
    with pytest.raises(SettingsError, match='needs "wavelet" in'):
        figures.rose_figure(analyse(site_noise(3, minutes=3), DirectivitySettings()))

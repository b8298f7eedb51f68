import numpy as np
import pytest

from geohv.settings.directivity import DirectivitySettings
from tests.seismic.directivity.signals import ALL, analyse, directional, site_noise


def methods_with_an_arrow(found):
    return {peak.method for peak in found.directions if peak.distinct}


def test_a_weak_lean_is_directional_by_the_paper_and_gets_no_arrow():
    signal = site_noise(1, 4, 5.4, 3, 60)
    found = analyse(signal)
    assert directional(found, "azimuthal")[0].contrast == pytest.approx(1.8, rel=0.1)
    assert not methods_with_an_arrow(found)
    assert "so it has no arrow" in found.notes[0]
    for asked in ({"min_contrast": 1.5}, {"min_ratio": 1.3}):
        assert methods_with_an_arrow(analyse(signal, DirectivitySettings(**asked)))


def test_a_lean_at_every_frequency_gets_no_arrow():
    found = analyse(site_noise(2, 4, 4, 4, minutes=10) * np.array([[1], [3], [1]]))
    assert directional(found, "azimuthal")[0].ratio > 2.7
    assert not methods_with_an_arrow(found)


@pytest.mark.parametrize("method", ALL.methods)
def test_each_method_alone_gives_a_strong_axis_its_arrow(method):
    found = analyse(site_noise(3, 4, 6, 2, 60), DirectivitySettings(methods=(method,)))
    assert methods_with_an_arrow(found) == {method}

import pytest

from geohv.site.machines import find_machine_lines, narrow_peaks_hz
from tests.site.layer_curves import FREQUENCY_HZ, layer_hv, tone


@pytest.mark.parametrize("tone_hz", [0.8, 1.5, 6.0, 12.5])
@pytest.mark.parametrize("height", [2, 8])
def test_a_tone_is_found_beside_a_soil_peak(tone_hz, height):
    hv = layer_hv(3.0, 0.3) + tone(tone_hz, height)
    assert narrow_peaks_hz(FREQUENCY_HZ, hv, 3.0) == pytest.approx([tone_hz], rel=0.012)


@pytest.mark.parametrize("f0_hz", [0.5, 1.5, 4.0])
@pytest.mark.parametrize("contrast", [0.4, 0.2, 0.1, 0.05])
def test_a_flat_lying_layer_is_no_machine_however_strong_its_peak(f0_hz, contrast):
    tones_hz = narrow_peaks_hz(FREQUENCY_HZ, layer_hv(f0_hz, contrast), f0_hz)
    assert find_machine_lines([tones_hz] * 12) == []


def test_tones_must_agree_and_be_shared():
    assert find_machine_lines([[1.5], [1.7], [2.0], [2.3]]) == []
    assert find_machine_lines([[1.5, 1.51], [1.5]]) == []
    assert len(find_machine_lines([[1.5, 1.51], [1.5]], proven_hz=[1.51])) == 1
    lines = find_machine_lines([[1.49, 8.0], [1.5, 8.0], [8.1], [1.51]])
    assert [(line.frequency_hz, line.stations) for line in lines] == [
        (1.5, (0, 1, 3)),
        (8.0, (0, 1, 2)),
    ]

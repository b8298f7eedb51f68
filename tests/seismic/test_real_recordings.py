import numpy as np
import pytest

import geohv

GEOPSY = {"hv": {"fmin": 0.3, "fmax": 40, "points": 2048, "reject": []}}


@pytest.mark.parametrize(
    ("recording", "result", "f0", "a0"),
    [("C50", "c050", 0.708, 4.34), ("C150", "c150", 0.728, 4.48)],
)
def test_curves_agree_with_geopsy(real_data, recording, result, f0, a0):
    ours = geohv.hv(real_data / "geopsy" / f"UT.STN11.A2_{recording}.miniseed", settings=GEOPSY)
    theirs = np.loadtxt(real_data / "geopsy" / f"UT_STN11_{result}.hv")
    np.testing.assert_allclose(ours.curve.frequency_hz, theirs[:, 0], rtol=1e-4)
    difference = np.abs(ours.curve.hv / theirs[:, 1] - 1)
    print(f"median {np.median(difference):.3%}, worst {difference.max():.2%}")
    assert np.median(difference) < 0.003
    assert difference.max() < 0.04
    assert np.median(np.abs(ours.curve.high / theirs[:, 3] - 1)) < 0.01
    assert (ours.f0_hz, ours.a0) == pytest.approx((f0, a0), rel=0.02)

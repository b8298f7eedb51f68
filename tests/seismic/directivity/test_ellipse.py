import numpy as np
import pytest

from geohv.axial import axial_difference
from geohv.seismic.directivity.ellipse import ellipse


def eigenvector_steps(east, north, up):
    """Equations 2 to 7 of Burjánek et al. (2010), step by step: strike, dip and ellipticity."""
    w = np.array([east, north, up])
    x = np.linalg.eigh(np.outer(w, w.conj()))[1][:, -1]
    alpha = np.linspace(0, np.pi, 20_000, endpoint=False)
    turned = x[:, None] * (np.cos(alpha) + 1j * np.sin(alpha))
    lengths = np.linalg.norm(turned.real, axis=0)
    x1, x2, x3 = turned.real[:, lengths.argmax()]
    # An eigenvector's sign is arbitrary. This one points along the strike.
    x3 *= np.sign(x1)
    return (
        np.degrees(np.pi / 2 - np.arctan(x2 / x1)),
        np.degrees(np.arctan(x3 / np.hypot(x1, x2))),
        np.sqrt(1 - lengths.max() ** 2) / lengths.max(),
    )


def test_the_closed_form_agrees_with_the_eigenvector_steps():
    motion = np.random.default_rng(1).standard_normal((3, 400)).view(complex)
    strike, dip, ellipticity = np.transpose([eigenvector_steps(*u[::-1]) for u in motion.T])
    found = ellipse(motion)
    assert axial_difference(found.strike_deg, strike).max() < 0.05
    assert found.dip_deg == pytest.approx(dip, abs=0.01)
    assert found.ellipticity == pytest.approx(ellipticity, abs=1e-6)

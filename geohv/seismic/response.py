"""How a sensor's sensitivity changes with frequency, and the matching of unlike sensors."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike, NDArray

# Responses are compared, and a corner is looked for, over the band that H/V is ever made in.
_BAND_HZ = np.geomspace(0.01, 100, 401)
# Closer than this, in amplitude and in radians of phase, two responses are the same.
_SAME = 0.01
# At a third of its corner, a geophone gives a ninth of its output, and its own noise takes over.
_FAR_UNDER = 3.0


@dataclass(frozen=True)
class Response:
    """Poles and zeros in radians a second, scaled to 1 where the sensitivity is stated."""

    zeros: tuple[complex, ...]
    poles: tuple[complex, ...]
    stated_hz: float
    #: What the sensitivity is of: -1 for displacement, 0 for velocity and 1 for acceleration.
    order: int = 0

    def at(self, frequency_hz: ArrayLike) -> NDArray[np.complex128]:
        """Output for a unit of ground velocity, over the stated sensitivity."""
        s = 2j * np.pi * np.asarray(frequency_hz, float)
        stated = abs(self._shape(np.array(2j * np.pi * self.stated_hz)))
        return np.asarray(self._shape(s) / stated * s**self.order)

    def _shape(self, s: NDArray[np.complex128]) -> NDArray[np.complex128]:
        above = np.prod(s[..., None] - np.array(self.zeros, complex), axis=-1)
        return np.asarray(above / np.prod(s[..., None] - np.array(self.poles, complex), axis=-1))

    @property
    def is_sound(self) -> bool:
        """Whether its numbers can be a sensor's."""
        with np.errstate(all="ignore"):
            return bool(np.isfinite(np.log(np.abs(self.at(_BAND_HZ)))).all())

    @property
    def corner_hz(self) -> float | None:
        """Under this frequency the output falls away. An accelerometer's never does.

        >>> w = 2 * np.pi * 4.5 * np.exp(0.75j * np.pi)
        >>> round(Response((0, 0), (w, w.conjugate()), 15).corner_hz, 1)
        4.5
        """
        # Amplitude that rises in step with frequency, or faster, is still under the corner.
        slope = np.gradient(np.log(np.abs(self.at(_BAND_HZ))), np.log(_BAND_HZ))
        if self.order == 1 or slope[0] <= 1 or slope.min() > 0.5:
            return None
        last = int(np.argmax(slope < 1))
        return float(np.interp(1, slope[[last, last - 1]], _BAND_HZ[[last, last - 1]]))


def differ(responses: Sequence[Response], highest_hz: float) -> bool:
    """Whether the channels would show one motion differently."""
    values = np.array([each.at(_BAND_HZ[highest_hz >= _BAND_HZ]) for each in responses])
    return bool((np.abs(values / values[0] - 1) > _SAME).any())


def matched(
    samples: NDArray[np.float32], responses: Sequence[Response], rate_hz: float
) -> NDArray[np.float32]:
    """Channels (first axis) as if all had the response of the deafest at low frequency.

    A ratio needs no more. Removing the responses would blow up whatever lies under the corners.
    """
    count = samples.shape[-1]
    # Mirrored, so that the two ends meet without a step for the filter to ring on.
    spectra = scipy.fft.rfft(np.concatenate([samples, samples[..., ::-1]], axis=-1))
    frequency_hz = np.maximum(scipy.fft.rfftfreq(2 * count, 1 / rate_hz), _BAND_HZ[0])
    values = np.array([each.at(frequency_hz) for each in responses])
    filters = values[np.abs(values[:, 0]).argmin()] / values
    spectra *= filters.reshape(len(values), *[1] * (samples.ndim - 2), -1).astype(np.complex64)
    return np.ascontiguousarray(scipy.fft.irfft(spectra)[..., :count])


def matching_note(responses: Sequence[Response], names: Sequence[str]) -> str:
    """The sentence for channels whose responses are matched."""
    pairs = ((name, each.corner_hz) for name, each in zip(names, responses, strict=True))
    corners = ", ".join(f"{name} {hz:.2g} Hz" for name, hz in pairs if hz)
    detail = f" (corners: {corners})" if corners else ""
    return f"The channels' responses differ{detail}, and were corrected by the StationXML."


def under_corner(f0_hz: float | None, corner_hz: float | None) -> list[str]:
    """A sentence, if the peak lies where the sensor hardly hears."""
    if f0_hz is None or corner_hz is None or f0_hz * _FAR_UNDER >= corner_hz:
        return []
    return [
        f"f0 lies far under the sensor's corner frequency of {corner_hz:.2g} Hz, where its own "
        "noise can make or hide a peak. Check it with a sensor of longer period."
    ]

"""The numeric columns: the units they may come in, and the values that can be true."""

import math
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Quantity:
    """Limits are far outside anything measured. They catch placeholders and wrong units."""

    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    #: To our unit, by the letters of the other: "km/s" is "kms".
    factors: dict[str, float] = field(default_factory=dict)

    @property
    def limits(self) -> str:
        """For messages."""
        return f"{self.low:g} to {self.high:g} {self.unit}".strip()


def _units(*groups: tuple[str, float]) -> dict[str, float]:
    return {name: factor for names, factor in groups for name in names.split()}


FOOT_M = 0.3048

_LENGTH = _units(
    ("m meter meters metre metres metri metro metros mt masl mslm msm msnm mdpl 米", 1),
    ("km", 1000),
    ("cm", 0.01),
    ("mm", 0.001),
    ("ft feet foot piedi pies pieds kaki", FOOT_M),
    ("ftus usft", 1200 / 3937),
)
_FREQUENCY = _units(
    ("hz hertz cps sps 1s 赫兹", 1), ("khz", 1000), ("mhz", 0.001), ("rads radsec", 1 / math.tau)
)
_TIME = _units(
    ("s sec secs second seconds secondi seg segundos secondes detik dt sekon sn saniye 秒", 1),
    ("ms msec millisecond milliseconds", 0.001),
)
_SPEED = _units(
    ("ms mps msec ms1 mdetik mdt mseg", 1),
    ("kms kmps kmsec kms1", 1000),
    ("fts fps ftsec ftps fts1 feets", FOOT_M),
    ("cms", 0.01),
)
_ANGLE = _units(
    ("deg degree degrees gradi grados degres derajat dd graus derece 度", 1),
    ("rad radians", 180 / math.pi),
    ("gon", 0.9),
)

ANY = Quantity()
QUANTITIES = {
    "f0": Quantity("Hz", 0.01, 200, _FREQUENCY),
    "t0": Quantity("s", 0.005, 30, _TIME),
    "a0": Quantity("", 0.01, 500),
    "f0_error": Quantity("Hz", 0, 100, _FREQUENCY),
    "fmin": Quantity("Hz", 0, 1_000, _FREQUENCY),
    "fmax": Quantity("Hz", 0.01, 1_000, _FREQUENCY),
    "rate": Quantity("Hz", 0.1, 100_000, _FREQUENCY),
    "azimuth": Quantity("°", -360, 360, _ANGLE),
    "orientation": Quantity("°", -360, 360, _ANGLE),
    "elevation": Quantity("m", -9_000, 9_000, _LENGTH),
    "thickness": Quantity("m", 0, 15_000, _LENGTH),
    "vs30": Quantity("m/s", 20, 5_000, _SPEED),
    "x": Quantity("m", -1e8, 1e8, _LENGTH),
    "y": Quantity("m", -1e8, 1e8, _LENGTH),
    "lon": Quantity("°", -360, 360, _ANGLE),
    "lat": Quantity("°", -360, 360, _ANGLE),
    "event_start": Quantity("s", 0, 1e8, _TIME),
    "event_end": Quantity("s", 0, 1e8, _TIME),
}

ALL_UNITS = {unit for quantity in QUANTITIES.values() for unit in quantity.factors}

#: What programs write for a missing number.
PLACEHOLDERS = {-999, -999.9, -999.25, -9999, -9999.9, -99999, -32767, -32768}

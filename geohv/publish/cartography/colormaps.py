"""Matplotlib's colour maps as short tables, so that styling a raster need not import it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

#: The part of each map that the tables cover. The very ends hide relief and symbols.
SPAN = (0.06, 0.97)

_TABLES = {
    "viridis": "471669 472676 45347f 414286 3c4e8a 365b8c 30678d 2c728e 277d8e 23898d 1f938b "
    "1e9e88 23a982 2fb37b 42be71 59c764 72cf55 90d643 afdc2e cde01d ece41a",
    "magma": "09071f 160e3a 251155 390f6e 4b1079 5e177f 711f81 822581 952c80 a9327c bb3877 "
    "ce4070 e04b66 ed595f f66e5b fb8460 fd9969 feaf78 fec689 fdda9c fcf0b1",
    "inferno": "090621 190b3e 2b0a56 400966 520e6c 65156e 781c6d 892269 9c2963 af315b bf3951 "
    "d04544 de5337 e9622a f2751a f88a0b fb9e07 fbb51a f8cd37 f3e259 f3f689",
    "plasma": "2f0495 44039e 5601a3 6800a7 7901a8 8b09a4 9b179e a92395 b7308a c33e7f ce4a75 "
    "d8586a e26660 ea7356 f1824c f79241 fba238 fdb32e fdc626 fad824 f3ec26",
    "cividis": "002c67 0e3470 243c6e 34446c 404c6b 4c546c 575d6d 61646f 6b6d71 757575 7f7d78 "
    "8a8678 968f77 a19874 ada271 b9ab6d c5b567 d2bf60 dfca56 ebd44b f9df3a",
    "Purples": "f5f4f9 f0eff6 eae9f3 e3e2ef dbdbeb d1d1e6 c6c6e1 bbbcdb b0afd4 a5a2cc 9a96c6 "
    "8f8bc1 8480bb 7b73b5 7363ac 6a52a3 63449c 5a3495 52248d 4b1787 430880",
    "copper": "120b07 21150d 2e1d12 3d2718 4b2f1e 5a3924 68422a 764a2f 855435 945d3b a16641 "
    "b06f47 bf794d cd8152 db8b58 ea945e f89d63 ffa669 ffaf6f ffb875 ffc17b",
}


def colormap(name: str, count: int) -> tuple[str, ...]:
    """`count` even steps along a colour map. The ending `_r` reverses it."""
    table = ["#" + colour for colour in _TABLES[name.removesuffix("_r")].split()]
    steps = blend(table[::-1] if name.endswith("_r") else table, count)
    return tuple("#" + rgb.tobytes().hex() for rgb in steps)


def blend(colours: Sequence[str], count: int) -> NDArray[np.uint8]:
    """Red, green and blue at `count` even steps through evenly spaced colours.

    >>> blend(["#000000", "#c86400"], 3).tolist()
    [[0, 0, 0], [100, 50, 0], [200, 100, 0]]
    """
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in colours])
    steps, even = np.linspace(0, 1, count), np.linspace(0, 1, len(stops))
    channels = [np.interp(steps, even, channel) for channel in stops.T]
    return np.stack(channels, axis=-1).round().astype(np.uint8)

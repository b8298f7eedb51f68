"""The weights of `odds`. `python -m fitting` writes this file."""

SCORE = {
    "constant": 2.88,
    "clarity": 0.55,
    "dip": 2.96,
    "overtones": 5.9,
    "faint": -2.6,
    "upper": -1.95,
    "dwarfed": -0.42,
    "frequency": -0.55,
    "low": -2.47,
    "gusts": -7.78,
    "blows": -5.22,
    "machine": -1.33,
}
TRUST = {
    "constant": 2.53,
    "no_peak": 0.58,
    "clarity": 0.68,
    "roughness": -16.72,
    "faint": -1.33,
    "open_end": -0.74,
    "unexplained": -1.62,
}

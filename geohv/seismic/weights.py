"""The weights of `odds`. `python -m fitting` writes this file."""

SCORE = {
    "constant": 2.0,
    "clarity": 0.82,
    "dip": 4.72,
    "overtones": 5.93,
    "faint": -2.53,
    "upper": -1.87,
    "dwarfed": -0.41,
    "frequency": -0.54,
    "low": -2.09,
    "gusts": -7.15,
    "blows": -4.67,
    "machine": -1.38,
}
TRUST = {
    "constant": 5.65,
    "no_peak": -2.91,
    "roughness": -13.19,
    "faint": -0.74,
    "breadth": -3.87,
    "open_end": -0.9,
    "unexplained": -1.17,
}

"""The weights of `odds`. `python -m fitting` writes this file."""

SCORE = {
    "constant": 2.01,
    "clarity": 0.84,
    "dip": 4.69,
    "overtones": 5.67,
    "faint": -2.54,
    "upper": -1.83,
    "dwarfed": -0.41,
    "frequency": -0.55,
    "low": -2.1,
    "gusts": -7.32,
    "blows": -4.46,
    "machine": -1.48,
}
TRUST = {
    "constant": 5.74,
    "no_peak": -3.01,
    "roughness": -13.37,
    "faint": -0.75,
    "breadth": -3.95,
    "open_end": -0.92,
    "unexplained": -1.1,
}

"""Names that came after those of interface.json, and are promised like them."""

from tests.compatibility.test_interface import columns, commands, functions, missing, settings

COMMANDS = {
    "run": ["--layers-only", "--basin", "--outcrop", "--buildings"],
    "grid": ["--basin", "--outcrop"],
    "profile": ["--remove"],
}
FUNCTIONS = {"run": ["layers_only", "basin", "outcrop", "buildings"], "grid": ["basin", "outcrop"]}
SETTINGS = {
    **{f"layers.{role}": [] for role in ("basin", "outcrop", "buildings", "dem_unit")},
    **{key: [] for key in ("site.codes", "grid.rock_units", "microzones.count", "timezone")},
    "thickness.fit": ["update"],
}
OUTPUTS = {
    "stations": [
        *("f0_confidence", "review", "review_reason", "nehrp_probability", "microzone"),
        *("vs30_p05_ms", "vs30_p95_ms", "thickness_p05_m", "thickness_p95_m"),
    ],
    "measurements": ["f0_confidence", "review"],
    "peaks": ["probability", "damping"],
    **{layer: [] for layer in ("microzones", "buildings", "rock")},
}


def test_no_name_is_lost():
    assert missing(COMMANDS, commands()) == []
    assert missing(FUNCTIONS, functions()) == []
    assert missing(SETTINGS, settings()) == []


def test_no_output_is_lost(demo_results):
    assert missing(OUTPUTS, columns(demo_results)) == []

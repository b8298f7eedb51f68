"""Drawing rules in QGIS's expression language."""

from collections.abc import Sequence

from geohv.publish.cartography.symbols import Bands, Category, Condition, Proportion


def literal(value: str | bool) -> str:
    r"""A value, quoted so that it stays one.

    >>> print(literal("Giant's \\ Causeway"), literal(True))
    'Giant''s \\ Causeway' true
    """
    if isinstance(value, bool):
        return str(value).lower()
    escaped = value.replace("\\", "\\\\").replace("'", "''")
    # XML would turn these into spaces in an attribute.
    return "'" + escaped.replace("\n", r"\n").replace("\r", r"\r").replace("\t", r"\t") + "'"


def figures(column: str) -> str:
    """A cell as text, a number with three figures or all those before the point; NULL if empty."""
    cell = f'"{column}"'
    if column == "f0_confidence":
        # Only the user's word is certain.
        return f"if({cell} < 1, min(round(100 * {cell}), 99), 100 * {cell}) || ' %'"
    if not column.endswith(("_hz", "_s", "_m", "_ms", "_deg", "a0", "kg", "_peak")):
        return f"to_string({cell})"
    most = {"m": 1, "deg": 0}.get(column.rpartition("_")[2], 3)
    decimals = f"clamp(0, 2 - floor(log10(max(abs({cell}), 0.1))), {most})"
    # With a comma for its point, QGIS's own language would differ from the legend's.
    return f"replace(format_number({cell}, {decimals}, 'en'), ',', '')"


def rule_filter(category: Category, categories: Sequence[Category]) -> str:
    """What a category draws.

    QGIS's own ELSE is avoided: it would also take the features of a rule that is switched off.
    """
    if category.when:
        return all_of(category.when)
    return " AND ".join(f"NOT ({all_of(c.when)})" for c in categories if c.when) or "true"


def all_of(conditions: Sequence[Condition]) -> str:
    """Whether every condition holds."""
    tests = [
        f'coalesce("{c.column}", {literal(type(c.value)())}) {"=" if c.holds else "<>"} '
        + literal(c.value)
        for c in conditions
    ]
    return " AND ".join(tests)


def band_colour(bands: Bands) -> str:
    """The colour of a feature's band; NULL, and so the symbol's own, if it has no number."""
    column = f'"{bands.column}"'
    cases = [
        f"WHEN {column} < {limit} THEN '{colour}'"
        for limit, colour in zip(bands.breaks, bands.colours, strict=False)
    ]
    return f"CASE {' '.join(cases)} WHEN {column} IS NOT NULL THEN '{bands.colours[-1]}' END"


def proportion(rule: Proportion, factor: float) -> str:
    """A size or opacity, times `factor` to bring it to QGIS's unit."""
    limits = ", ".join(f"{limit:g}" for limit in (*rule.domain, *rule.extent))
    return f'{factor:g} * scale_linear(coalesce("{rule.column}", {rule.domain[0]:g}), {limits})'

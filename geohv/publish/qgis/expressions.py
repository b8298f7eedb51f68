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

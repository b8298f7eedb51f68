"""The titles and answers of a picks file. Tests hold them to the engine's, which knows more."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

#: Our name for each column, and its titles in small letters with no accents, signs or unit.
_TITLES = {
    "measurement": "measurement|misura|mesure|medicion|medicao|pengukuran|olcum",
    "id": "id",
    "file": "file(s|name|path)?|path|recording|fichier|archivo|arquivo|berkas|dosya|文件名?",
    "f0": "f[0o]|(peak)?fre(q|quency|quenza|cuencia|quence|quencia|kuensi|kans)|(卓越)?频率",
    "fmin": "f(req|requency)?min(imum)?|min(imum)?freq(uency)?",
    "fmax": "f(req|requency)?max(imum)?|max(imum)?freq(uency)?",
    "drop": "drop(ped)?",
    "restore": "restored?",
    "no_peak": "nopeak|flat|(nessun|senza)picco|s(in|em)pico|sanspic|tanpapuncak|pikyok|无峰",
    "exclude": "exclu(ded?|ir|ido|re)?|esclu(di|so)|kecualikan|haric|排除",
    "accepted": "accept(ed?)?|accettato|aceptado|aceito|diterima|kabul|接受",
}
COLUMNS = tuple(_TITLES)

_STATION = re.compile(
    "(station|site)(id|name|code)?|stazione|estacion|estacao|stasiun|istasyon|测点"
)
#: Titles under which the engine may find a pick: with other words or units, or as a period.
_NEAR_F0 = re.compile(r"[ft]0|^[ft].?$|^f(peak|dom|res)|^t(dom|site)|fre[qck]|peri[oy]|频|周期")
_NEAR_OTHERS = re.compile(
    r"(drop(ped)?|restored?|fm(in|ax))(min\w*|h|hours?|[km]hz)|t0s?|period\w?s?"
)
_YES = re.compile(
    "y|yes|t|true|10?|x|ok|si?|oui|ya|sim|evet|是|vero|verdadei?ro|vrai|benar|dogru|wahr"
    "|ref(erence)?|excluded?|accepted"
)
_FLAT = re.compile(
    "(no|without|nessun|senza|sin|sem|pasde|sans|aucun|tidakada|tanpa)(clear)?(p(eak|ic|unc).*)"
    "|(curva|curve|courbe|kurva|hv)?(flat|piatt[oa]|plan[oa]|plate?|datar)(curve|hv)?"
    "|pikyok|duz|无(明显)?峰值?|平坦"
)


@lru_cache(maxsize=256)
def _letters(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    return "".join(char for char in letters if char.isalnum())


def column_names(titles: list[str]) -> list[str]:
    """Our name for the first column of each kind, and the user's for the rest."""
    names = list(titles)
    spelled = [_letters(title) for title in titles]
    for name, pattern in _TITLES.items():
        unit = "(in)?(s|sec|seconds)" if name in ("drop", "restore") else "(in)?hz"
        for known in (name.replace("_", ""), pattern):
            fits = (n for n, s in enumerate(spelled) if re.fullmatch(f"({known})({unit})?", s))
            if (index := next(fits, None)) is not None:
                names[index] = name
                break
    stations = [index for index, title in enumerate(spelled) if _STATION.fullmatch(title)]
    if len(stations) == 1 and not {"measurement", "id"} & set(names):
        names[stations[0]] = "id"
    return names


def may_hold_picks(names: list[str]) -> str | None:
    """A column that is not ours by its name, but from which the engine may take picks."""
    for name in names:
        letters = _letters(name)
        near_f0 = "f0" not in names and _NEAR_F0.search(letters)
        if name not in COLUMNS and (near_f0 or _NEAR_OTHERS.fullmatch(letters)):
            return name
    return None


def says_yes(cell: str) -> bool:
    """In the engine's languages, or by a tick."""
    return cell in ("✓", "✔", "☑", "✅", "✔️", "√", "*", "+") or bool(_YES.fullmatch(_letters(cell)))


def says_no_peak(cell: str) -> bool:
    """As "flat" does."""
    return bool(_FLAT.fullmatch(_letters(cell)))


def says_nothing(cell: str) -> bool:
    """As an empty cell, a dash or "n/a" does."""
    return _letters(cell) in ("", "na", "nan", "nd", "null", "none", "nil", "nodata", "missing")

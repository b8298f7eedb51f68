"""The sources of the methods that a run used."""

from collections.abc import Iterator
from dataclasses import dataclass

from geohv.publish.cartography.atlas import Atlas
from geohv.settings.site import USUAL_CODES


@dataclass(frozen=True)
class Reference:
    """A source. It is `second_hand` if geohv follows other accounts of it, not the original."""

    subject: str
    citation: str
    second_hand: bool = True


# Where only author and year are given, the full reference was not at hand.
_REFERENCES = {
    "hv": Reference(
        "H/V ratio",
        "Nakamura, Y. (1989). A method for dynamic characteristics estimation of subsurface "
        "using microtremors on the ground surface. Quarterly Report Railway Tech. Res. Inst. 30, "
        "25–30.",
    ),
    "sesame": Reference(
        "SESAME tests",
        "Bard, P.-Y. and the SESAME Team (2004). Guidelines for the implementation of the H/V "
        "spectral ratio technique on ambient vibrations. SESAME Deliverable D23.12.",
    ),
    "konno-ohmachi": Reference(
        "Smoothing",
        "Konno, K. and Ohmachi, T. (1998). Ground-motion characteristics estimated from spectral "
        "ratio between horizontal and vertical components of microtremor. Bull. Seism. Soc. Am. "
        "88, 228–241.",
    ),
    "cox": Reference("Window rejection", "Cox et al. (2020)."),
    "sections": Reference(
        "H/V sections",
        "Wang, W., Liu, L., Chen, Q. and Rohrbach, E. Site responses and sediment structures "
        "along the NW and NE profiles in Beijing area revealed by microtremor H/V spectral ratio "
        "studies.",
        second_hand=False,
    ),
    "dhvpor": Reference(
        "Directivity",
        "Del Gaudio, V., Wasowski, J. and Muscillo, S. (2013). New developments in ambient noise "
        "analysis to characterise the seismic response of landslide-prone slopes. Nat. Hazards "
        "Earth Syst. Sci. 13, 2075–2087. doi:10.5194/nhess-13-2075-2013.",
        second_hand=False,
    ),
    "hvip": Reference(
        "HVIP",
        "Del Gaudio, V. (2017). Instantaneous polarization analysis of ambient noise recordings "
        "in site response investigations. Geophys. J. Int. 210, 443–464. doi:10.1093/gji/ggx175.",
    ),
    "wavelet": Reference(
        "Polarization and directional spectral ratios",
        "Burjánek, J., Gassner-Stamm, G., Poggi, V., Moore, J. R. and Fäh, D. Ambient vibration "
        "analysis of an unstable mountain slope.",
        second_hand=False,
    ),
    "ssr": Reference(
        "Spectral ratios",
        "Borcherdt, R. D. (1970). Effects of local geology on ground motion near San Francisco "
        "Bay. Bull. Seism. Soc. Am. 60, 29–61.",
    ),
    "parolai-2002": Reference(
        "Thickness law",
        "Parolai, S., Bormann, P. and Milkereit, C. (2002). New relationships between Vs, "
        "thickness of sediments, and resonance frequency calculated by the H/V ratio of seismic "
        "noise for the Cologne area (Germany). Bull. Seism. Soc. Am. 92, 2521–2527.",
    ),
    "van-noten-2022": Reference(
        "Thickness law", "Van Noten et al. (2022). doi:10.1007/s10950-021-10039-8."
    ),
    "ibs-von-seht-1999": Reference("Thickness law", "Ibs-von Seht (1999)."),
    "delgado-2000": Reference("Thickness law", "Delgado (2000)."),
    "hinzen-2004": Reference("Thickness law", "Hinzen (2004)."),
    "kuo-2015": Reference("Vs30 law", "Kuo (2015), for south-west Taiwan.", second_hand=False),
    "nehrp": Reference("Site classes", "NEHRP, five classes; Eurocode 8 (2004), ground types."),
    "codes": Reference("Other site classes", "The building codes that their maps name."),
    "period_class": Reference("Period classes", "Zhao (2006)."),
    "buildings": Reference("Periods of buildings", "Eurocode 8 (2004): T = Ct H^0.75, up to 40 m."),
    "newmark": Reference(
        "Newmark displacement",
        "Jibson, R. W. (2007). Regression models for estimating coseismic landslide "
        "displacement. Eng. Geol. 91, 209–218.",
    ),
}


def references(atlas: Atlas) -> list[Reference]:
    """Those that apply to this result."""
    used = set(_used(atlas))
    return [reference for key, reference in _REFERENCES.items() if key in used]


def _used(atlas: Atlas) -> Iterator[str]:
    record, settings = atlas.record, atlas.record.settings
    rows = [item.row for sheet in atlas.sheets for item in sheet.measurements]
    if "measurements" in atlas.folder.layer_names:
        yield from ("hv", "sesame") if atlas.has_curves else ("hv",)
    if any(isinstance(row.get("start"), str) for row in rows):
        yield settings["hv"]["smoothing"]
        yield from settings["hv"]["reject"]
    directions = atlas.folder.layer("directions")
    for method in set() if directions is None else set(directions["method"]):
        yield {"azimuthal": "dhvpor"}.get(method, method)
    if record.command == "ssr" or settings["ssr"].get("results"):
        yield from ("ssr", "wavelet", "konno-ohmachi")
    for column in ("nehrp", "period_class"):
        if any(sheet.text(column) for sheet in atlas.sheets):
            yield column
    yield from (
        "codes" for name in settings.get("site", {}).get("codes", ()) if name not in USUAL_CODES
    )
    yield from (law.name for law in atlas.laws.values())
    if record.buildings or "storeys" in record.surfaces:
        yield "buildings"
    if record.profiles:
        yield "sections"
    if record.landslides and record.landslides.newmark:
        yield "newmark"

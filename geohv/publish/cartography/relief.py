"""The shading under every map."""

import math

from geohv.publish.cartography.ramp import Ramp

#: What hillshade.tif holds on level ground, with the sun 45° high.
_LEVEL_GROUND = round(255 * math.sin(math.radians(45)))

#: Surfaces are multiplied over this. Level ground is nearly white, so that the colours there
#: are the legend's, and shadows are pale enough not to pass for another value.
RELIEF = Ramp((0, _LEVEL_GROUND, 255), ("#8b9097", "#f6f6f4", "#ffffff"))

#: How strongly a surface covers the relief at first.
SURFACE_OPACITY = 0.9

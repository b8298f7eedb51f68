// A GeoTIFF's cells, and which of them lies under a point of the map.

const NODATA = -32768;
const MERCATOR = L.Projection.SphericalMercator;

function boxBounds([west, south, east, north]) {
  const corners = [L.point(west, south), L.point(east, north)];
  return L.latLngBounds(corners.map((corner) => MERCATOR.unproject(corner)));
}

// The piecewise straight line through (xs, ys), level beyond its ends.
function interpolate(x, xs, ys) {
  if (x <= xs[0]) return ys[0];
  for (let i = 1; i < xs.length; i++) {
    if (x <= xs[i]) return ys[i - 1] + ((ys[i] - ys[i - 1]) * (x - xs[i - 1])) / (xs[i] - xs[i - 1]);
  }
  return ys[ys.length - 1];
}

class Raster {
  constructor(description, mesh) {
    Object.assign(this, description, { mesh });
  }

  async load() {
    this.codes ??= await unpackCodes(this.cells);
    return this;
  }

  value(code) {
    const [values, codes] = this.knots;
    return code === NODATA ? NaN : Math.sign(code) * interpolate(Math.abs(code), codes, values);
  }

  // Column and row, as fractions, of the point that lies u east and v north within the mesh.
  cellAt(u, v) {
    const { side, nodes } = this.mesh;
    const i = Math.min(Math.floor(u * (side - 1)), side - 2);
    const j = Math.min(Math.floor(v * (side - 1)), side - 2);
    const [s, t] = [u * (side - 1) - i, v * (side - 1) - j];
    const along = (at) => nodes[at] * (1 - s) + nodes[at + 2] * s;
    const blend = (at) => along(at) * (1 - t) + along(at + 2 * side) * t;
    const [x, y] = [blend(2 * (j * side + i)), blend(2 * (j * side + i) + 1)];
    const [a, b, c, d, e, f] = this.toCell;
    return [a * x + b * y + c, d * x + e * y + f];
  }

  valueAt(latlng) {
    const [west, south, east, north] = this.mesh.box;
    const point = MERCATOR.project(latlng);
    const [u, v] = [(point.x - west) / (east - west), (point.y - south) / (north - south)];
    if (!(u >= 0 && u <= 1 && v >= 0 && v <= 1)) return NaN;
    const [column, row] = this.cellAt(u, v).map(Math.floor);
    const inside = column >= 0 && column < this.width && row >= 0 && row < this.height;
    return inside ? this.value(this.codes[row * this.width + column]) : NaN;
  }

  // With the figures that were stored, and no more; null where there is no value.
  textAt(latlng) {
    const value = this.valueAt(latlng);
    if (Number.isNaN(value)) return null;
    if (!this.ramp) return this.classes[value].label;
    const digits = Math.abs(value) < 1 ? 0 : Math.trunc(Math.abs(value)).toString().length;
    return value.toFixed(Math.min(Math.max(3 - digits, 0), this.decimals));
  }
}

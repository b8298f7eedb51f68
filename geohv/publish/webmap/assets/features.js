// The features of one layer, and which of them lies under a point of the screen.

// Paths arrive as a first point and the steps from it.
function accumulate(steps) {
  const points = Float64Array.from(steps);
  for (let i = 2; i < points.length; i++) points[i] += points[i - 2];
  return points;
}

function extentOf(paths) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const path of paths) {
    path.forEach((value, i) => {
      box[i % 2] = Math.min(box[i % 2], value);
      box[2 + (i % 2)] = Math.max(box[2 + (i % 2)], value);
    });
  }
  return box;
}

function encloses(paths, { x, y }) {
  let inside = false;
  for (const p of paths) {
    for (let i = 2; i < p.length; i += 2) {
      const crosses = p[i + 1] > y !== p[i - 1] > y;
      const at = p[i] + ((p[i - 2] - p[i]) * (y - p[i + 1])) / (p[i - 1] - p[i + 1]);
      if (crosses && x < at) inside = !inside;
    }
  }
  return inside;
}

function distanceTo(paths, point) {
  let least = Infinity;
  for (const p of paths) {
    for (let i = 0; i < p.length; i += 2) {
      const before = Math.max(i - 2, 0);
      const ends = [L.point(p[before], p[before + 1]), L.point(p[i], p[i + 1])];
      least = Math.min(least, L.LineUtil.pointToSegmentDistance(point, ...ends));
    }
  }
  return least;
}

class FeatureSet {
  constructor(description) {
    Object.assign(this, description);
  }

  async load() {
    this.items ??= (await unpackJson(this.features)).map(([row, symbol, steps, label, texts]) => {
      const paths = steps.map(accumulate);
      return { row, symbol: this.symbols[symbol], paths, box: extentOf(paths), label, texts };
    });
    return this;
  }

  toLatLng(x, y) {
    const [west, south] = this.origin;
    return MERCATOR.unproject(L.point(west + x * this.step, south + y * this.step));
  }

  fromLatLng(latlng) {
    return MERCATOR.project(latlng).subtract(this.origin).divideBy(this.step);
  }

  within(west, south, east, north) {
    return this.items.filter(({ box: b }) => b[0] <= east && b[2] >= west && b[1] <= north && b[3] >= south);
  }

  // The area around a point, or the nearest line or marker within `reach` of it.
  at(latlng, reach) {
    const point = this.fromLatLng(latlng);
    const { x, y } = point;
    let [found, least] = [null, reach / this.step];
    for (const item of this.within(x - least, y - least, x + least, y + least)) {
      const isArea = item.symbol.shape === "area";
      const distance = isArea ? (encloses(item.paths, point) ? 0 : Infinity) : distanceTo(item.paths, point);
      if (distance <= least) [found, least] = [item, distance];
    }
    return found;
  }
}

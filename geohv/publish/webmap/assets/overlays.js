// All vector layers on one canvas, which stays quick with thousands of features.

// The canvas reaches this share of the view beyond each edge, so that panning shows no gap.
const CANVAS_PADDING = 0.25;
// With more markers of one layer in sight, their names would hide the map.
const MOST_NAMES = 30;
// With many more, so would their markers, which then shrink to no less than half.
const MOST_FULL_SIZE = 200;

const markerShare = (count) => Math.min(Math.max(Math.sqrt(MOST_FULL_SIZE / count), 0.5), 1);

class OverlayCanvas {
  constructor(map, look) {
    Object.assign(this, { map, look, sets: [], canvas: document.createElement("canvas") });
    this.ink = getComputedStyle(document.body).color;
    this.layer = L.svgOverlay(this.canvas, map.getBounds()).addTo(map);
    map.on("moveend resize", () => this.draw());
  }

  show(sets) {
    this.sets = sets;
    this.draw();
  }

  draw() {
    const { map, canvas } = this;
    const padding = map.getSize().multiplyBy(CANVAS_PADDING).round();
    const size = map.getSize().add(padding).add(padding);
    const corners = [padding.multiplyBy(-1), size.subtract(padding)];
    const [topLeft, bottomRight] = corners.map((corner) => map.containerPointToLatLng(corner));
    const density = Math.min(devicePixelRatio, 2);
    Object.assign(canvas, { width: size.x * density, height: size.y * density });
    const context = canvas.getContext("2d");
    context.scale(density, density);
    context.lineJoin = "round";

    const drawn = this.sets.map((set) => {
      const [from, to] = [set.fromLatLng(topLeft), set.fromLatLng(bottomRight)];
      const scale = size.x / (to.x - from.x);
      const toPixel = (value, i) => (i % 2 ? from.y - value : value - from.x) * scale;
      const items = set
        .within(from.x, to.y, to.x, from.y)
        .map((item) => ({ ...item, paths: item.paths.map((path) => path.map(toPixel)) }));
      const share = set.table === "stations" ? markerShare(items.length) : 1;
      for (const { symbol, paths } of items) {
        drawSymbol(context, { ...symbol, size: symbol.size * share, width: symbol.width * share }, paths, this.look);
      }
      return { set, items };
    });
    const { min, max } = L.bounds(padding, size.subtract(padding));
    this.label(new Labeller(context, this.ink), drawn.reverse(), (x, y) => x > min.x && x < max.x && y > min.y && y < max.y);
    this.layer.setBounds(L.latLngBounds(topLeft, bottomRight));
  }

  label(labeller, drawn, inSight) {
    const isMarker = (item) => item.paths[0]?.length === 2;
    for (const { items } of drawn) {
      for (const { paths, symbol } of items.filter(isMarker)) {
        if (!symbol.fill && symbol.shape === "circle") continue;
        labeller.reserve(...paths[0], symbol.size / 2, symbol.size / 2);
      }
    }
    for (const { set, items } of drawn) {
      const labelled = items.filter((item) => item.label);
      const markers = labelled.filter((item) => isMarker(item) && inSight(...item.paths[0]));
      if (markers.length <= MOST_NAMES) {
        for (const { label, paths, symbol } of markers) labeller.beside(label, paths[0], symbol.size);
      }
      for (const { label, paths, symbol } of labelled.filter((item) => !isMarker(item))) {
        if (symbol.shape === "area") {
          labeller.within(label, paths, inSight);
          continue;
        }
        const [size, lift] = set.table === "contours" ? [9, 0] : [11, 11];
        for (const path of paths) labeller.along(label, size, lift, path, inSight);
      }
    }
  }

  // The topmost feature that has something to tell, within some pixels of a point.
  featureAt(latlng, pixels) {
    const reach = (pixels * 2 * Math.PI * MERCATOR.R) / this.map.options.crs.scale(this.map.getZoom());
    for (const set of [...this.sets].reverse()) {
      const tells = set.table === "stations" || set.details.length;
      const item = tells && set.at(latlng, reach);
      if (item) return { set, item };
    }
    return null;
  }
}

// A raster as a picture in Web Mercator.

const PALETTE_STEPS = 1024;
// Several pixels to a cell keep its edges in place when the grid is turned against north.
const PIXELS_PER_CELL = 4;
const SHORTEST_PICTURE = 800;
const LONGEST_PICTURE = 2000;

const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

function pixelsOf(colours) {
  return new Uint32Array(Uint8ClampedArray.from(colours.flatMap((rgb) => [...rgb, 255])).buffer);
}

// Colours, and a function from a value to its place among them.
function paletteOf({ ramp, classes }) {
  if (!ramp) {
    const items = Object.values(classes);
    const place = (value) => items.findIndex((item) => item.code === value);
    return { pixels: pixelsOf(items.map((item) => channels(item.colour))), place };
  }
  const stops = ramp.values.map((_, i) => (i * (PALETTE_STEPS - 1)) / (ramp.values.length - 1));
  const levels = [0, 1, 2].map((c) => ramp.colours.map((colour) => channels(colour)[c]));
  const colours = Array.from({ length: PALETTE_STEPS }, (_, step) =>
    levels.map((level) => interpolate(step, stops, level)),
  );
  return { pixels: pixelsOf(colours), place: (value) => interpolate(value, ramp.values, stops) };
}

// A function from a fractional column and row to a place in the palette, or NaN.
// Values blend between cell centres; classes, and cells beside nodata, do not.
function samplerOf(raster, place) {
  const { width, height, codes, ramp } = raster;
  const ofCode = new Float32Array(65536).map((_, i) => (i ? place(raster.value(i + NODATA)) : NaN));
  const at = (index) => ofCode[codes[index] - NODATA];
  return (column, row) => {
    if (column < 0 || row < 0 || column >= width || row >= height) return NaN;
    const nearest = at((row | 0) * width + (column | 0));
    const x = column - 0.5;
    const y = row - 0.5;
    if (!ramp || x < 0 || y < 0 || x >= width - 1 || y >= height - 1) return nearest;
    const corner = (y | 0) * width + (x | 0);
    const s = x - (x | 0);
    const t = y - (y | 0);
    const upper = at(corner) * (1 - s) + at(corner + 1) * s;
    const lower = at(corner + width) * (1 - s) + at(corner + width + 1) * s;
    const blended = upper * (1 - t) + lower * t;
    return Number.isNaN(blended) ? nearest : blended;
  };
}

function paint(raster) {
  const { box, side } = raster.mesh;
  const [across, up] = [box[2] - box[0], box[3] - box[1]];
  const wanted = PIXELS_PER_CELL * Math.max(raster.width, raster.height);
  const scale = Math.min(Math.max(wanted, SHORTEST_PICTURE), LONGEST_PICTURE) / Math.max(across, up);
  const [width, height] = [Math.ceil(across * scale), Math.ceil(up * scale)];
  const image = new ImageData(width, height);
  const out = new Uint32Array(image.data.buffer);
  const { pixels, place } = paletteOf(raster);
  const sample = samplerOf(raster, place);
  for (let y = 0; y < height; y++) {
    const v = 1 - (y + 0.5) / height;
    const nodes = Array.from({ length: side }, (_, i) => raster.cellAt(i / (side - 1), v));
    for (let x = 0; x < width; x++) {
      const along = ((x + 0.5) / width) * (side - 1);
      const from = nodes[along | 0];
      const to = nodes[(along | 0) + 1];
      const s = along - (along | 0);
      const step = sample(from[0] + (to[0] - from[0]) * s, from[1] + (to[1] - from[1]) * s);
      if (step >= 0) out[y * width + x] = pixels[(step + 0.5) | 0];
    }
  }
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

// One raster at a time in a pane of the map.
class RasterPane {
  constructor(map, name, zIndex) {
    Object.assign(this, { map, name, style: map.createPane(name).style });
    this.style.zIndex = zIndex;
  }

  show(raster) {
    if (raster === this.raster) return;
    this.raster = raster;
    this.layer?.remove();
    if (!raster) return;
    // Leaflet's SVG overlay stretches any element over its bounds.
    this.layer = L.svgOverlay(paint(raster), boxBounds(raster.mesh.box), { pane: this.name });
    this.layer.addTo(this.map);
  }
}

// Symbols and labels on a canvas. Paths are flat lists of x and y in pixels.

const HALO_COLOUR = "rgba(255, 255, 255, 0.8)";
// Room kept clear around a label, and the least length of line that is worth one.
const LABEL_GAP = 3;
const SHORTEST_LABELLED_LINE = 140;
// A label needs four steps of line whose chord is this close to their length.
const LINE_STEP = 8;
const BEND_ALLOWED = 0.01;

function trace(outline, points, close) {
  for (let i = 0; i < points.length; i += 2) outline[i ? "lineTo" : "moveTo"](points[i], points[i + 1]);
  if (close) outline.closePath();
}

function outlineOf({ shape, size }, paths, look) {
  const outline = new Path2D();
  for (const points of paths) {
    const [x, y] = points;
    if (shape === "circle") {
      outline.moveTo(x + size / 2, y);
      outline.arc(x, y, size / 2, 0, 2 * Math.PI);
    } else if (shape in look.corners) {
      trace(outline, look.corners[shape].flatMap(([u, v]) => [x + (u * size) / 2, y + (v * size) / 2]), true);
    } else {
      trace(outline, points, shape === "area");
    }
  }
  return outline;
}

function arrowheadsOf(paths, size) {
  const heads = new Path2D();
  for (const p of paths) {
    for (const [end, before] of [[0, 2], [p.length - 2, p.length - 4]]) {
      const [x, y] = [p[end], p[end + 1]];
      const angle = Math.atan2(y - p[before + 1], x - p[before]);
      const [u, v] = [(Math.cos(angle) * size) / 2, (Math.sin(angle) * size) / 2];
      trace(heads, [x + u, y + v, x - u - v, y - v + u, x - u + v, y - v - u], true);
    }
  }
  return heads;
}

function drawSymbol(context, symbol, paths, look) {
  const outline = outlineOf(symbol, paths, look);
  const heads = symbol.shape === "arrow" && arrowheadsOf(paths, look.arrowhead);
  const stroke = (path, strokeStyle, lineWidth, dash = []) => {
    Object.assign(context, { strokeStyle, lineWidth }).setLineDash(dash);
    context.stroke(path);
  };
  context.globalAlpha = symbol.opacity;
  if (symbol.halo) stroke(outline, HALO_COLOUR, symbol.width + symbol.halo);
  if (heads) stroke(heads, HALO_COLOUR, symbol.halo);
  if (symbol.fill) Object.assign(context, { fillStyle: symbol.fill }).fill(outline, "evenodd");
  if (symbol.shape === "area") context.globalAlpha = 1;
  stroke(outline, symbol.stroke, symbol.width, symbol.dash);
  if (heads) Object.assign(context, { fillStyle: symbol.stroke }).fill(heads);
  context.globalAlpha = 1;
}

// Those points, at even steps along a path, that are in sight.
function evenPoints(p, step, inSight) {
  const points = [];
  let ahead = 0;
  for (let i = 2; i < p.length; i += 2) {
    const [dx, dy] = [p[i] - p[i - 2], p[i + 1] - p[i - 1]];
    const length = Math.hypot(dx, dy);
    for (; ahead < length; ahead += step) {
      const [x, y] = [p[i - 2] + (dx * ahead) / length, p[i - 1] + (dy * ahead) / length];
      if (inSight(x, y)) points.push([x, y]);
    }
    ahead -= length;
  }
  return points;
}

// Writes labels that fall on no other label and on no marker.
class Labeller {
  constructor(context, ink) {
    Object.assign(this, { context, ink, taken: [], family: getComputedStyle(document.body).fontFamily });
    context.setLineDash([]);
  }

  reserve(x, y, halfWidth, halfHeight) {
    this.taken.push([x, y, halfWidth, halfHeight]);
  }

  isFree(x, y, halfWidth, halfHeight) {
    return this.taken.every((t) => Math.abs(t[0] - x) > t[2] + halfWidth || Math.abs(t[1] - y) > t[3] + halfHeight);
  }

  // `places` gives the centres and angles to try, for a label of this half-width.
  write(text, size, places) {
    const { context } = this;
    context.font = `${size}px ${this.family}`;
    const half = context.measureText(text).width / 2;
    const room = (turn = 0) => [half * Math.cos(turn) + LABEL_GAP, half * Math.abs(Math.sin(turn)) + size / 2];
    const place = places(half).find(([x, y, turn]) => this.isFree(x, y, ...room(turn)));
    if (!place) return;
    const [x, y, angle = 0] = place;
    this.reserve(x, y, ...room(angle));
    context.save();
    context.translate(x, y);
    context.rotate(angle);
    Object.assign(context, { textAlign: "center", textBaseline: "middle", fillStyle: this.ink });
    Object.assign(context, { strokeStyle: HALO_COLOUR, lineWidth: size / 4 });
    context.strokeText(text, 0, 0);
    context.fillText(text, 0, 0);
    context.restore();
  }

  beside(text, [x, y], markerSize) {
    const gap = markerSize / 2 + LABEL_GAP + 1;
    this.write(text, 11, (half) => [[x + gap + half, y - 4], [x - gap - half, y - 4], [x, y + gap + 5]]);
  }

  // Where an area is widest, among some points of it that are in sight.
  within(text, paths, inSight) {
    const [left, top, right, bottom] = extentOf(paths);
    const [width, height] = ["clientWidth", "clientHeight"].map((side) => 2 * document.body[side]);
    const steps = (from, to) => Array.from({ length: 15 }, (_, i) => from + ((i + 0.5) * (to - from)) / 15);
    const places = steps(Math.max(left, 0), Math.min(right, width))
      .flatMap((x) => steps(Math.max(top, 0), Math.min(bottom, height)).map((y) => L.point(x, y)))
      .filter((point) => inSight(point.x, point.y) && encloses(paths, point))
      .map((point) => [point.x, point.y, 0, distanceTo(paths, point)]);
    this.write(text, 15, () => places.sort((a, b) => b[3] - a[3]));
  }

  // On a straight stretch of a line, or `lift` pixels above it. Nearest its middle is best.
  along(text, size, lift, path, inSight) {
    const points = evenPoints(path, LINE_STEP, inSight);
    if (points.length * LINE_STEP < SHORTEST_LABELLED_LINE) return;
    const places = points.slice(2, -2).flatMap(([x, y], i) => {
      const [dx, dy] = [0, 1].map((axis) => points[i + 4][axis] - points[i][axis]);
      const straight = Math.abs(Math.hypot(dx, dy) / (4 * LINE_STEP) - 1) < BEND_ALLOWED;
      const angle = Math.atan(dy / dx);
      const offCentre = Math.abs(i + 2 - points.length / 2);
      return straight ? [[x + lift * Math.sin(angle), y - lift * Math.cos(angle), angle, offCentre]] : [];
    });
    this.write(text, size, () => places.sort((a, b) => a[3] - b[3]));
  }
}

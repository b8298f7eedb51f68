// Joins the panel to the map.

// How near, in pixels, a cursor and a finger must come to a feature.
const CURSOR_REACH = 7;
const FINGER_REACH = 16;

class Viewer {
  constructor(map, data) {
    Object.assign(this, { map, data, changes: 0 });
    this.rasters = Object.fromEntries(
      Object.entries(data.rasters).map(([name, raster]) => [name, new Raster(raster, data.meshes[raster.mesh])]),
    );
    this.sets = data.overlays.map((overlay) => new FeatureSet(overlay));
    this.relief = new RasterPane(map, "relief", 250);
    this.surface = new RasterPane(map, "surface", 300);
    this.overlays = new OverlayCanvas(map, data.look);
    this.stations = new Stations(map, data.stations, this.sets.find((set) => set.table === "stations"));
    this.reach = matchMedia("(pointer: coarse)").matches ? FINGER_REACH : CURSOR_REACH;

    byId("panel").addEventListener("change", ({ target }) => {
      if (target.id === "surface") for (const box of all('.switch [value="microzones"]')) box.checked = false;
      this.update();
    });
    byId("opacity")?.addEventListener("input", () => this.fade());
    map.on("mousemove", ({ latlng }) => this.read(latlng));
    map.on("mouseout movestart", () => showReadings([]));
    map.on("click", ({ latlng }) => this.click(latlng));
    this.update();
  }

  // Brings the map into line with the panel. The page is `aria-busy` until it is.
  async update() {
    const change = ++this.changes;
    document.body.setAttribute("aria-busy", "true");
    const name = byId("surface")?.value ?? "";
    const legend = all(".legend").find((candidate) => candidate.dataset.surface === name);
    const bound = legend?.querySelector(":checked")?.value ?? "";
    const tables = all(".switch :checked").map((box) => box.value);
    const sets = this.sets.filter((set) => tables.includes(set.table) && this.suits(set, name, bound));
    const relief = byId("hillshade")?.checked ? this.rasters.hillshade : undefined;
    const family = ["", "_p05", "_p95", "_probability"].map((ending) => this.rasters[name + ending]);
    await Promise.all([...sets, ...family, relief].map((part) => part?.load()));
    if (change !== this.changes) return;

    this.name = name;
    this.relief.show(relief);
    // The colours of the microzones and of a surface would mix to ones that are in no legend.
    const covered = tables.includes("microzones");
    this.surface.show(covered ? undefined : this.rasters[bound ? `${name}_${bound}` : name]);
    this.overlays.show(sets);
    this.fade();
    this.arrangePanel(covered ? undefined : legend, bound);
    showReadings([]);
    document.body.removeAttribute("aria-busy");
  }

  // Contours and zones belong to one surface's estimate.
  suits(set, name, bound) {
    return !set.surface || (set.surface === name && !bound);
  }

  arrangePanel(legend, bound) {
    for (const other of all(".legend")) other.hidden = other !== legend;
    for (const row of all(".switch[data-table]")) {
      row.classList.toggle("off", !row.querySelector("input").checked);
      row.hidden = !this.sets.some((set) => set.table === row.dataset.table && this.suits(set, this.name, ""));
    }
    if (!legend) return;
    for (const key of all("[data-bound]", legend)) key.hidden = !["any", bound].includes(key.dataset.bound);
    const { stride } = this.rasters[this.name];
    Object.assign(legend.querySelector(".thinned"), {
      hidden: stride === 1,
      textContent: `This page holds one cell in every ${stride} × ${stride}; the GeoTIFF holds them all.`,
    });
  }

  fade() {
    this.surface.style.opacity = byId("opacity")?.value;
  }

  read(latlng) {
    const found = this.overlays.featureAt(latlng, this.reach);
    const surface = this.data.surfaces[this.name];
    showReadings([found && featureReading(found), surface && surfaceReading(this.name, surface, this.rasters, latlng)]);
    const station = found?.set.table === "stations" ? found.item : null;
    this.map.getContainer().classList.toggle("pointing", Boolean(station));
    return station;
  }

  click(latlng) {
    const station = this.read(latlng);
    if (!station) return;
    showReadings([]);
    this.stations.open(station.row);
  }
}

function start(map) {
  if (!window.DecompressionStream) {
    byId("unsupported").hidden = false;
    return null;
  }
  const data = JSON.parse(byId("survey").textContent);
  // Inside the map, the boxes that float over it keep to its corners on any screen.
  map.getContainer().append(byId("readout"));
  map.attributionControl.setPrefix('<a href="https://leafletjs.com">Leaflet</a>');
  L.control.scale({ imperial: false, maxWidth: 140 }).addTo(map);
  if (data.onEarth) offerBaseMaps(map, byId("base"));
  byId("more").addEventListener("click", ({ target }) => {
    const open = byId("panel").classList.toggle("open");
    target.setAttribute("aria-expanded", open);
    target.textContent = open ? "Close" : "Layers";
  });
  // A microzone's curve is laid out only once it is asked for.
  for (const curve of all("details template")) {
    curve.parentNode.addEventListener("toggle", () => curve.replaceWith(curve.content), { once: true });
  }
  // The first legend sets the height of a phone's panel, and so the room for the map.
  document.querySelector(".legend")?.removeAttribute("hidden");
  map.invalidateSize().fitBounds(boxBounds(data.view), { animate: false });
  new ResizeObserver(() => map.invalidateSize()).observe(map.getContainer());
  return new Viewer(map, data);
}

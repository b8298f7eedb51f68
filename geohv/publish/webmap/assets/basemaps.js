// Online base maps. Nothing is requested until the reader picks one.

const OSM_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors';
const BASE_MAPS = {
  OpenStreetMap: {
    url: "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
    attribution: OSM_CREDIT,
    maxNativeZoom: 19,
  },
  OpenTopoMap: {
    url: "https://{s}.tile.opentopomap.org/{z}/{x}/{y}.png",
    attribution: `${OSM_CREDIT}, SRTM; style © <a href="https://opentopomap.org">OpenTopoMap</a> (CC BY-SA)`,
    maxNativeZoom: 17,
  },
  "Esri World Imagery": {
    url: "https://server.arcgisonline.com/ArcGIS/rest/services/World_Imagery/MapServer/tile/{z}/{y}/{x}",
    attribution: "Imagery © Esri and its suppliers",
    maxNativeZoom: 18,
  },
};

function offerBaseMaps(map, select) {
  let layer;
  select.append(...Object.keys(BASE_MAPS).map((name) => new Option(`${name} (online)`, name)));
  select.addEventListener("change", () => {
    layer?.remove();
    byId("base-failed").hidden = true;
    document.body.classList.toggle("online", Boolean(select.value));
    if (!select.value) return;
    const { url, ...options } = BASE_MAPS[select.value];
    layer = L.tileLayer(url, { ...options, maxZoom: map.getMaxZoom() }).addTo(map);
    layer.on("tileerror", () => (byId("base-failed").hidden = false));
  });
}

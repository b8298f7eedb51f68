// Online base maps. Nothing is requested until the reader picks one.

const OSM_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors';
const BASE_MAPS = {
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
  OpenStreetMap: {
    url: "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
    attribution: OSM_CREDIT,
    maxNativeZoom: 19,
    // Its terms ask for a Referer, which a page on disk has not. The refusal comes as a picture.
    needsServer: true,
  },
};

function offerBaseMaps(map, select) {
  let layer;
  for (const [name, { needsServer }] of Object.entries(BASE_MAPS)) {
    const disabled = Boolean(needsServer) && !location.protocol.startsWith("http");
    const option = new Option(`${name} (${disabled ? "only on a web site" : "online"})`, name);
    select.append(Object.assign(option, { disabled }));
  }
  select.addEventListener("change", () => {
    layer?.off("tileerror").remove();
    byId("base-failed").hidden = true;
    document.body.classList.toggle("online", Boolean(select.value));
    if (!select.value) return;
    const { url, needsServer, ...options } = BASE_MAPS[select.value];
    layer = L.tileLayer(url, { ...options, maxZoom: map.getMaxZoom() }).addTo(map);
    layer.on("tileerror", () => (byId("base-failed").hidden = false));
  });
}

// Station pop-ups, built when they are opened, and the search for a station by name.

const POPUP_WIDTH = 290;
// How much closer than the first view a found station is shown.
const SEARCH_ZOOM_STEPS = 1.5;

function stationCard({ id, tags, message, values, curves }, placed) {
  const badges = tags.map((tag) => element("span", `tag ${tag}`, tag));
  const card = element("div", "station", element("h3", "", id, ...badges));
  if (!placed) card.append(element("p", "", "This station has no position."));
  if (message) card.append(element("p", "", message));
  const plots = curves.map(([name, svg]) => {
    const plot = element("div", "", ...(curves.length > 1 ? [element("h4", "", name)] : []));
    plot.insertAdjacentHTML("beforeend", svg); // made of numbers alone
    return plot;
  });
  card.append(...plots.slice(0, 1), valueTable(values), ...plots.slice(1));
  return card;
}

class Stations {
  constructor(map, packed, markers) {
    Object.assign(this, { map, packed, markers, foundZoom: map.getZoom() + SEARCH_ZOOM_STEPS });
    this.names = all("#ids option").map((option) => option.value);
    byId("find").addEventListener("submit", (event) => {
      event.preventDefault();
      this.find(byId("search").value);
    });
    byId("search").addEventListener("input", (event) => {
      byId("not-found").hidden = true;
      // Choosing from the list is an input that is not typing.
      const chosen = !event.inputType || event.inputType === "insertReplacementText";
      if (chosen) this.find(event.target.value);
    });
  }

  async position(row) {
    const item = (await this.markers?.load())?.items.find((marker) => marker.row === row);
    return item && this.markers.toLatLng(...item.paths[0]);
  }

  async open(row) {
    this.sheets ??= await unpackJson(this.packed);
    const position = await this.position(row);
    const size = this.map.getSize();
    const width = Math.min(POPUP_WIDTH, size.x - 70);
    const options = { minWidth: width, maxWidth: width, maxHeight: size.y - 130, offset: [0, 2] };
    L.popup({ ...options, autoPanPaddingTopLeft: [10, 56] })
      .setLatLng(position ?? this.map.getCenter())
      .setContent(stationCard(this.sheets[row], Boolean(position)))
      .openOn(this.map);
  }

  async find(text) {
    const wanted = text.trim().toLowerCase();
    if (!wanted) return;
    const tests = [
      (name) => name === text,
      (name) => name.toLowerCase() === wanted,
      (name) => name.toLowerCase().includes(wanted),
    ];
    const row = tests.map((test) => this.names.findIndex(test)).find((found) => found >= 0);
    byId("not-found").hidden = row !== undefined;
    if (row === undefined) return;
    const position = await this.position(row);
    const zoom = Math.max(this.map.getZoom(), this.foundZoom);
    if (position) this.map.setView(position, zoom, { animate: false });
    await this.open(row);
  }
}

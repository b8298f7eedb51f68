// The box that tells what lies under the cursor, or under a tap.

function surfaceReading(name, { label, unit }, rasters, latlng) {
  const endings = ["", "_p05", "_p95", "_probability", "_runner_up"];
  const [value, low, high, probability, runnerUp] = endings.map((ending) =>
    rasters[name + ending]?.textAt(latlng),
  );
  if (!value) return null;
  const reading = element("div", "", element("p", "", label), element("p", "value", `${value} ${unit}`.trim()));
  if (low && high) reading.append(element("p", "interval", `90 % interval: ${low} to ${high} ${unit}`.trim()));
  if (probability) reading.append(element("p", "interval", `Probability: ${Math.round(100 * probability)} %`));
  if (runnerUp) reading.append(element("p", "interval", `Next likeliest: ${runnerUp}`));
  return reading;
}

function featureReading({ set, item }) {
  if (set.table === "stations") return element("div", "", element("h3", "", `Station ${item.label}`));
  if (set.table === "microzones") {
    return element("div", "", element("h3", "", `Microzone ${item.label}`), element("p", "", item.texts[0]));
  }
  const pairs = set.details.map((label, i) => [label, item.texts[i]]);
  return element("div", "", element("h3", "", set.title), valueTable(pairs));
}

function showReadings(readings) {
  const box = byId("readout");
  box.replaceChildren(...readings.filter(Boolean));
  box.hidden = !box.childElementCount;
}

// The cohort's page. Its rows wait in a template, since thousands would be slow to lay out.

const ROWS_AT_ONCE = 100;
const TABLE = byId("recordings");
const ROWS = [...byId("rows").content.children].map((row, index) => ({
  row, index, text: row.textContent.toLowerCase(), link: row.querySelector("a"), levels: DATA.levels(index),
}));
let order = { column: null, sign: 1 }, matching = ROWS, shown = ROWS_AT_ONCE;

function drawTable() {
  TABLE.tBodies[0].replaceChildren(...matching.slice(0, shown).map((one) => one.row));
  byId("count").value = `${Math.min(shown, matching.length)} of ${matching.length} shown`;
  byId("more").hidden = shown >= matching.length;
}

function filter() {
  const words = byId("search").value.toLowerCase().split(/\s+/), mark = byId("quality").value;
  const least = byId("least").valueAsNumber || 0;
  matching = ROWS.filter(
    ({ row, text }) =>
      (!mark || row.classList.contains(mark)) && !(row.dataset.clean < least) && words.every((word) => text.includes(word)),
  );
  sort();
}

function sort() {
  const collator = new Intl.Collator("en", { numeric: true });
  if (order.column !== null) {
    for (const one of matching) {
      const cell = one.row.cells[order.column];
      one.key = (cell.dataset.value ?? cell.textContent).trim();
      one.number = cell.dataset.value === undefined ? Number(one.key.replace(",", ".") || -Infinity) : Number(one.key) || 0;
    }
    const byNumber = matching.every((one) => !Number.isNaN(one.number));
    matching = matching.toSorted((a, b) => order.sign * (byNumber ? a.number - b.number || 0 : collator.compare(a.key, b.key)));
  }
  shown = ROWS_AT_ONCE;
  drawTable();
}

function groupName({ label, groups }, at) {
  return groups[at] || (label ? `no ${label}` : "all");
}

function drawSpectra() {
  const grouping = DATA.groupings[byId("grouping").value], rows = matching;
  const colour = (one) => DATA.palette[grouping.members[one.index]], outlying = new Set(DATA.outlying);
  const faint = clamp(6 / rows.length ** 0.75, 0.03, 0.6);
  const medians = grouping.groups.map((_, at) => {
    const own = rows.filter((one) => grouping.members[one.index] === at);
    const y = DATA.freqs.map((_, bin) => {
      const sorted = Float64Array.from(own.map((one) => one.levels[bin]).filter(Number.isFinite)).sort();
      return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
    });
    return { name: `${groupName(grouping, at)} (${own.length})`, y, colour: DATA.palette[at], width: 2.5 };
  });
  const each = rows.map((one) => ({
    y: one.levels, colour: colour(one), ...(outlying.has(one.index) ? { dash: [4, 3], width: 1 } : { width: 0.5, opacity: faint }),
  }));
  const more = (bin, level) => {
    const one = rows[nearest(rows.map((own) => own.levels[bin] || -1e3), level)];
    return one && { text: `nearest is ${one.link.textContent}`, choose: () => location.assign(one.link.getAttribute("href")) };
  };
  const y = { label: DENSITY, mostSpan: 80, range: extent(rows.flatMap((one) => extent(one.levels))) };
  Chart.show(byId("spectra"), lines({ xs: DATA.freqs, series: [...each, ...medians], x: { label: FREQUENCY }, y, more, height: 340 }));
}

function drawMaps() {
  const grouping = DATA.groupings[byId("grouping").value], band = byId("band").value;
  const scale = { range: extent(grouping.maps(band).filter((_, at) => DATA.channels[at % DATA.channels.length].place)) };
  const panels = grouping.groups.map((_, at) => ({ title: groupName(grouping, at), values: grouping.maps(band, at), scale }));
  Chart.show(byId("maps"), scalpMaps({ channels: DATA.channels, panels, title: `${DATA.bands[band]}, in dB re 1 µV²` }));
}

function drawMeasures() {
  if (!DATA.measures) return;
  const grouping = DATA.groupings[byId("grouping").value], measure = DATA.measures.list[byId("measure").value];
  const place = byId("place").value, values = DATA.measures.values(measure.columns[place]);
  const groups = grouping.groups.map((_, at) => matching.filter((row) => grouping.members[row.index] === at));
  const known = groups.map((rows) => rows.filter((row) => Number.isFinite(values[row.index])));
  if (!known.flat().length) return Chart.show(byId("measures"), notice("None of these recordings has a value."));
  const key = groups.map((rows, at) => ({ name: `${groupName(grouping, at)} (${known[at].length} of ${rows.length})`, colour: DATA.palette[at] }));
  const [low, high] = extent(known.flat().map((row) => values[row.index])), margin = 0.06 * (high - low) || 1;
  Chart.show(byId("measures"), (chart) => {
    const box = chart.frame({
      title: `${measure.title}, ${measure.places[place]}`, key, height: 50 + 60 * groups.length,
      x: { label: measure.unit, range: [low - margin, high + margin] }, y: { names: groups.map((_, at) => groupName(grouping, at)) },
    });
    // The golden ratio spreads the dots evenly, and the same way each time.
    const dots = known.flatMap((rows, at) => rows.map((row, rank) => ({ row, at, x: box.x(values[row.index]), y: box.y(at + 0.6 * (((rank * 0.618 + 0.5) % 1) - 0.5)) })));
    for (const { x, y, at } of dots) chart.fill(x - 2.5, y - 2.5, 5, 5, DATA.palette[at], dots.length > 300 ? 0.35 : 0.8);
    known.forEach((rows, at) => {
      const sorted = Float64Array.from(rows, (row) => values[row.index]).sort();
      const median = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
      if (rows.length) chart.fill(box.x(median) - 1, box.y(at - 0.4), 2, box.y(0.8) - box.y(0), INK);
    });
    return (x, y) => {
      const { row } = dots[nearest(dots.map((dot) => Math.hypot(dot.x - x, dot.y - y)), 0)];
      const text = `${row.link.textContent}: ${number(values[row.index])} ${measure.unit}`;
      return box.holds(x, y) && { text, choose: () => location.assign(row.link.getAttribute("href")) };
    };
  });
}

[...TABLE.rows[0].cells].forEach((heading, column) => {
  heading.querySelector("button").onclick = () => {
    order = { column, sign: order.column === column ? -order.sign : 1 };
    for (const other of TABLE.rows[0].cells) other.ariaSort = null;
    heading.ariaSort = order.sign > 0 ? "ascending" : "descending";
    sort();
  };
});
byId("filters").oninput = () => {
  filter();
  clearTimeout(drawSpectra.waiting);
  drawSpectra.waiting = setTimeout(() => [drawSpectra, drawMeasures].forEach((draw) => draw()), 200);
};
byId("more").onclick = () => {
  shown *= 4;
  drawTable();
};
onbeforeprint = () => {
  shown = Infinity;
  drawTable();
};
offer(byId("grouping"), DATA.groupings.map((one) => one.label || "nothing"));
offer(byId("band"), DATA.bands, Math.max(0, DATA.bands.indexOf("alpha")));
byId("band").onchange = drawMaps;
byId("grouping").onchange = () => [drawSpectra, drawMaps, drawMeasures].forEach((draw) => draw());
if (DATA.measures) {
  const offerPlaces = () => {
    const before = byId("place").selectedOptions[0]?.text, { places } = DATA.measures.list[byId("measure").value];
    offer(byId("place"), places, Math.max(0, places.indexOf(before)));
  };
  const first = DATA.measures.list.findIndex((measure) => measure.name === "alpha_peak_hz");
  offer(byId("measure"), DATA.measures.list.map((measure) => measure.title), Math.max(0, first));
  offerPlaces();
  byId("measure").onchange = () => [offerPlaces, drawMeasures].forEach((step) => step());
  byId("place").onchange = drawMeasures;
}
drawTable();
// The table shows first.
setTimeout(byId("grouping").onchange);

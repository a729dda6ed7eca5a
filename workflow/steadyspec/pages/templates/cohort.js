// The cohort's table and its filters. Its rows wait in a template, since thousands would be slow to lay out.

const ROWS_AT_ONCE = 100;
// In milliseconds. The charts wait this long for the next key, since thousands of lines are slow to draw.
const TYPING_PAUSE = 200;
const TABLE = byId("recordings");
const HEADINGS = [...TABLE.rows[0].cells];
const RECORDINGS = [...byId("rows").content.querySelectorAll("tr:not(.reasons)")].map((row, index) => ({
  row, index, name: row.querySelector("a").textContent, address: row.querySelector("a").getAttribute("href"),
  reasons: row.nextElementSibling, text: `${row.textContent} ${row.nextElementSibling.textContent}`.toLowerCase(),
}));
// Each of these has a list of its own, to choose one of its groups.
const LABELS = DATA.groupings.filter((grouping) => grouping.label);
let matching = RECORDINGS;
let nShown = ROWS_AT_ONCE;

function drawTable() {
  TABLE.tBodies[0].replaceChildren(...matching.slice(0, nShown).flatMap(({ row, reasons }) => (reasons.textContent ? [row, reasons] : [row])));
  byId("count").value = `${Math.min(nShown, matching.length)} of ${matching.length} shown`;
  byId("more").hidden = nShown >= matching.length;
}

function filter() {
  const words = byId("search").value.toLowerCase().split(/\s+/);
  const quality = byId("quality").value;
  const least = byId("least").valueAsNumber || 0;
  const groups = LABELS.map((_, at) => chosen(`only-${at}`) - 1);
  const isInGroups = (index) => groups.every((group, at) => group < 0 || LABELS[at].members[index] === group);
  matching = RECORDINGS.filter(({ row, text, index }) =>
    isInGroups(index) && (!quality || row.classList.contains(quality)) && !(row.dataset.clean < least) && words.every((word) => text.includes(word)),
  );
  sort();
}

// The hidden field "order" has the heading's words, after a minus sign for a falling order.
function sort() {
  const order = byId("order").value;
  const sign = order.startsWith("-") ? -1 : 1;
  const column = HEADINGS.findIndex((heading) => heading.textContent === order.replace(/^-/, ""));
  HEADINGS.forEach((heading, at) => (heading.ariaSort = at !== column ? null : sign > 0 ? "ascending" : "descending"));
  if (column >= 0) {
    for (const recording of matching) {
      const cell = recording.row.cells[column];
      recording.key = (cell.dataset.value ?? cell.textContent).trim();
      recording.number = cell.dataset.value === undefined ? Number(recording.key.replace(",", ".") || -Infinity) : Number(recording.key) || 0;
    }
    const collator = new Intl.Collator("en", { numeric: true });
    const byNumber = matching.every((recording) => !Number.isNaN(recording.number));
    matching = matching.toSorted((a, b) => sign * (byNumber ? a.number - b.number || 0 : collator.compare(a.key, b.key)));
  }
  nShown = ROWS_AT_ONCE;
  drawTable();
}

function drawCharts() {
  for (const draw of [drawSpectra, drawMaps, drawMeasures]) draw(matching);
}

// Keeps the place that was chosen, or takes the wanted one, if this measure has it.
function offerPlaces(wanted) {
  const { places } = DATA.measures.list[chosen("measure")];
  const before = byId("place").selectedOptions[0]?.text;
  offer(byId("place"), places, places.indexOf([wanted, before].find((place) => places.includes(place)) ?? places[0]));
}

for (const heading of HEADINGS) {
  heading.querySelector("button").onclick = () => {
    byId("order").value = byId("order").value === heading.textContent ? `-${heading.textContent}` : heading.textContent;
    writeAddress();
    sort();
  };
}
byId("controls").oninput = ({ target }) => {
  if (target.id === "channel" && DATA.measures) offerPlaces(DATA.spectrumChannels[chosen("channel") - 1] ?? "all");
  filter();
  clearTimeout(drawCharts.waiting);
  if (target.tagName === "SELECT") drawCharts();
  else drawCharts.waiting = setTimeout(drawCharts, TYPING_PAUSE);
};
byId("more").onclick = () => {
  nShown *= 4;
  drawTable();
};
// Before the warnings in the rows are unfolded for printing.
addEventListener("beforeprint", () => {
  nShown = Infinity;
  drawTable();
}, { capture: true });

offer(byId("grouping"), DATA.groupings.map((grouping) => grouping.label || "nothing"));
offer(byId("channel"), ["mean of all", ...DATA.spectrumChannels]);
offer(byId("state"), DATA.states.map((name) => name || "the whole recording"));
offer(byId("band"), DATA.bands, Math.max(0, DATA.bands.indexOf("alpha")));
LABELS.forEach((grouping, at) => offer(byId(`only-${at}`), ["any", ...grouping.groups.map((_, group) => groupName(grouping, group))]));
byId("band").onchange = () => drawMaps(matching);
keepInAddress("grouping", "channel", "state", "band", "search", "quality", "least", "order", ...LABELS.map((_, at) => `only-${at}`));
if (DATA.measures) {
  const first = DATA.measures.list.findIndex((measure) => measure.name === "alpha_peak_hz");
  offer(byId("measure"), DATA.measures.list.map((measure) => measure.title), Math.max(0, first));
  keepInAddress("measure");
  offerPlaces();
  keepInAddress("place");
  // Which place is the usual one depends on the measure, so the address always has it once it is written.
  usualValues.set("place", null);
  byId("measure").onchange = () => {
    offerPlaces();
    drawMeasures(matching);
  };
  byId("place").onchange = () => drawMeasures(matching);
}
filter();
// The table shows first.
setTimeout(drawCharts);

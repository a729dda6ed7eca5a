// Draws the viewer's timeline and traces.

const USER_COLOURS = { bad: "#B2182B", good: "#007A55" };
// In pixels. The timeline and the traces share it, and "eye movement" fits.
const NAMES_WIDTH = 104;

// For each kind of mark, the share of each column of pixels that it covers in any channel.
function lanesFor(viewer, width) {
  if (viewer.lanes?.width === width) return viewer.lanes;
  const cellsInColumn = 8, perSecond = (cellsInColumn * width) / (viewer.last - viewer.first);
  const lane = (name, colour, spans) => {
    const cells = new Uint8Array(cellsInColumn * width);
    for (const { onset, end } of spans) cells.fill(1, Math.max(0, (onset - viewer.first) * perSecond), Math.max(0, Math.ceil((end - viewer.first) * perSecond)));
    const shareAt = (column) => cells.subarray(column * cellsInColumn, (column + 1) * cellsInColumn).reduce((sum, cell) => sum + cell) / cellsInColumn;
    return { name, colour, shares: indices(width).map(shareAt) };
  };
  const lanes = VIEWER.kinds.map((kind) => lane(spelled(kind), KINDS[kind] ?? GREY, viewer.marks.filter((mark) => mark.kind === kind)));
  if (VIEWER.leftOut.length) lanes.push(lane("left out", GREY, VIEWER.leftOut.map(([onset, end]) => ({ onset, end }))));
  for (const decision of ["bad", "good"]) {
    const rows = viewer.corrections.all.filter((row) => row.decision === decision && row.onset_s !== null);
    if (rows.length) lanes.push(lane(`yours: ${decision}`, USER_COLOURS[decision], rows.map((row) => viewer.selectionOf(row))));
  }
  return (viewer.lanes = Object.assign(lanes.length ? lanes : [lane("no marks", GREY, [])], { width }));
}

function paintTimeline(viewer, chart) {
  const left = NAMES_WIDTH, lanes = lanesFor(viewer, Math.max(1, Math.floor(chart.width - left - 12))), hasStates = DATA.timeline.length > 0;
  const names = [...lanes.map((lane) => lane.name), ...(hasStates ? ["state"] : [])];
  const [seconds, unit] = timeUnit(viewer.last);
  const box = chart.frame({ left, above: -18, height: 38 + 13 * names.length, x: { label: `Time (${unit})`, range: [viewer.first / seconds, viewer.last / seconds] }, y: { names } });
  const place = (time) => box.x(time / seconds), height = box.y(1) - box.y(0) - 2;
  lanes.forEach(({ colour, shares }, at) =>
    shares.forEach((share, column) => share && chart.fill(left + column, box.y(at - 0.5) + 1, 1, height, colour, 0.3 + 0.7 * share)),
  );
  for (const [state, onset, end] of DATA.timeline) {
    const width = place(end) - place(onset);
    chart.fill(place(onset), box.y(lanes.length - 0.5) + 1, width, height, stateColour(state), 0.35);
    if (width > 20) chart.text(state, place(onset) + width / 2, box.y(lanes.length), "center", width - 2);
  }
  const [from, to] = [place(viewer.from), Math.max(place(viewer.from) + 2, place(viewer.from + viewer.seconds))];
  chart.stroke([from, to, to, from, from], [box.top, box.top, box.bottom, box.bottom, box.top], { width: 1.5 });
  chart.table = () => [["onset_s", "duration_s", "kind", "channel"], ...viewer.marks.map((mark) => [mark.onset, rounded(mark.end - mark.onset), mark.kind, VIEWER.channels[mark.row].name])];
  return (x) => {
    const time = clamp(box.x.at(x) * seconds, viewer.first, viewer.last);
    const state = DATA.timeline.find(([, onset, end]) => onset <= time && time < end)?.[0];
    return { text: [`${time.toFixed(1)} s`, state].filter(Boolean).join(" · "), choose: () => viewer.centreOn(time) };
  };
}

function paintTraces(viewer, chart, { from, to, rows, traces, signal, excuse, firstSample }) {
  const channels = rows.map((row) => VIEWER.channels[row]);
  const spacing = Number((1.2 * DATA.spacing * 2 ** -chosen("gain")).toPrecision(1));
  const marks = viewer.marks.filter((mark) => mark.onset < to && mark.end > from);
  const corrected = channels.map(({ name }) => viewer.corrections.spansOf(name).filter((span) => span.onset < to && span.end > from));
  const key = [
    ...VIEWER.kinds.map((kind) => ({ name: spelled(kind), colour: KINDS[kind] ?? GREY })),
    ...Object.entries(USER_COLOURS).map(([decision, colour]) => ({ name: `yours: ${decision}`, colour })),
  ];
  const box = chart.frame({
    title: `As ${signal}. ${excuse ?? `The bar at the right is ${spacing} µV high.`}`, key, left: NAMES_WIDTH,
    height: 40 + (rows.length + 1.5) * clamp(440 / (rows.length + 1.5), 13, 70),
    x: { label: "Time (s)", range: [from, to] }, y: { names: [], range: [-1.25, rows.length + 0.25] },
  });
  viewer.box = box;
  const rowHeight = box.y(1) - box.y(0), timeOf = (at) => viewer.first + (firstSample + at) / VIEWER.sfreq;
  const band = (at, onset, end, count = 1) => [box.x(onset), box.y(at - 0.5), Math.max(1, box.x(end) - box.x(onset)), count * rowHeight];
  const outline = ([x, y, width, height], style) => chart.stroke([x, x + width, x + width, x, x], [y, y, y + height, y + height, y], style);
  const levels = (traces ?? []).map(levelOf);
  // A bad channel or a sensor would hide its neighbours, so it is drawn smaller where need be.
  const scales = levels.map(({ swing }, at) => {
    if (!channels[at].has_unit) return swing || 1;
    const mayShrink = channels[at].fault || channels[at].kind !== "eeg";
    return spacing * (mayShrink && swing > 2 * spacing ? 2 ** Math.ceil(Math.log2(swing / spacing)) : 1);
  });
  channels.forEach((channel, at) => {
    const isAsRead = signal === "cleaned" && !channel.cleaned, factor = channel.has_unit && scales[at] > spacing ? ` ÷${scales[at] / spacing}` : "";
    const label = channel.name + (viewer.isBad(rows[at]) ? " (bad)" : "") + factor;
    chart.text(label, box.left - 5, box.y(at), "right", box.left - 6, viewer.isBad(rows[at]) ? BAD : isAsRead ? GREY : INK);
  });
  box.clipped(() => {
    for (const [onset, end] of VIEWER.leftOut) if (onset < to && end > from) chart.fill(...band(-2, onset, end, rows.length + 4), GREY, 0.15);
    const joins = VIEWER.joins.filter((time) => time > from && time < to);
    // More would hide the traces.
    if (joins.length < (box.right - box.left) / 10) for (const time of joins) chart.stroke([box.x(time), box.x(time)], [box.top, box.bottom], { colour: GREY, width: 1, dash: [4, 3] });
    const places = new Map(rows.map((row, at) => [row, at]));
    for (const mark of marks) if (places.has(mark.row)) chart.fill(...band(places.get(mark.row), mark.onset, mark.end), KINDS[mark.kind] ?? GREY, 0.3);
    corrected.forEach((spans, at) => spans.forEach(({ onset, end, decision, isPending }) => {
      chart.fill(...band(at, onset, end), "white", 0.7);
      chart.fill(...band(at, onset, end), USER_COLOURS[decision], 0.15);
      outline(band(at, onset, end), { colour: USER_COLOURS[decision], width: 1, dash: isPending ? [3, 3] : [] });
    }));
    traces?.forEach((samples, at) => {
      const points = thinned(samples, box.right - box.left), colour = viewer.isBad(rows[at]) ? BAD : channels[at].cleaned || signal === "read" ? INK : GREY;
      const ys = points.map((point) => box.y(at - (samples[point] - levels[at].median) / scales[at]));
      chart.stroke(points.map((point) => box.x(timeOf(point))), ys, { colour, width: 0.7 });
    });
    const { row, onset = from, end = to } = viewer.selection ?? {};
    if (row === null) outline(band(0, onset, end, rows.length), { width: 2, colour: "#0064a0" });
    else if (places.has(row)) outline(band(places.get(row), onset, end), { width: 2, colour: "#0064a0" });
  });
  if (traces) chart.fill(box.right + 4, box.bottom - rowHeight, 2, rowHeight, INK);
  chart.table = traces?.length && (() => [
    ["time_s", ...channels.map(({ name, has_unit }) => (has_unit ? `${name} (µV)` : name))],
    ...indices(traces[0].length).map((at) => [timeOf(at), ...traces.map((samples) => Number(samples[at].toPrecision(7)))]),
  ]);
  return (x, y) => {
    const at = clamp(Math.round(box.y.at(y)), 0, rows.length - 1), time = box.x.at(x), channel = channels[at];
    if (!channel || y < box.top || y > box.bottom || x > box.right) return null;
    if (x < box.left) return { text: [channel.name, channel.fault].filter(Boolean).join(": ") };
    const value = traces?.[at][Math.round((time - viewer.first) * VIEWER.sfreq) - firstSample];
    const holds = (span) => span.onset <= time && time < span.end;
    const words = [
      channel.name, `${time.toFixed(2)} s`, Number.isFinite(value) && (channel.has_unit ? `about ${level(value, 0)} µV` : `about ${number(value)} in the file's unit`),
      signal === "cleaned" && !channel.cleaned && "as read, since it is not analysed",
      ...marks.filter((mark) => mark.row === rows[at] && holds(mark)).map((mark) => spelled(mark.kind)),
      ...corrected[at].filter(holds).map((span) => `you marked it ${span.decision}`),
    ];
    return { text: words.filter(Boolean).join(" · ") };
  };
}

// The median of a trace, and the range that holds nine tenths of it. A few hundred samples tell both.
function levelOf(samples) {
  const stride = Math.ceil(samples.length / 500), sorted = samples.filter((value, at) => at % stride === 0 && !Number.isNaN(value)).sort();
  const quantile = (share) => sorted[Math.floor(share * sorted.length)] ?? 0;
  return { median: quantile(0.5), swing: quantile(0.95) - quantile(0.05) };
}

// The samples to draw: the lowest and the highest of each column of pixels, so that no spike is lost.
function thinned(samples, width) {
  const inColumn = Math.floor(samples.length / width), points = [];
  if (inColumn < 3) return indices(samples.length);
  for (let first = 0; first < samples.length; first += inColumn) {
    let lowest = first, highest = first;
    for (let at = first; at < Math.min(samples.length, first + inColumn); at++) {
      if (samples[at] < samples[lowest] || Number.isNaN(samples[lowest])) lowest = at;
      if (samples[at] > samples[highest] || Number.isNaN(samples[highest])) highest = at;
    }
    points.push(Math.min(lowest, highest), Math.max(lowest, highest));
  }
  return points;
}

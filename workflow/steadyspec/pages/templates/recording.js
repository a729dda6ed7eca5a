// A recording's report. Every chart is drawn again from the controls' values.

const NAMES = DATA.channels.map((channel) => channel.name);
const ESTIMATORS = DATA.estimators.map((estimator) => estimator.name);
const FITTED = ESTIMATORS.indexOf(DATA.fitted);
const KINDS = { blink: "#0072B2", eye_movement: "#56B4E9", muscle: "#D55E00", movement: "#CC79A7", pop: "#E69F00" };
const PICTURES = {
  screened: "Screened", median: "Median", mean: "Mean", raw: "Each window whole", difference: "Mean − median",
  quadrants: "The whole head", aside: "What screening set aside",
};

const linear = (decibels) => 10 ** (decibels / 10);
const inState = (state) => (state ? `, ${DATA.states[state]}` : "");

function choose(channel) {
  byId("channel").value = channel;
  writeAddress();
  drawAll();
}

function view() {
  const [first, last] = extent(DATA.freqs);
  const range = [byId("low").valueAsNumber, byId("high").valueAsNumber].map((hertz) => clamp(hertz, first, last));
  const [channel, wanted, state] = ["channel", "estimator", "state"].map(chosen), estimator = estimatorIn(state, wanted);
  const x = { label: FREQUENCY, range: range[0] < range[1] ? range : [first, last] };
  return { channel, wanted, estimator, state, x, name: NAMES[channel], method: methodIn(state, wanted) };
}

function spectrumOf(state, estimator, channel) {
  const y = DATA.power(state, estimator, channel), { name, colour } = DATA.estimators[estimator];
  const [lower, upper] = [-1, 1].map((sign, side) =>
    DATA.reach(side, state, estimator, channel).map((root, at) => y[at] + sign * root ** 2),
  );
  return { name: spelled(name), colour, y, lower, upper };
}

function spectra(options) {
  return lines({ xs: DATA.freqs, y: { label: DENSITY, mostSpan: 75 }, ...options });
}

// Shades the frequencies of a channel that interference may have raised, over the whole recording.
function doubtsOf(channel) {
  return (chart, box) => {
    for (const [kind, low, high] of DATA.doubts[channel]) {
      const left = Math.max(box.x(low), box.left), right = Math.min(box.x(high), box.right);
      if (right <= left) continue;
      chart.shade([left, right], [box.bottom, box.bottom], [box.top, box.top], "#E69F00", 0.18);
      if (right - left > 90) chart.text(`${kind}?`, (left + right) / 2, box.top + 12, "center");
    }
  };
}

function drawGlance() {
  const channel = NAMES.indexOf(DATA.first), clean = DATA.clean().map((share) => 100 * share);
  const channels = [...DATA.channels, ...DATA.dropped];
  const describe = (at) => `: ${number(clean[at] ?? 0)}% clean${channels[at].reason && `; ${channels[at].reason}`}`;
  const x = { label: FREQUENCY, range: [DATA.freqs[0], Math.min(DATA.freqs.at(-1), Math.max(45, 2 * DATA.freqs[0]))] };
  const series = [...new Set([ESTIMATORS.indexOf("mean"), FITTED])].map((estimator) => spectrumOf(0, estimator, channel));
  const scale = clean.some(Number.isFinite) && { range: [0, 100], label: "Clean time (%)" };
  const isCap = DATA.channels.filter((channel) => channel.place).length > 3;
  const onHead = head({ channels, choose: (at) => at < NAMES.length && choose(at), values: clean, scale, describe, title: "Clean time, and bad channels" });
  show("glance", isCap ? onHead : spectra({ series, x, title: DATA.first, height: 250, decorate: doubtsOf(channel) }));
}

function drawSpectrum({ channel, estimator, state, x, name, method }) {
  const describe = (at) => DATA.channels[at].reason && `: ${DATA.channels[at].reason}`;
  show("head", head({ channels: DATA.channels, chosen: channel, choose, describe }));
  const series = ESTIMATORS.map((_, at) => {
    const own = spectrumOf(state, at, channel);
    return at === estimator ? { ...own, width: 2 } : { ...own, lower: null, upper: null, width: 1 };
  }).filter((_, at) => DATA.hasEstimator[state][at]);
  const flaw = DATA.channels[channel].good ? "" : " (a bad channel)";
  show("spectrum", spectra({ series, x, title: name + flaw + inState(state), decorate: state ? null : doubtsOf(channel) }));
  const [power, lower, upper, ...shares] = indices(6).map((at) => DATA.bandPower(at, state, estimator, channel));
  const notes = DATA.bandNote(state, estimator, channel).map((code) => DATA.notes[Math.round(code)] ?? "");
  byId("bands").caption.textContent = `${name}${inState(state)}, ${method}`;
  fillTable(
    byId("bands"),
    DATA.bands.map((band, at) => [
      band.name, `${band.low} to ${band.high}`, between(power[at], lower[at], upper[at]),
      between(...shares.map((share) => 100 * share[at])), notes[at],
    ]),
  );
}

function drawChannels({ channel, estimator, state, x, name, method }) {
  const levels = NAMES.map((_, at) => DATA.power(state, estimator, at));
  const series = levels.map((y, at) => ({ y, title: at === channel ? null : NAMES[at], colour: DATA.channels[at].good ? GREY : BAD, width: 0.7, opacity: 0.6 }));
  series.push({ name, y: levels[channel], colour: INK, width: 2 });
  const more = (at, pointed) => {
    const row = nearest(levels.map((curve) => curve[at] || -1e3), pointed);
    return { text: `nearest is ${NAMES[row]}: ${level(levels[row][at])} ${DENSITY}`, choose: () => choose(row) };
  };
  show("all-spectra", spectra({ series, x, more, title: `All channels${inState(state)}, ${method}` }));
  const [means, medians] = ["mean", "median"].map((own) => NAMES.map((_, at) => DATA.power(state, ESTIMATORS.indexOf(own), at)));
  const rows = means.map((row, at) => row.map((level, bin) => level - medians[at][bin]));
  const scale = { colours: DIVERGING, range: [-10, 10], label: "Mean − median (dB)", decimals: 1 };
  const height = clamp(50 + 12 * NAMES.length, 160, 420);
  show("gaps", image({ rows, xs: DATA.freqs, x, y: { names: NAMES }, scale, choose, height }));
}

function mapOf(title, values) {
  return { title, values, scale: { range: extent(values.filter((_, at) => DATA.channels[at].good && DATA.channels[at].place)) } };
}

function drawMaps({ estimator, state, method }) {
  const levels = NAMES.map((_, at) => DATA.bandPower(0, state, estimator, at).map((power) => 10 * Math.log10(power)));
  const panels = DATA.bands.map(({ name, low, high }, at) => mapOf(`${name}, ${low}–${high} Hz`, levels.map((own) => own[at])));
  show("band-maps", scalpMaps({ channels: DATA.channels, panels, choose, unit: "dB re 1 µV²", title: `dB re 1 µV², ${method}${inState(state)}` }));
  const fitted = DATA.parameterTitles.slice(0, 5).map((title, at) => mapOf(title, NAMES.map((_, row) => DATA.parameters(state, row, at)[0])));
  show("parameter-maps", scalpMaps({ channels: DATA.channels, panels: fitted, choose, title: methodIn(state, FITTED) + inState(state) }));
}

function drawComponents({ channel, state, name }) {
  const value = (key) => DATA.parameters(state, channel, DATA.parameterNames.indexOf(key))[0];
  const y = DATA.power(state, estimatorIn(state, FITTED), channel), range = [value("fit_low_hz") || DATA.fit[0], value("fit_high_hz") || DATA.fit[1]];
  for (const word of document.querySelectorAll(".fitted")) word.textContent = methodIn(state, FITTED);
  const white = value("white_power") / (range[1] - range[0] + DATA.step);
  const baseline = DATA.freqs.map((hertz) => 10 * Math.log10(white + linear(value("intercept_db")) * hertz ** value("slope")));
  const series = [
    { name: "spectrum", y, colour: INK },
    { name: "baseline", y: baseline, colour: "#CC79A7" },
    { name: "above it", lower: baseline, upper: y.map((level, at) => Math.max(level, baseline[at])), colour: "#E69F00", shade: 0.7 },
    ...(white ? [{ name: "white floor", y: y.map(() => 10 * Math.log10(white)), colour: GREY, dash: [4, 3] }] : []),
  ];
  const peaks = state ? [value("peak_frequency_hz")].filter(Boolean) : DATA.peaks[channel];
  const decorate = (chart, box) => peaks.forEach((hertz) => chart.text("▼", box.x(hertz), box.y(y[nearest(DATA.freqs, hertz)]) - 8, "center"));
  const painter = spectra({ series, x: { label: FREQUENCY, range }, decorate, title: name + inState(state), height: 260 });
  show("components", Number.isFinite(value("slope")) ? painter : notice(`${name} has no baseline. Its row in the table of measures says why.`));
  fillTable(byId("parameters"), DATA.parameterTitles.map((title, at) => [title, between(...DATA.parameters(state, channel, at))]));
}

function drawMeasures({ state, name }) {
  if (!DATA.measures) return;
  const { list, places, keys, values, noteNumbers, notes } = DATA.measures, numbers = noteNumbers(state);
  const rows = indices(keys.shape[0]).filter((at) => Number.isFinite(numbers[at])).map((at) => {
    const [measure, place] = keys(at);
    return { measure: list[measure], place: places[place], value: values(state, at), note: notes[numbers[at]] };
  });
  const fill = (id, shown, label) => {
    const cell = (textContent, className) => element("td", { textContent, className });
    byId(id).tBodies[0].replaceChildren(...shown.map((row) => element(
      "tr", {}, cell(label(row), "whole"), cell(between(...row.value), "number"), cell(row.measure.unit, "whole"), cell(row.note, "quiet"),
    )));
    byId(id).hidden = !shown.length;
  };
  byId("channel-measures").rows[0].cells[0].textContent = `Measure at ${name}${inState(state)}`;
  fill("channel-measures", rows.filter((row) => row.place === name), (row) => row.measure.title);
  const measure = list[chosen("shown-measure")], everywhere = rows.filter((row) => row.measure === measure);
  const byChannel = NAMES.map((channel) => everywhere.find((row) => row.place === channel)?.value[0] ?? NaN);
  const hasMap = Boolean(byId("measure-map")) && byChannel.some(Number.isFinite);
  byId("measure-places").rows[0].cells[0].textContent = `${measure.title}${inState(state)}`;
  fill("measure-places", everywhere.filter((row) => !(hasMap && NAMES.includes(row.place))), (row) => row.place);
  if (byId("measure-map")) byId("measure-map").hidden = !hasMap;
  if (hasMap) show("measure-map", scalpMaps({ channels: DATA.channels, panels: [mapOf(measure.title, byChannel)], choose, unit: measure.unit, title: measure.unit + inState(state) }));
}

function drawExcerpt() {
  const { title, channels, times, samples, marks } = DATA.excerpts[chosen("excerpt")];
  const rows = channels.map((_, at) => samples(at).map((value) => (Math.sinh(value) * DATA.spacing) / 4));
  const spacing = Number((1.2 * DATA.spacing * 2 ** -chosen("gain")).toPrecision(1));
  const xs = rows[0].map((_, at) => times[0] + (at / (rows[0].length - 1)) * (times[1] - times[0]));
  const key = [...new Set(marks.map((mark) => mark[1]))].map((kind) => ({ name: spelled(kind), colour: KINDS[kind] }));
  show("traces", (chart) => {
    const box = chart.frame({
      title: `${title}. Rows are ${spacing} µV apart.`, key, height: 40 + Math.max(200, 22 * (channels.length + 3)),
      x: { label: "Time (s)", range: times }, y: { names: channels, range: [-2, channels.length + 1] },
    });
    box.clipped(() => {
      for (const [name, kind, onset, duration] of marks) {
        const top = box.y(channels.indexOf(name) - 0.5);
        chart.fill(box.x(onset), top, box.x(onset + duration) - box.x(onset), box.y(1) - box.y(0), KINDS[kind], 0.25);
      }
      rows.forEach((row, at) => chart.stroke(xs.map(box.x), row.map((value) => box.y(at - value / spacing)), { width: 0.7 }));
    });
    return (x, y) => {
      const [at, row] = [nearest(xs, box.x.at(x)), clamp(Math.round(box.y.at(y)), 0, rows.length - 1)];
      return box.holds(x, y) && { text: `${channels[row]} · ${xs[at].toFixed(2)} s · ${number(rows[row][at])} µV` };
    };
  });
}

function pictureKinds() {
  const kinds = DATA.pictures.map((picture) => picture.kind);
  return Object.keys(PICTURES).filter((kind) => kinds.includes(kind === "difference" ? "median" : kind));
}

// The channel's own image if there is one, and else the whole head's or a featured channel's.
function pictureOf(kind, name) {
  if (kind === "difference") {
    const [mean, median] = ["mean", "median"].map((own) => pictureOf(own, name));
    return { ...mean, rows: mean.rows.map((row, at) => row.map((level, column) => level - median.rows[at][column])) };
  }
  const picture = DATA.pictures.find((other) => other.kind === kind), at = picture.channels.indexOf(name);
  const shown = at < 0 ? picture.channels.length - 1 : at;
  return { ...picture, name: picture.channels[shown] ?? "All channels", rows: picture.freqs.map((_, row) => picture.images(shown, row)) };
}

function drawThroughTime({ name, x }) {
  if (!DATA.pictures.length) return;
  const kind = pictureKinds()[chosen("picture")], { rows, freqs, start, window, name: shown } = pictureOf(kind, name);
  const [seconds, unit] = timeUnit(DATA.times[1]);
  const edges = indices(rows[0].length + 1).map((at) => Math.min(start + at * window, DATA.times[1]) / seconds);
  // The last window takes the time that is left over. Earlier releases, and whole windows, leave that out.
  if (DATA.lastWindowRunsOn && kind !== "raw") edges[edges.length - 1] = DATA.times[1] / seconds;
  const top = Math.min(x.range[1], freqs.at(-1)), range = x.range[0] < top ? [x.range[0], top] : extent(freqs);
  const seen = rows.filter((_, at) => freqs[at] >= range[0] && freqs[at] <= range[1]).flat();
  const scale = {
    difference: { colours: DIVERGING, range: aroundZero(seen, 0.05), label: "dB", decimals: 0 },
    aside: { colours: [[255, 255, 255], [0, 110, 80]], range: [0, 1], label: "Share touched", decimals: 2 },
  }[kind] ?? { range: extent(seen, 0.05), label: DENSITY, decimals: 0 };
  const states = DATA.timeline.filter(([own]) => DATA.states.includes(own));
  const decorate = (chart, box) => {
    const place = (time) => clamp(box.x(time / seconds), box.left, box.right);
    for (const [own, first, last] of states) chart.fill(place(first), box.top - 11, place(last) - place(first), 9, stateColour(own));
    if (DATA.event) chart.stroke([0, 0].fill(place(DATA.event.seconds)), [box.top, box.bottom], { dash: [5, 4], width: 2 });
  };
  show("through-time", image({
    rows, scale, decorate, xs: rows[0].map((_, at) => (edges[at] + edges[at + 1]) / 2), ys: freqs,
    choose: viewer && ((row, column, time) => viewer.goTo(time * seconds)),
    x: { label: `Time (${unit})`, unit, edges, range: DATA.times.map((time) => time / seconds) }, y: { label: FREQUENCY, range }, above: states.length ? 10 : 0,
    key: DATA.states.slice(1).map((own) => ({ name: own, colour: stateColour(own) })),
    title: `${shown}: ${PICTURES[kind].toLowerCase()}, every ${number(window)} s`,
  }));
}

function drawEvent({ name, wanted: estimator, x }) {
  if (!DATA.event) return;
  const row = DATA.featured.includes(name) ? DATA.featured.indexOf(name) : DATA.featured.length - 1;
  const isMean = ESTIMATORS[estimator] === "mean";
  const series = ["before", "after"].map((period, at) => {
    const [y, lower, upper] = indices(3).map((column) => DATA.event.levels(column, row, Number(isMean), at));
    return { name: period, y, lower, upper, colour: SIDES[1 - at] };
  });
  show("event", spectra({ xs: DATA.event.freqs, series, x, title: `${DATA.featured[row]}, ${isMean ? "mean" : "median"}` }));
  const traces = DATA.event.traces.map((trace, at) => ({ name: trace.name, y: trace.samples(), colour: SIDES[1 - at], width: 1 }));
  const xs = traces[0].y.map((_, at) => (at / (traces[0].y.length - 1)) * DATA.event.traces[0].seconds);
  show("rhythm", lines({ xs, series: traces, x: { label: "Time (s)", unit: "s" }, y: { label: "µV" }, height: 200 }));
}

function drawCoherence() {
  if (!DATA.coherence) return;
  const { channels, measures, pairs } = DATA.coherence, measure = measures[chosen("measure")];
  const values = pairs(chosen("measure"), chosen("band")), rows = channels.map(() => channels.map(() => NaN));
  const isSigned = measure === "imaginary";
  let pair = 0;
  channels.forEach((_, first) => {
    for (let second = first + 1; second < channels.length; second++, pair++) {
      [rows[first][second], rows[second][first]] = [values[pair], isSigned ? -values[pair] : values[pair]];
    }
  });
  const label = byId("measure").selectedOptions[0].text, range = measure === "wpli" ? extent([0, 0.1, ...values]) : [0, 1];
  const scale = isSigned ? { colours: DIVERGING, range: aroundZero(values), label } : { range, label };
  const height = clamp(50 + 22 * channels.length, 180, 520), title = DATA.bands[chosen("band")].name;
  const choosePair = (row, column) => {
    [byId("pair-first").value, byId("pair-second").value] = [row, column].map((at) => DATA.pairCurves.channels.indexOf(channels[at]));
    writeAddress();
    drawPair(view());
  };
  show("coherence", image({ rows, x: { names: channels }, y: { names: channels }, scale, height, title, choose: DATA.pairCurves && choosePair }));
}

function drawPair({ x }) {
  if (!DATA.coherence || !DATA.pairCurves) return;
  const { channels, freqs, curves } = DATA.pairCurves, [first, second] = ["pair-first", "pair-second"].map(chosen);
  if (first === second) return show("pair", notice("Choose two different channels."));
  const [low, high] = [Math.min(first, second), Math.max(first, second)], pair = (low * (2 * channels.length - low - 3)) / 2 + high - 1;
  const sign = DATA.coherence.measures[chosen("measure")] === "imaginary" && first > second ? -1 : 1;
  const y = curves[chosen("measure")](pair).map((value) => Math.round(100 * sign * value) / 100), label = byId("measure").selectedOptions[0].text;
  const top = Math.min(x.range[1], freqs.at(-1)), range = x.range[0] < top ? [x.range[0], top] : extent(freqs);
  const series = [{ name: `${channels[first]} with ${channels[second]}`, y, colour: INK }];
  show("pair", lines({ xs: freqs, series, x: { label: FREQUENCY, range }, y: { label, unit: "", range: extent([0, chosen("measure") ? 0.1 : 1, ...y]) }, height: 240 }));
}

function drawBoxplot({ channel, name }) {
  if (!DATA.boxplots) return;
  const { freqs, lines: curves } = DATA.boxplots;
  const [median, lower, upper, lowest, highest, ...outliers] = indices(curves.shape[1]).map((line) => curves(channel, line));
  const strays = outliers.filter((y) => y.some(Number.isFinite));
  const series = [
    ...strays.map((y, at) => ({ name: at ? "" : "outliers", y, x: freqs, colour: BAD, width: 0.7, dash: [4, 3] })),
    { name: "all but the outliers", y: lowest, x: freqs, colour: SIDES[1] },
    { y: highest, colour: SIDES[1] },
    { name: "central 50%", lower, upper, colour: "#CC79A7", shade: 0.5 },
    { name: "median", y: median, colour: INK },
  ];
  const painter = spectra({ xs: freqs, series, x: { label: FREQUENCY }, title: name });
  show("boxplot", median.some(Number.isFinite) ? painter : notice(`${name} has no boxplot. Try ${DATA.featured.join(", ")}.`));
}

function drawAll() {
  const now = view();
  for (const draw of [drawSpectrum, drawStates, drawPair, drawChannels, drawMeasures, drawComponents, drawThroughTime, drawEvent, drawBoxplot]) draw(now);
  if (drawAll.mapped !== (drawAll.mapped = `${now.wanted} ${now.state}`)) drawMaps(now);
}

function stepExcerpt(step) {
  byId("excerpt").value = (chosen("excerpt") + step + DATA.excerpts.length) % DATA.excerpts.length;
  drawExcerpt();
}

offer(byId("channel"), DATA.channels.map((channel) => channel.name + (channel.good ? "" : " (bad)")), NAMES.indexOf(DATA.first));
offer(byId("estimator"), ESTIMATORS.map(spelled), FITTED);
offer(byId("state"), DATA.states.map((name) => name || "the whole recording"));
byId("low").value = Math.floor(DATA.freqs[0]);
byId("high").value = Math.ceil(Math.min(DATA.freqs.at(-1), Math.max(65, 2 * DATA.freqs[0])));
byId("controls").onchange = drawAll;
const viewer = DATA.viewer && new Viewer();
if (!viewer) {
  offer(byId("excerpt"), DATA.excerpts.map((excerpt) => `${excerpt.title}, from ${Math.round(excerpt.times[0])} s`));
  byId("excerpt").onchange = byId("gain").onchange = drawExcerpt;
  byId("previous").onclick = () => stepExcerpt(-1);
  byId("next").onclick = () => stepExcerpt(1);
  drawExcerpt();
}
if (DATA.pictures.length) {
  offer(byId("picture"), pictureKinds().map((kind) => PICTURES[kind]));
  byId("picture").onchange = () => drawThroughTime(view());
}
if (DATA.measures) {
  const first = DATA.measures.list.findIndex((measure) => measure.name === "alpha_peak_hz");
  offer(byId("shown-measure"), DATA.measures.list.map((measure) => measure.title), Math.max(0, first));
  byId("shown-measure").onchange = () => drawMeasures(view());
}
if (DATA.coherence) {
  const titles = { coherence: "Coherence", imaginary: "Imaginary coherence", wpli: "Debiased wPLI" };
  offer(byId("measure"), DATA.coherence.measures.map((name) => titles[name]));
  offer(byId("band"), DATA.bands.map((band) => band.name), Math.max(0, DATA.bands.findIndex((band) => band.low <= 10 && band.high > 10)));
  byId("measure").onchange = byId("band").onchange = () => [drawCoherence, drawPair].forEach((draw) => draw(view()));
}
if (DATA.coherence && DATA.pairCurves) {
  ["pair-first", "pair-second"].forEach((id, at) => {
    offer(byId(id), DATA.pairCurves.channels, at);
    byId(id).onchange = () => drawPair(view());
  });
}
keepInAddress("channel", "estimator", "state", "low", "high", "picture", "shown-measure", "measure", "band", "pair-first", "pair-second");
drawGlance();
drawHypnogram();
const drawTheRest = () => [drawAll, drawCoherence].forEach((draw) => draw());
// The charts below the traces are slow to draw, so they wait, unless the address points to one of them.
if (viewer && !location.hash) {
  [drawSpectrum, drawStates].forEach((draw) => draw(view()));
  viewer.ready.finally(() => setTimeout(drawTheRest, 50));
} else {
  drawTheRest();
}

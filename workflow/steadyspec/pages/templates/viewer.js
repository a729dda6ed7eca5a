// The viewer of the whole recording: its traces and marks, and the user's corrections to them.
// Times are seconds from the file's first sample, as in artifacts.tsv and corrections.tsv.

const USER_COLOURS = { bad: "#B2182B", good: "#007A55" };
const USUAL_SECONDS = 10, SHORTEST_SECONDS = 0.2;
// Of all channels together. A wider view shows the marks alone, which needs no samples.
const MOST_SAMPLES_DRAWN = 8e6;
const ROWS_IN_A_GROUP = 20;
// A shorter drag, in pixels, is a click.
const LEAST_DRAG = 4;
// Marks that begin within this many seconds of each other are one event, as a blink's are.
const SAME_EVENT_SECONDS = 0.3;

class Viewer {
  constructor() {
    this.first = VIEWER.start;
    this.last = Math.min(VIEWER.fileSeconds, VIEWER.start + VIEWER.samples / VIEWER.sfreq);
    this.marks = [];
    this.selection = null;
    this.corrections = new Corrections(VIEWER, () => this.showCorrections());
    const names = VIEWER.channels.map((channel) => channel.name), groups = Math.ceil(names.length / ROWS_IN_A_GROUP);
    const groupNames = indices(groups).map((at) => names.slice(at * ROWS_IN_A_GROUP, (at + 1) * ROWS_IN_A_GROUP));
    offer(byId("rows"), ["all", ...groupNames.map((group) => `${group[0]} to ${group.at(-1)}`)]);
    offer(byId("stepping"), ["mark", ...VIEWER.kinds.map(spelled), "correction"]);
    offer(byId("mark-channel"), ["all channels", ...names]);
    byId("from").value = this.first;
    byId("seconds").value = USUAL_SECONDS;
    keepInAddress("signal", "from", "seconds", "gain", "rows");
    this.setWindow(byId("from").valueAsNumber, byId("seconds").valueAsNumber);
    this.ready = unpackMarks().then((marks) => {
      this.marks = marks;
      this.lanes = null;
      return this.showCorrections();
    });
    show("timeline", (chart) => this.paintTimeline(chart));
    show("traces", notice("Loading the traces."));
    this.listen();
  }

  // Moving about

  setWindow(from, seconds) {
    this.seconds = Math.min(Math.max(seconds || USUAL_SECONDS, SHORTEST_SECONDS), this.last - this.first);
    this.from = clamp(from || 0, this.first, this.last - this.seconds);
    byId("from").value = rounded(this.from);
    byId("seconds").value = rounded(this.seconds);
  }

  move(from, seconds = this.seconds) {
    this.setWindow(from, seconds);
    writeAddress();
    return this.draw();
  }

  centreOn(time, seconds = this.seconds) {
    return this.move(time - seconds / 2, seconds);
  }

  zoom(factor, around = this.from + this.seconds / 2) {
    const seconds = clamp(this.seconds * factor, SHORTEST_SECONDS, this.last - this.first);
    this.move(around - ((around - this.from) * seconds) / this.seconds, seconds);
  }

  // From elsewhere in the page. A view that is too wide for traces is narrowed.
  goTo(time) {
    this.centreOn(time, this.canDraw() ? this.seconds : USUAL_SECONDS);
    byId("viewer").scrollIntoView();
    byId("traces").chart.canvas.focus({ preventScroll: true });
  }

  // To the longest mark in these channels, or else just to the channels.
  goToChannels(names) {
    const rows = names.map((name) => VIEWER.channels.findIndex((channel) => channel.name === name)).filter((row) => row >= 0);
    const marks = this.marks.filter((mark) => !names.length || rows.includes(mark.row));
    const longest = marks.reduce((best, mark) => (mark.end - mark.onset > best.end - best.onset ? mark : best), marks[0]);
    byId("rows").value = 0;
    this.select(longest ?? (rows.length ? { row: rows[0], isWhole: true } : null));
    this.goTo(longest ? this.middleOf(longest) : this.from + this.seconds / 2);
  }

  middleOf({ onset, end }) {
    return Math.min((onset + end) / 2, onset + 0.4 * this.seconds);
  }

  // Each event once, from the earliest onset of its marks to their latest end.
  events() {
    const kind = VIEWER.kinds[chosen("stepping") - 1], events = [];
    const spans = this.corrections.all.filter((row) => row.onset_s !== null).map((row) => this.selectionOf(row));
    const wanted = chosen("stepping") === 0 ? [...this.marks, ...spans] : kind ? this.marks.filter((mark) => mark.kind === kind) : spans;
    for (const { onset, end, row } of wanted.sort((a, b) => a.onset - b.onset)) {
      const event = events.at(-1);
      if (!event || onset - event.onset > SAME_EVENT_SECONDS) events.push({ onset, end, row });
      else Object.assign(event, { end: Math.max(end, event.end), row: row === event.row ? row : null });
    }
    return events;
  }

  step(direction) {
    const events = this.events(), onset = this.selection?.onset;
    const isInView = onset >= this.from - 1e-3 && onset <= this.from + this.seconds;
    const after = isInView ? onset + 1e-3 : this.from - 1e-3, before = isInView ? onset - 1e-3 : this.from + this.seconds;
    const at = direction > 0 ? events.findIndex((event) => event.onset > after) : events.findLastIndex((event) => event.onset < before);
    if (at < 0) return this.say(`There is no ${direction > 0 ? "later" : "earlier"} one.`);
    this.select(events[at]);
    this.say(`${at + 1} of ${events.length}, at ${rounded(events[at].onset)} s.`);
    this.centreOn(this.middleOf(events[at]));
  }

  // Drawing

  shownRows() {
    const group = chosen("rows") - 1, isRead = byId("signal").value === "read";
    return indices(VIEWER.channels.length).filter((row) => {
      const { read, cleaned, kind, fault } = VIEWER.channels[row];
      const exists = isRead ? read : cleaned || kind !== "eeg" || fault;
      return exists && (group < 0 || Math.floor(row / ROWS_IN_A_GROUP) === group);
    });
  }

  canDraw() {
    return this.seconds * VIEWER.sfreq * VIEWER.channels.length <= MOST_SAMPLES_DRAWN;
  }

  async draw() {
    const view = { from: this.from, to: this.from + this.seconds, rows: this.shownRows(), signal: byId("signal").value };
    view.firstSample = Math.max(0, Math.floor((view.from - this.first) * VIEWER.sfreq));
    const lastSample = Math.min(VIEWER.samples, Math.ceil((view.to - this.first) * VIEWER.sfreq) + 1);
    this.wanted = view;
    byId("viewer").ariaBusy = true;
    show("timeline", (chart) => this.paintTimeline(chart));
    try {
      if (this.canDraw()) view.traces = await samplesBetween(view.firstSample, lastSample, view.rows, view.signal);
      else view.excuse = "Zoom in to see the traces.";
    } catch {
      view.excuse = `The traces are missing: copy the folder "${VIEWER.folder}" with this page.`;
    }
    if (this.wanted !== view) return; // The user has moved on meanwhile.
    this.view = view;
    this.repaint();
    byId("viewer").ariaBusy = false;
  }

  repaint() {
    if (this.view) show("traces", (chart) => this.paintTraces(chart, this.view));
  }

  isBad(row) {
    const verdict = this.corrections.verdictOf(VIEWER.channels[row].name);
    return verdict ? verdict === "bad" : Boolean(VIEWER.channels[row].fault);
  }

  // For each kind of mark, the share of each column of pixels that it covers in any channel.
  lanesFor(width) {
    if (this.lanes?.width === width) return this.lanes;
    const cellsInColumn = 8, perSecond = (cellsInColumn * width) / (this.last - this.first);
    const lane = (name, colour, spans) => {
      const cells = new Uint8Array(cellsInColumn * width);
      for (const { onset, end } of spans) cells.fill(1, Math.max(0, (onset - this.first) * perSecond), Math.max(0, Math.ceil((end - this.first) * perSecond)));
      const shareAt = (column) => cells.subarray(column * cellsInColumn, (column + 1) * cellsInColumn).reduce((sum, cell) => sum + cell) / cellsInColumn;
      return { name, colour, shares: indices(width).map(shareAt) };
    };
    const lanes = VIEWER.kinds.map((kind) => lane(spelled(kind), KINDS[kind] ?? GREY, this.marks.filter((mark) => mark.kind === kind)));
    if (VIEWER.leftOut.length) lanes.push(lane("left out", GREY, VIEWER.leftOut.map(([onset, end]) => ({ onset, end }))));
    for (const decision of ["bad", "good"]) {
      const rows = this.corrections.all.filter((row) => row.decision === decision && row.onset_s !== null);
      if (rows.length) lanes.push(lane(`yours: ${decision}`, USER_COLOURS[decision], rows.map((row) => this.selectionOf(row))));
    }
    return (this.lanes = Object.assign(lanes.length ? lanes : [lane("no marks", GREY, [])], { width }));
  }

  paintTimeline(chart) {
    const left = 92, lanes = this.lanesFor(Math.max(1, Math.floor(chart.width - left - 12))), hasStates = DATA.timeline.length > 0;
    const names = [...lanes.map((lane) => lane.name), ...(hasStates ? ["state"] : [])];
    const [seconds, unit] = timeUnit(this.last);
    const box = chart.frame({ left, above: -18, height: 38 + 13 * names.length, x: { label: `Time (${unit})`, range: [this.first / seconds, this.last / seconds] }, y: { names } });
    const place = (time) => box.x(time / seconds), height = box.y(1) - box.y(0) - 2;
    lanes.forEach(({ colour, shares }, at) =>
      shares.forEach((share, column) => share && chart.fill(left + column, box.y(at - 0.5) + 1, 1, height, colour, 0.3 + 0.7 * share)),
    );
    for (const [state, onset, end] of DATA.timeline) chart.fill(place(onset), box.y(lanes.length - 0.5) + 1, place(end) - place(onset), height, stateColour(state));
    const [from, to] = [place(this.from), Math.max(place(this.from) + 2, place(this.from + this.seconds))];
    chart.stroke([from, to, to, from, from], [box.top, box.top, box.bottom, box.bottom, box.top], { width: 1.5 });
    chart.table = () => [["onset_s", "duration_s", "kind", "channel"], ...this.marks.map((mark) => [mark.onset, rounded(mark.end - mark.onset), mark.kind, VIEWER.channels[mark.row].name])];
    return (x) => {
      const time = clamp(box.x.at(x) * seconds, this.first, this.last);
      const state = DATA.timeline.find(([, onset, end]) => onset <= time && time < end)?.[0];
      return { text: [`${time.toFixed(1)} s`, state].filter(Boolean).join(" · "), choose: () => this.centreOn(time) };
    };
  }

  paintTraces(chart, { from, to, rows, traces, signal, excuse, firstSample }) {
    const channels = rows.map((row) => VIEWER.channels[row]);
    const spacing = Number((1.2 * DATA.spacing * 2 ** -chosen("gain")).toPrecision(1));
    const marks = this.marks.filter((mark) => mark.onset < to && mark.end > from);
    const corrected = channels.map(({ name }) => this.corrections.spansOf(name).filter((span) => span.onset < to && span.end > from));
    const key = [
      ...VIEWER.kinds.map((kind) => ({ name: spelled(kind), colour: KINDS[kind] ?? GREY })),
      ...Object.entries(USER_COLOURS).map(([decision, colour]) => ({ name: `yours: ${decision}`, colour })),
    ];
    const box = chart.frame({
      title: `As ${signal}. ${excuse ?? `Rows are ${spacing} µV apart.`}`, key, left: 92,
      height: 40 + (rows.length + 1.5) * clamp(440 / (rows.length + 1.5), 13, 70),
      x: { label: "Time (s)", range: [from, to] }, y: { names: [], range: [-1.25, rows.length + 0.25] },
    });
    this.box = box;
    const rowHeight = box.y(1) - box.y(0), timeOf = (at) => this.first + (firstSample + at) / VIEWER.sfreq;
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
      const label = channel.name + (this.isBad(rows[at]) ? " (bad)" : "") + factor;
      chart.text(label, box.left - 5, box.y(at), "right", box.left - 6, this.isBad(rows[at]) ? BAD : isAsRead ? GREY : INK);
    });
    box.clipped(() => {
      for (const [onset, end] of VIEWER.leftOut) if (onset < to && end > from) chart.fill(...band(-2, onset, end, rows.length + 4), GREY, 0.15);
      const places = new Map(rows.map((row, at) => [row, at]));
      for (const mark of marks) if (places.has(mark.row)) chart.fill(...band(places.get(mark.row), mark.onset, mark.end), KINDS[mark.kind] ?? GREY, 0.3);
      corrected.forEach((spans, at) => spans.forEach(({ onset, end, decision, isPending }) => {
        chart.fill(...band(at, onset, end), "white", 0.7);
        chart.fill(...band(at, onset, end), USER_COLOURS[decision], 0.15);
        outline(band(at, onset, end), { colour: USER_COLOURS[decision], width: 1, dash: isPending ? [3, 3] : [] });
      }));
      traces?.forEach((samples, at) => {
        const points = thinned(samples, box.right - box.left), colour = this.isBad(rows[at]) ? BAD : channels[at].cleaned || signal === "read" ? INK : GREY;
        const ys = points.map((point) => box.y(at - (samples[point] - levels[at].median) / scales[at]));
        chart.stroke(points.map((point) => box.x(timeOf(point))), ys, { colour, width: 0.7 });
      });
      const { row, onset = from, end = to } = this.selection ?? {};
      if (row === null) outline(band(0, onset, end, rows.length), { width: 2, colour: "#0064a0" });
      else if (places.has(row)) outline(band(places.get(row), onset, end), { width: 2, colour: "#0064a0" });
    });
    chart.table = traces?.length && (() => [
      ["time_s", ...channels.map(({ name, has_unit }) => (has_unit ? `${name} (µV)` : name))],
      ...indices(traces[0].length).map((at) => [timeOf(at), ...traces.map((samples) => samples[at])]),
    ]);
    return (x, y) => {
      const at = clamp(Math.round(box.y.at(y)), 0, rows.length - 1), time = box.x.at(x), channel = channels[at];
      if (!channel || y < box.top || y > box.bottom || x > box.right) return null;
      if (x < box.left) return { text: [channel.name, channel.fault].filter(Boolean).join(": ") };
      const value = traces?.[at][Math.round((time - this.first) * VIEWER.sfreq) - firstSample];
      const holds = (span) => span.onset <= time && time < span.end;
      const words = [
        channel.name, `${time.toFixed(2)} s`, Number.isFinite(value) && `${number(value)} ${channel.has_unit ? "µV" : "in the file's unit"}`,
        signal === "cleaned" && !channel.cleaned && "as read, since it is not analysed",
        ...marks.filter((mark) => mark.row === rows[at] && holds(mark)).map((mark) => spelled(mark.kind)),
        ...corrected[at].filter(holds).map((span) => `you marked it ${span.decision}`),
      ];
      return { text: words.filter(Boolean).join(" · ") };
    };
  }

  // Correcting

  selectionOf({ channel, onset_s, duration_s }) {
    const row = channel ? VIEWER.channels.findIndex(({ name }) => name === channel) : null;
    return onset_s === null ? { row, isWhole: true } : { row, onset: onset_s, end: onset_s + duration_s };
  }

  // A selection has a row, which is null for all channels, and either its times or isWhole.
  select(selection) {
    const { row = null, onset, end, isWhole = false } = selection ?? {};
    byId("mark-channel").value = row === null ? 0 : row + 1;
    byId("mark-from").value = onset === undefined ? "" : rounded(onset);
    byId("mark-to").value = end === undefined ? "" : rounded(Math.min(end, VIEWER.fileSeconds));
    byId("mark-whole").checked = isWhole;
    this.readSelection();
  }

  readSelection() {
    const row = chosen("mark-channel") ? chosen("mark-channel") - 1 : null, isWhole = byId("mark-whole").checked;
    const [onset, end] = [byId("mark-from").valueAsNumber, byId("mark-to").valueAsNumber];
    byId("mark-from").disabled = byId("mark-to").disabled = isWhole;
    this.selection = isWhole ? { row, isWhole } : rounded(end - onset) > 0 ? { row, onset, end } : null;
    this.repaint();
  }

  mark(decision) {
    if (!this.selection) return this.say("Select a span first: drag over the traces, or type its start and a later end.");
    const { row, onset, end, isWhole } = this.selection;
    if (onset < 0 || end > VIEWER.fileSeconds + 1e-3) return this.say(`The recording lasts from 0 to ${rounded(VIEWER.fileSeconds)} s.`);
    this.corrections.add({
      channel: row === null ? "" : VIEWER.channels[row].name, decision, note: byId("mark-note").value.trim(),
      onset_s: isWhole ? null : rounded(onset), duration_s: isWhole ? null : rounded(end - onset),
    });
    byId("mark-note").value = "";
  }

  say(words) {
    const count = this.corrections.pending.length;
    const pending = count && `${count} ${count > 1 ? "corrections are" : "correction is"} not in these results yet. Save the file, add it to the ` +
      "study's with “steadyspec merge FILE” in the study's folder, and run the analysis again.";
    const loss = count && !this.corrections.canStore && "This browser does not keep them: save them before you close the page.";
    byId("marking-status").textContent = [words, pending, loss].filter(Boolean).join(" ");
  }

  showCorrections() {
    const { all, pending, history } = this.corrections;
    const button = (words, onclick) => element("button", { type: "button", onclick }, words);
    fillTable(byId("corrections"), all.map((row) => {
      const selection = this.selectionOf(row), actions = element("span", { className: "buttons" });
      actions.append(button("Show", () => {
        this.select(selection);
        this.goTo(selection.isWhole ? this.from + this.seconds / 2 : this.middleOf(selection));
      }));
      if (pending.includes(row)) actions.append(button("Remove", () => this.corrections.remove(row)));
      const times = selection.isWhole ? ["the start", "the end"] : [selection.onset, selection.end].map(rounded);
      return [row.decision, row.channel || "all", ...times, row.note, pending.includes(row) ? "not yet" : "applied", actions];
    }));
    byId("corrections").hidden = byId("save-corrections").disabled = !all.length;
    byId("undo").disabled = !history.length;
    this.lanes = null;
    this.say("");
    return this.draw();
  }

  // The mouse and the keys

  listen() {
    const changeGain = (step) => {
      byId("gain").value = chosen("gain") + step;
      this.move(this.from);
    };
    const clicks = {
      earlier: () => this.move(this.from - this.seconds), later: () => this.move(this.from + this.seconds),
      "zoom-in": () => this.zoom(0.5), "zoom-out": () => this.zoom(2), previous: () => this.step(-1), next: () => this.step(1),
      "mark-bad": () => this.mark("bad"), "mark-good": () => this.mark("good"),
      undo: () => this.corrections.undo(), "save-corrections": () => this.corrections.save(),
    };
    for (const [id, onclick] of Object.entries(clicks)) byId(id).onclick = onclick;
    const keys = {
      arrowleft: () => this.move(this.from - this.seconds / 4), arrowright: () => this.move(this.from + this.seconds / 4),
      pageup: clicks.earlier, pagedown: clicks.later, home: () => this.move(this.first), end: () => this.move(this.last),
      arrowup: () => changeGain(1), arrowdown: () => changeGain(-1), "+": clicks["zoom-in"], "=": clicks["zoom-in"], "-": clicks["zoom-out"],
      n: clicks.next, p: clicks.previous, b: clicks["mark-bad"], g: clicks["mark-good"], u: clicks.undo, escape: () => this.select(null),
      c: () => {
        byId("signal").selectedIndex = 1 - byId("signal").selectedIndex;
        this.move(this.from);
      },
    };
    byId("viewer").onkeydown = (event) => {
      if (event.target.matches("input, select") || event.altKey) return;
      const key = event.key.toLowerCase(), action = event.ctrlKey || event.metaKey ? key === "z" && clicks.undo : keys[key];
      if (!action) return;
      event.preventDefault();
      action();
    };
    byId("viewer-controls").onchange = () => this.move(byId("from").valueAsNumber, byId("seconds").valueAsNumber);
    byId("marking").oninput = () => this.readSelection();
    const { canvas } = byId("traces").chart, timeline = byId("timeline").chart;
    canvas.onkeydown = timeline.canvas.onkeydown = null;
    timeline.canvas.addEventListener("pointermove", (event) => event.buttons && timeline.pointAt(event.offsetX, event.offsetY).choose());
    this.listenForDrags(canvas);
    // The plain wheel scrolls the page, as everywhere else.
    canvas.addEventListener("wheel", (event) => {
      const sideways = event.shiftKey ? event.deltaX || event.deltaY : Math.abs(event.deltaX) > Math.abs(event.deltaY) && event.deltaX;
      if (!this.box || !(event.ctrlKey || sideways)) return;
      event.preventDefault();
      if (event.ctrlKey) this.zoom(2 ** clamp(event.deltaY / 100, -1, 1), this.box.x.at(event.offsetX));
      else this.move(this.from + (sideways / canvas.clientWidth) * this.seconds);
    }, { passive: false });
    for (const link of document.querySelectorAll("[data-channels]")) {
      link.onclick = (event) => {
        event.preventDefault();
        this.goToChannels(JSON.parse(link.dataset.channels));
      };
    }
  }

  listenForDrags(canvas) {
    let pressed = null;
    const pointOf = ({ offsetX: x, offsetY: y }) => ({
      x, time: clamp(this.box.x.at(x), this.view.from, this.view.to),
      row: this.view.rows[clamp(Math.round(this.box.y.at(y)), 0, this.view.rows.length - 1)],
    });
    canvas.addEventListener("pointerdown", (event) => {
      if (!this.box || event.button || event.offsetY < this.box.top) return;
      pressed = pointOf(event);
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!pressed) return;
      const now = pointOf(event);
      pressed.isDrag ||= Math.abs(now.x - pressed.x) >= LEAST_DRAG;
      const row = now.row === pressed.row && !event.shiftKey ? now.row : null;
      if (pressed.isDrag) this.select({ row, onset: Math.min(now.time, pressed.time), end: Math.max(now.time, pressed.time) });
    });
    canvas.addEventListener("pointerup", () => {
      if (pressed && !pressed.isDrag) {
        const { x, row, time } = pressed, mark = this.marks.find((found) => found.row === row && found.onset <= time && time < found.end);
        this.select(x < this.box.left ? { row, isWhole: true } : mark);
      }
      pressed = null;
    });
    canvas.addEventListener("pointercancel", () => (pressed = null));
  }
}

function rounded(seconds) {
  return Number(seconds.toFixed(3));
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

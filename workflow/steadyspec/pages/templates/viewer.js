// The viewer of the whole recording: its traces and marks, and the user's corrections to them.
// Times are seconds from the file's first sample, as in artifacts.tsv and corrections.tsv.

const USUAL_SECONDS = 10, SHORTEST_SECONDS = 0.2;
// Of all channels together. A wider view shows the marks alone, which needs no samples.
const MOST_SAMPLES_DRAWN = 8e6;
const ROWS_IN_A_GROUP = 20;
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
    show("timeline", (chart) => paintTimeline(this, chart));
    show("traces", notice("Loading the traces."));
    listenToViewer(this);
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
    show("timeline", (chart) => paintTimeline(this, chart));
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
    if (this.view) show("traces", (chart) => paintTraces(this, chart, this.view));
  }

  isBad(row) {
    const verdict = this.corrections.verdictOf(VIEWER.channels[row].name);
    return verdict ? verdict === "bad" : Boolean(VIEWER.channels[row].fault);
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
}

function rounded(seconds) {
  return Number(seconds.toFixed(3));
}

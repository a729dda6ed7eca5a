// The user's corrections: those that the results already hold, and those made in this page.

class Corrections {
  constructor(viewer, onChange) {
    this.recording = viewer.recording;
    this.applied = viewer.corrections;
    this.storageKey = `steadyspec corrections ${viewer.key} ${viewer.recording}`;
    this.onChange = onChange;
    this.canStore = true;
    this.load();
    this.store();
    // The same report may be open in another tab.
    addEventListener("storage", (event) => {
      if (event.key !== this.storageKey) return;
      this.load();
      onChange();
    });
  }

  static countOf(row, rows) {
    const fields = ["channel", "onset_s", "duration_s", "decision"];
    return rows.filter((other) => fields.every((field) => other[field] === row[field])).length;
  }

  get all() {
    return [...this.applied, ...this.pending];
  }

  // A row that a run has applied since is no longer pending, and cannot be undone here.
  load() {
    let stored = null;
    try {
      stored = JSON.parse(localStorage.getItem(this.storageKey));
    } catch {
      this.canStore = false;
    }
    this.pending = (stored?.pending ?? []).filter((row) => Corrections.countOf(row, this.applied) < row.occurrence);
    this.history = stored?.nApplied === this.applied.length ? stored.history : [];
  }

  store() {
    try {
      const stored = { pending: this.pending, history: this.history, nApplied: this.applied.length };
      if (this.pending.length || this.history.length) localStorage.setItem(this.storageKey, JSON.stringify(stored));
      else localStorage.removeItem(this.storageKey);
    } catch {
      this.canStore = false;
    }
  }

  // Puts a row in at this place or, without one, takes out the row that is there. Returns the reverse.
  edit({ at, row }) {
    const [removed] = row ? this.pending.splice(at, 0, row) : this.pending.splice(at, 1);
    this.pending.forEach((pending, index) => {
      pending.occurrence = Corrections.countOf(pending, [...this.applied, ...this.pending.slice(0, index + 1)]);
    });
    return { at, row: removed };
  }

  change(edit) {
    this.history.push(this.edit(edit));
    this.store();
    this.onChange();
  }

  add(row) {
    this.change({ at: this.pending.length, row });
  }

  remove(row) {
    this.change({ at: this.pending.indexOf(row) });
  }

  undo() {
    if (!this.history.length) return;
    this.edit(this.history.pop());
    this.store();
    this.onChange();
  }

  // The spans that hold for a channel, once each later row has overruled the earlier ones.
  spansOf(name) {
    let spans = [];
    for (const row of this.all) {
      if (row.onset_s === null || (row.channel && row.channel !== name)) continue;
      const onset = row.onset_s, end = onset + row.duration_s;
      spans = spans
        .flatMap((span) => [{ ...span, end: Math.min(span.end, onset) }, { ...span, onset: Math.max(span.onset, end) }])
        .filter((span) => span.end > span.onset);
      spans.push({ onset, end, decision: row.decision, isPending: this.pending.includes(row) });
    }
    return spans;
  }

  // "bad" or "good" if the user has judged the whole channel.
  verdictOf(name) {
    return this.all.findLast((row) => row.onset_s === null && (!row.channel || row.channel === name))?.decision;
  }

  // The applied rows come too, as the study spells them, so that the file stands by itself.
  save() {
    const header = ["recording", "channel", "onset_s", "duration_s", "decision", "note"];
    const rows = this.all.map((row) => [this.recording, row.written ?? row.channel, row.onset_s, row.duration_s, row.decision, row.note]);
    download("corrections.tsv", tsvOf([header, ...rows]), "text/tab-separated-values");
  }
}

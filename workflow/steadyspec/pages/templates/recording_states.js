// A recording's states: the hypnogram, and a table of the chosen channel's band power in each.

function stateColour(name) {
  const at = DATA.states.indexOf(name);
  return at > 0 ? DATA.palette[(at - 1) % DATA.palette.length] : BLANK;
}

// A state that is too short to screen has the median instead, and every label must say so.
function estimatorIn(state, wanted) {
  return DATA.hasEstimator[state][wanted] ? wanted : ESTIMATORS.indexOf("median");
}

function methodIn(state, wanted) {
  const used = estimatorIn(state, wanted);
  return spelled(ESTIMATORS[used]) + (used === wanted ? "" : ` (too short for ${spelled(ESTIMATORS[wanted])})`);
}

function drawHypnogram() {
  if (!DATA.sleep) return;
  const { stages } = DATA.sleep;
  const spans = DATA.sleep.spans.map(([stage, onset, end]) => ({ row: stages.indexOf(stage), onset, end }));
  const [seconds, unit] = timeUnit(DATA.times[1]);
  show("hypnogram", (chart) => {
    const box = chart.frame({ height: 170, above: -14, x: { label: `Time (${unit})`, range: DATA.times.map((time) => time / seconds) }, y: { names: stages } });
    const place = (time) => box.x(time / seconds);
    spans.forEach(({ row, onset, end }, at) => {
      const before = spans[at - 1], isRem = stages[row] === "REM";
      if (Math.abs(before?.end - onset) < 1) chart.stroke([place(onset), place(onset)], [box.y(before.row), box.y(row)], { colour: GREY, width: 0.7 });
      chart.stroke([place(onset), place(end)], [box.y(row), box.y(row)], { colour: isRem ? BAD : INK, width: isRem ? 5 : 2 });
    });
    chart.table = () => [["stage", "onset_s", "end_s"], ...DATA.sleep.spans];
    return (x) => {
      const time = clamp(box.x.at(x) * seconds, ...DATA.times), span = spans.find(({ onset, end }) => onset <= time && time < end);
      return { text: `${number(time / seconds)} ${unit} · ${stages[span?.row] ?? "not scored"}`, choose: viewer && (() => viewer.goTo(time)) };
    };
  });
}

function drawStates({ channel, wanted, x, name }) {
  if (!byId("by-state")) return;
  const states = indices(DATA.states.length).slice(1);
  const series = states.map((state) => {
    const used = estimatorIn(state, wanted), label = DATA.states[state];
    return { ...spectrumOf(state, used, channel), name: used === wanted ? label : `${label} (median)`, colour: stateColour(label) };
  });
  show("by-state", spectra({ series, x, title: `${name}, ${spelled(ESTIMATORS[wanted])}` }));
  byId("state-bands").caption.textContent = `Band power at ${name}, in µV²`;
  fillTable(byId("state-bands"), states.map((state) => [
    DATA.states[state], methodIn(state, wanted), ...DATA.bandPower(0, state, estimatorIn(state, wanted), channel).map((power) => number(power)),
  ]));
}

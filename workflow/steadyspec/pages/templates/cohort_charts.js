// The cohort's charts. Each is given the recordings that pass the filters.

function groupName({ label, groups }, at) {
  return groups[at] || (label ? `no ${label}` : "all");
}

// The chosen grouping's groups that have any of these recordings.
function groupsOf(recordings) {
  const grouping = DATA.groupings[chosen("grouping")];
  const groups = grouping.groups.map((_, at) => ({
    name: groupName(grouping, at), colour: DATA.palette[at], members: recordings.filter(({ index }) => grouping.members[index] === at),
  }));
  return groups.filter((group) => group.members.length);
}

function medianOf(values) {
  const sorted = Float64Array.from(values.filter(Number.isFinite)).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function meanOf(values) {
  const known = values.filter(Number.isFinite);
  return known.reduce((sum, value) => sum + value, 0) / known.length;
}

const inChosenState = () => (chosen("state") ? `, ${DATA.states[chosen("state")]}` : "");
const countOf = (some, all) => (some.length < all.length ? `${some.length} of ${all.length}` : String(all.length));
const openReport = (recording) => location.assign(recording.address);

function drawSpectra(recordings) {
  const outlying = new Set(DATA.outlying);
  const faint = clamp(6 / recordings.length ** 0.75, 0.03, 0.6);
  const curves = [];
  const medians = groupsOf(recordings).map(({ name, colour, members }) => {
    const known = members
      .map((recording) => ({ recording, y: DATA.spectra(chosen("state"), chosen("channel"), recording.index) }))
      .filter(({ y }) => y.some(Number.isFinite));
    for (const { recording, y } of known) {
      const style = outlying.has(recording.index) ? { dash: [4, 3], width: 1 } : { width: 0.7, opacity: faint };
      curves.push({ recording, title: recording.name, y, colour, ...style });
    }
    const y = DATA.freqs.map((_, bin) => medianOf(known.map((curve) => curve.y[bin])));
    return { name: `${name} (${countOf(known, members)})`, y, colour, width: 2.5 };
  });
  if (!curves.length) return show("spectra", notice("None of these recordings has a spectrum for this choice."));
  const more = (bin, pointed) => {
    const { recording, y } = curves[nearest(curves.map((curve) => (Number.isFinite(curve.y[bin]) ? curve.y[bin] : -Infinity)), pointed)];
    return { text: `nearest is ${recording.name}: ${level(y[bin])}`, choose: () => openReport(recording) };
  };
  show("spectra", lines({
    xs: DATA.freqs, series: [...curves, ...medians], more, height: 340, x: { label: FREQUENCY },
    y: { label: DENSITY, mostSpan: 80, range: extent(curves.flatMap((curve) => extent(curve.y))) },
    title: (DATA.spectrumChannels[chosen("channel") - 1] ?? "The mean of the good channels") + inChosenState(),
  }));
}

function drawMaps(recordings) {
  const panels = groupsOf(recordings).map(({ name, members }) => {
    const known = members.map(({ index }) => DATA.bandPower(chosen("state"), chosen("band"), index)).filter((levels) => levels.some(Number.isFinite));
    return { title: `${name} (${countOf(known, members)})`, values: DATA.channels.map((_, at) => meanOf(known.map((levels) => levels[at]))) };
  });
  if (!panels.length) return show("maps", notice("No recording passes the filters."));
  const scale = { range: extent(panels.flatMap((panel) => panel.values.filter((_, at) => DATA.channels[at].place))) };
  const title = `${DATA.bands[chosen("band")]}${inChosenState()}, in dB re 1 µV²`;
  show("maps", scalpMaps({ channels: DATA.channels, panels: panels.map((panel) => ({ ...panel, scale })), title, unit: "dB re 1 µV²" }));
}

// Lines between the dots of a person who has just one dot in each of two neighbouring rows.
function joinPeople(chart, dots) {
  const byPerson = new Map();
  for (const dot of dots.filter(({ person }) => person)) byPerson.set(dot.person, [...(byPerson.get(dot.person) ?? []), dot]);
  for (const ofPerson of byPerson.values()) {
    if (new Set(ofPerson.map((dot) => dot.row)).size < ofPerson.length) continue;
    chart.stroke(ofPerson.map((dot) => dot.x), ofPerson.map((dot) => dot.y), { colour: GREY, width: 0.7, opacity: clamp(30 / byPerson.size, 0.05, 0.6) });
  }
}

function drawMeasures(recordings) {
  if (!DATA.measures) return;
  const measure = DATA.measures.list[chosen("measure")];
  const place = measure.places[chosen("place")];
  const column = measure.columns[chosen("place")].find(([state]) => state === DATA.states[chosen("state")])?.[1];
  const values = column === undefined ? [] : DATA.measures.values(column);
  const groups = groupsOf(recordings).map((group) => ({ ...group, known: group.members.filter(({ index }) => Number.isFinite(values[index])) }));
  const known = groups.flatMap((group) => group.known);
  if (!known.length) return show("measures", notice("The page has no value for this choice. measures.tsv and state_measures.tsv have all that exist."));
  const [low, high] = extent(known.map(({ index }) => values[index]));
  const margin = 0.06 * (high - low);
  show("measures", (chart) => {
    const box = chart.frame({
      title: `${measure.title}, ${place}${inChosenState()}`, height: 50 + 60 * groups.length, left: 100,
      key: groups.map((group) => ({ name: `${group.name} (${countOf(group.known, group.members)})`, colour: group.colour })),
      x: { label: measure.unit, range: [low - margin, high + margin] }, y: { names: groups.map((group) => group.name) },
    });
    // The golden ratio spreads the dots evenly, and the same way each time.
    const dots = groups.flatMap((group, row) => group.known.map((recording, rank) => ({
      recording, group, row, person: DATA.people[recording.index], value: values[recording.index],
      x: box.x(values[recording.index]), y: box.y(row + 0.6 * (((rank * 0.618 + 0.5) % 1) - 0.5)),
    })));
    joinPeople(chart, dots);
    for (const { x, y, group } of dots) chart.fill(x - 2.5, y - 2.5, 5, 5, group.colour, dots.length > 300 ? 0.35 : 0.8);
    groups.forEach((group, row) => {
      const median = medianOf(group.known.map(({ index }) => values[index]));
      chart.fill(box.x(median) - 1, box.y(row - 0.4), 2, box.y(0.8) - box.y(0), INK);
    });
    chart.table = () => [
      ["recording", "person", "group", "measure", "channel", "state", "value", "unit"],
      ...dots.map((dot) => [dot.recording.name, dot.person, dot.group.name, measure.name, place, DATA.states[chosen("state")], Number(dot.value.toPrecision(6)), measure.unit]),
    ];
    return (x, y) => {
      const dot = dots[nearest(dots.map((other) => Math.hypot(other.x - x, other.y - y)), 0)];
      const text = `${dot.recording.name}${dot.person && ` (${dot.person})`}: ${number(dot.value)} ${measure.unit}`;
      return box.holds(x, y) && { text, x: dot.x, y: dot.y, choose: () => openReport(dot.recording) };
    };
  });
}

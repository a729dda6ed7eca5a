// The page of contrasts.

const LEVEL = 0.05;

function drawContrast(contrast, part) {
  const { channels, freqs, names, term } = contrast, x = { label: FREQUENCY };
  const unit = term ? `dB per unit of ${term}` : `${names[0]} − ${names[1]} (dB)`;
  const [differences, q] = [(at) => contrast.difference(0, at), contrast.q].map((read) => channels.map((_, at) => read(at)));
  const choose = (at) => {
    part("channel").value = at;
    drawChannel();
  };

  function drawChannel() {
    const at = Number(part("channel").value), title = channels[at].name;
    const sides = names.map((name, side) => ({ name, y: contrast.levels(side, at), colour: SIDES[side], width: 1.8 }));
    Chart.show(part("sides"), lines({ xs: freqs, series: sides, x, y: { label: DENSITY, mostSpan: 75 }, title, height: 250 }));
    const [y, lower, upper] = indices(3).map((column) => contrast.difference(column, at));
    const series = [{ y: y.map(() => 0), colour: GREY, width: 1 }, { name: unit, y, lower, upper, colour: INK }];
    const decorate = (chart, box) =>
      freqs.forEach((hertz, bin) => {
        const half = (box.x(freqs[1]) - box.x(freqs[0])) / 2 || 2;
        if (q[at][bin] <= LEVEL) chart.fill(box.x(hertz) - half, box.bottom - 6, 2 * half + 0.5, 5, SIDES[Number(y[bin] < 0)]);
      });
    const more = (bin) => ({ text: `q: ${number(q[at][bin])}` });
    Chart.show(part("difference"), lines({ xs: freqs, series, x, y: { label: "dB" }, title, decorate, more, height: 250 }));
  }

  const scale = { colours: DIVERGING, range: aroundZero(differences.flat(), 0.005), label: term ? unit : "Difference (dB)" };
  const rows = differences.map((row, at) => row.map((value, bin) => (q[at][bin] <= LEVEL ? value : NaN)));
  Chart.show(part("found"), image({
    rows, xs: freqs, x, y: { names: channels.map((one) => one.name) }, scale, choose, title: unit,
    height: clamp(50 + 12 * channels.length, 160, 420), more: (bin, at) => ` · q: ${number(q[at][bin])}`,
  }));
  const panels = contrast.bands.map(({ name, low, high }) => {
    const bins = indices(freqs.length).filter((bin) => freqs[bin] >= low && freqs[bin] < high);
    return {
      title: `${name}, ${number(low)}–${number(high)} Hz`,
      values: differences.map((row) => bins.reduce((sum, bin) => sum + row[bin], 0) / bins.length),
      marked: q.map((row) => bins.some((bin) => row[bin] <= LEVEL)),
    };
  });
  const shared = { colours: DIVERGING, range: aroundZero(panels.flatMap((panel) => panel.values)) };
  Chart.show(part("maps"), scalpMaps({ channels, panels: panels.map((panel) => ({ ...panel, scale: shared })), title: unit, choose }));
  offer(part("channel"), channels.map((one) => one.name));
  part("channel").onchange = drawChannel;
  choose(contrast.first);
}

DATA.forEach((contrast) => drawContrast(contrast, (name) => byId(`${contrast.name}.${name}`)));

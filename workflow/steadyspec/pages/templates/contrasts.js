// The page of contrasts.

const FINDING_Q = 0.05;

function drawContrast(contrast, part) {
  const { channels, freqs } = contrast;
  const x = { label: FREQUENCY };
  const chosen = () => contrast.comparisons[Number(part("comparison").value)];
  const choose = (at) => {
    part("channel").value = at;
    part("channel").dispatchEvent(new Event("change", { bubbles: true }));
  };

  // An F test or an interaction has no two sides, so it shows the groups as in the figure.
  function drawSpectra({ sides, levels }, at) {
    const y = { label: DENSITY, mostSpan: 75 };
    const series = sides
      ? sides.map((name, side) => ({ name, y: levels(side, at), colour: SIDES[side], width: 1.8 }))
      : contrast.groups.map((group) => ({ name: group.name, y: group.levels(), colour: group.colour, width: 1.8 }));
    const title = sides ? channels[at].name : "The mean of the figure's channels";
    Chart.show(part("sides"), lines({ xs: sides ? freqs : contrast.group_freqs, series, x, y, title, height: 250 }));
  }

  function drawChannel() {
    const comparison = chosen();
    const at = Number(part("channel").value);
    const q = comparison.q(at);
    drawSpectra(comparison, at);
    const [y, lower, upper] = indices(3).map((column) => comparison.effect(column, at));
    const limits = comparison.is_f_test ? {} : { lower, upper };
    const series = [{ y: y.map(() => 0), colour: GREY, width: 1 }, { name: comparison.unit, y, ...limits, colour: INK }];
    const decorate = (chart, box) =>
      freqs.forEach((hertz, bin) => {
        const half = (box.x(freqs[1]) - box.x(freqs[0])) / 2 || 2;
        if (q[bin] <= FINDING_Q) chart.fill(box.x(hertz) - half, box.bottom - 6, 2 * half + 0.5, 5, SIDES[Number(y[bin] < 0)]);
      });
    const more = (bin) => ({ text: `q: ${number(q[bin])}` });
    const label = comparison.is_f_test ? "F" : "dB";
    Chart.show(part("difference"), lines({ xs: freqs, series, x, y: { label }, title: channels[at].name, decorate, more, height: 250 }));
  }

  function drawComparison() {
    const comparison = chosen();
    const title = comparison.is_f_test ? comparison.name : comparison.unit;
    const effects = channels.map((_, at) => comparison.effect(0, at));
    const q = channels.map((_, at) => comparison.q(at));
    // F is never negative.
    const coloured = (values, share) =>
      comparison.is_f_test ? { colours: RISING, range: [0, aroundZero(values, share)[1]] } : { colours: DIVERGING, range: aroundZero(values, share) };
    const scale = { ...coloured(effects.flat(), 0.005), label: comparison.is_f_test ? "F" : "Effect (dB)" };
    const rows = effects.map((row, at) => row.map((value, bin) => (q[at][bin] <= FINDING_Q ? value : NaN)));
    Chart.show(part("found"), image({
      rows, xs: freqs, x, y: { names: channels.map((channel) => channel.name) }, scale, choose, title,
      height: clamp(50 + 12 * channels.length, 160, 420), more: (bin, at) => ` · q: ${number(q[at][bin])}`,
    }));
    const panels = contrast.bands.map(({ name, low, high }) => {
      const bins = indices(freqs.length).filter((bin) => freqs[bin] >= low && freqs[bin] < high);
      return {
        title: `${name}, ${number(low)}–${number(high)} Hz`,
        values: effects.map((row) => bins.reduce((sum, bin) => sum + row[bin], 0) / bins.length),
        marked: q.map((row) => bins.some((bin) => row[bin] <= FINDING_Q)),
      };
    });
    const shared = coloured(panels.flatMap((panel) => panel.values));
    Chart.show(part("maps"), scalpMaps({ channels, panels: panels.map((panel) => ({ ...panel, scale: shared })), title, choose }));
    drawChannel();
  }

  offer(part("comparison"), contrast.comparisons.map((comparison) => comparison.name));
  offer(part("channel"), channels.map((channel) => channel.name), contrast.comparisons[0].first);
  keepInAddress(part("comparison").id, part("channel").id);
  part("comparison").onchange = drawComparison;
  part("channel").onchange = drawChannel;
  drawComparison();
}

DATA.forEach((contrast) => drawContrast(contrast, (name) => byId(`${contrast.name}.${name}`)));

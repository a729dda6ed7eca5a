// The head from above, nose up. A channel has a name, a place or none, and is good or not.

const FEWEST_TO_INTERPOLATE = 12, MAP_CELLS = 56, BAD = "#D55E00";

// Draws the outline, and returns the channels that have places, with their pixels.
function drawHead(chart, channels, x, y, size) {
  const reach = Math.max(1.15, ...channels.map(({ place }) => (place ? Math.hypot(...place) + 0.06 : 0)));
  const unit = size / 2 / (reach + 0.14), angles = indices(61).map((at) => (at * Math.PI) / 30);
  const outline = (xs, ys) => chart.stroke(xs.map((u) => x + unit * u), ys.map((v) => y - unit * v), { colour: GREY, width: 1 });
  outline(angles.map((angle) => 1.15 * Math.sin(angle)), angles.map((angle) => 1.15 * Math.cos(angle)));
  outline([-0.1, 0, 0.1], [1.146, 1.27, 1.146]);
  return channels.flatMap((channel, index) => (channel.place ? [{ ...channel, index, x: x + unit * channel.place[0], y: y - unit * channel.place[1] }] : []));
}

function drawDisc(chart, { x, y }, radius, colour, edge = GREY, width = 0.6) {
  Object.assign(chart.pen, { fillStyle: colour, strokeStyle: edge, lineWidth: width });
  chart.pen.beginPath();
  chart.pen.arc(x, y, radius, 0, 2 * Math.PI);
  chart.pen.fill();
  chart.pen.stroke();
}

const apart = (a, b) => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
const closest = (points, to) => points[nearest(points.map((point) => apart(point, to)), 0)];

// The usual distance from an electrode to the next.
function spacingOf(points) {
  const gaps = points.map((point) => Math.min(...points.map((other) => apart(point, other) || Infinity)));
  return gaps.sort((a, b) => a - b)[Math.floor(gaps.length / 2)];
}

// Electrodes to choose from, coloured by a value if there is a scale. Bad ones are crossed out.
function head({ channels, chosen, choose, values, scale, title = "", describe = () => "" }) {
  if (!channels.some((channel) => channel.place)) return notice("These channels have no known positions.");
  return (chart) => {
    const freeWidth = chart.width - (scale ? 66 : 0), size = Math.min(freeWidth, 300);
    chart.begin(size + 20);
    chart.text(title, chart.width / 2, 10, "center");
    const points = drawHead(chart, channels, freeWidth / 2, 20 + size / 2, size);
    const radius = clamp(0.46 * spacingOf(points), 3, 14);
    chart.pen.font = `${Math.min(11, radius * 0.9)}px system-ui, sans-serif`;
    for (const point of points) {
      const colour = point.good && scale ? colourOf(values[point.index], scale) : "white";
      drawDisc(chart, point, radius, colour, ...(point.index === chosen ? [INK, 3] : point.good ? [] : [BAD, 2]));
      const isDark = point.good && scale && values[point.index] < (scale.range[0] + scale.range[1]) / 2;
      for (const sign of point.good ? [] : [-0.7, 0.7]) {
        chart.stroke([point.x - 0.7 * radius, point.x + 0.7 * radius], [point.y - sign * radius, point.y + sign * radius], { colour: BAD });
      }
      if (radius > 7) chart.text(point.name, point.x, point.y, "center", 2.3 * radius, isDark ? "white" : INK);
    }
    chart.pen.font = "12px system-ui, sans-serif";
    if (scale) colourBar(chart, scale, freeWidth + 4, 50, size - 10);
    chart.table = scale && (() => [["channel", scale.label], ...channels.map(({ name }, at) => [name, values[at]])]);
    return (x, y) => {
      const point = closest(points, { x, y });
      return { x: point.x, y: point.y, text: point.name + describe(point.index), choose: () => choose(point.index) };
    };
  };
}

// A thin-plate spline through the points' values, as a function of a place.
function splineThrough(points, size) {
  const bend = (a, b) => (apart(a, b) / size) ** 2 * Math.log(apart(a, b) / size || 1);
  const terms = (to) => [...points.map((point) => bend(point, to)), 1, (to.x - points[0].x) / size, (to.y - points[0].y) / size];
  const rows = points.map((point) => [...terms(point), point.value]);
  rows.push(...[0, 1, 2].map((term) => [...rows.map((row) => row[points.length + term]), 0, 0, 0, 0]));
  // A little slack lets two electrodes share a place.
  rows.forEach((row, at) => (row[at] += 1e-6));
  for (let at = 0; at < rows.length; at++) {
    let best = at;
    for (let row = at; row < rows.length; row++) if (Math.abs(rows[row][at]) > Math.abs(rows[best][at])) best = row;
    [rows[at], rows[best]] = [rows[best], rows[at]];
    for (const row of rows.filter((other) => other !== rows[at])) {
      const factor = row[at] / rows[at][at];
      for (let column = at; column < row.length; column++) row[column] -= factor * rows[at][column];
    }
  }
  const weights = rows.map((row, at) => row.at(-1) / row[at]);
  return (to) => terms(to).reduce((sum, term, at) => sum + term * weights[at], 0);
}

function drawField(chart, points, scale, x, y, size) {
  const [field, reach, cell] = [splineThrough(points, size), spacingOf(points), size / MAP_CELLS];
  const outermost = Math.max(...points.map((point) => apart(point, { x, y })));
  chart.pen.save();
  chart.pen.beginPath();
  chart.pen.arc(x, y, outermost + 0.03 * size, 0, 2 * Math.PI);
  chart.pen.clip();
  for (const row of indices(MAP_CELLS)) {
    for (const column of indices(MAP_CELLS)) {
      const to = { x: x - size / 2 + (column + 0.5) * cell, y: y - size / 2 + (row + 0.5) * cell };
      if (points.some((point) => apart(point, to) < 1.2 * reach)) {
        chart.fill(to.x - cell / 2, to.y - cell / 2, cell + 0.5, cell + 0.5, colourOf(field(to), scale));
      }
    }
  }
  chart.pen.restore();
}

// Each panel has a title, a value for each channel and a scale, and may have channels to mark.
function scalpMaps({ channels, panels, title = "", unit = "", choose }) {
  if (!channels.some((channel) => channel.place && channel.good)) return notice("There are no scalp maps: no good channel has a known position.");
  return (chart) => {
    const columns = Math.max(1, Math.floor(chart.width / 135)), size = Math.min(200, chart.width / Math.min(columns, panels.length));
    chart.begin(22 + Math.ceil(panels.length / columns) * (size + 50));
    chart.text(title, 0, 10);
    const drawn = panels.flatMap((panel, at) => {
      const x = ((at % columns) + 0.5) * size, top = 22 + Math.floor(at / columns) * (size + 50), y = top + 16 + size / 2;
      const points = drawHead(chart, channels, x, y, size)
        .map((point) => ({ ...point, value: panel.values[point.index], panel }))
        .filter((point) => point.good && Number.isFinite(point.value));
      const isDense = points.length >= FEWEST_TO_INTERPOLATE, [low, high] = panel.scale.range;
      if (isDense) drawField(chart, points, panel.scale, x, y, size);
      for (const point of points) {
        if (!isDense) drawDisc(chart, point, size / 16, colourOf(point.value, panel.scale));
        if (panel.marked?.[point.index]) drawDisc(chart, point, 2.6, "white", INK, 1);
        else if (isDense) drawDisc(chart, point, 0.7, INK, INK);
      }
      chart.text(panel.title, x, top + 8, "center", size - 4);
      for (let step = 0; points.length && step <= 60; step++) {
        chart.fill(x - 30 + step, top + size + 18, 1.5, 7, colourOf(low + (step / 60) * (high - low), panel.scale));
      }
      if (points.length) [low, high].forEach((end, side) => chart.text(number(end), x - 30 + 60 * side, top + size + 34, "center"));
      return points;
    });
    chart.table = () => [["map", "channel", "value", "unit"], ...drawn.map((point) => [point.panel.title, point.name, Number(point.value.toPrecision(5)), unit])];
    return (x, y) => {
      const point = closest(drawn, { x, y });
      const text = point && `${point.panel.title} · ${point.name}: ${number(point.value)} ${unit}`.trim();
      return point && { x: point.x, y: point.y, text, choose: choose && (() => choose(point.index)) };
    };
  };
}

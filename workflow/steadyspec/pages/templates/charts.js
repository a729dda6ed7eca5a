// Charts on a canvas: lines and images, with values on hover and by the arrow keys.

const INK = "#1a1a1a", GREY = "#808080", FAINT = "#e3e3e3", BLANK = "#d9d9d9";
const SIDES = ["#D55E00", "#0072B2"];
const FREQUENCY = "Frequency (Hz)", DENSITY = "dB re 1 µV²/Hz";
const LINE_HEIGHT = 17;

const chosen = (id) => Number(byId(id).value);
const show = (id, painter) => Chart.show(byId(id), painter);
const indices = (count) => Array.from({ length: count }, (_, index) => index);
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
const spelled = (name) => name.replaceAll("_", " ");

// Three digits, as render.py spells the numbers in a page's text.
function number(value) {
  if (Number.isNaN(Number(value))) return "–";
  const text = Math.abs(value) >= 999.5 ? Math.round(value).toLocaleString("en") : String(Number(value.toPrecision(3)));
  return text.replace("-", "−");
}

// A level from a packed array, which is exact to a few thousandths of a decibel.
const level = (value, decimals = 1) => (Number.isFinite(value) ? value.toFixed(decimals).replace(/^-(?=.*[1-9])/, "−").replace("-", "") : "–");

// The seconds in the unit that suits a time axis of this length, and the unit's name.
const timeUnit = (seconds) => (seconds > 10800 ? [3600, "h"] : seconds > 600 ? [60, "min"] : [1, "s"]);

function between(value, lower, upper, spell = number) {
  const hasLimits = Number.isFinite(lower) && Number.isFinite(upper);
  return spell(value) + (hasLimits ? ` (${spell(lower)} to ${spell(upper)})` : "");
}

// The page's data. Each packed array becomes a function from leading indices to values.
const DATA = JSON.parse(byId("charts").textContent, (_, item) =>
  item?.base64 === undefined ? item : unpacked(item),
);

function bytesOf(base64) {
  const text = atob(base64), bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

function unpacked({ shape, size, low, step, base64 }) {
  const bytes = bytesOf(base64);
  const codes = new { 1: Uint8Array, 2: Uint16Array, 4: Float32Array }[size](bytes.buffer);
  const value = (code) => (size === 4 ? code : code === 256 ** size - 1 ? NaN : low + step * code);
  const read = (...leading) => {
    let first = 0, count = codes.length;
    leading.forEach((index, axis) => (first += index * (count /= shape[axis])));
    return Array.from(codes.subarray(first, first + count), value);
  };
  return Object.assign(read, { shape });
}

// From the lowest to the highest value, without a share of them at each end.
function extent(values, share = 0) {
  const sorted = Float64Array.from(values.filter(Number.isFinite)).sort();
  if (!sorted.length) return [0, 1];
  const cut = Math.floor(share * sorted.length), low = sorted[cut], high = sorted.at(-1 - cut);
  return high > low ? [low, high] : [low - 0.5, high + 0.5];
}

function aroundZero(values, share = 0) {
  const reach = Math.max(...extent(values, share).map(Math.abs));
  return [-reach, reach];
}

function ticks([low, high], most) {
  const unit = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = unit * [1, 2, 5, 10].find((factor) => (high - low) / (unit * factor) <= most);
  const first = Math.ceil(low / step - 1e-9), count = Math.floor(high / step + 1e-9) - first + 1;
  return indices(count).map((index) => Number(((first + index) * step).toPrecision(10)));
}

function nearest(values, wanted) {
  const distances = values.map((value) => Math.abs(value - wanted));
  return distances.indexOf(Math.min(...distances));
}

// Both can be read with a colour-vision deficiency.
const RISING = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
const DIVERGING = [[5, 48, 97], [67, 147, 195], [247, 247, 247], [214, 96, 77], [103, 0, 31]];

function colourOf(value, { colours = RISING, range: [low, high] }) {
  if (!Number.isFinite(value)) return BLANK;
  const place = clamp((value - low) / (high - low), 0, 1) * (colours.length - 1);
  const index = Math.min(colours.length - 2, Math.floor(place));
  const mixed = colours[index].map((own, at) => own + (place - index) * (colours[index + 1][at] - own));
  return `rgb(${mixed.map(Math.round)})`;
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Fills a select with names, whose values are their indices.
function offer(select, names, chosen = 0) {
  select.replaceChildren(...names.map((name, index) => new Option(name, index)));
  select.value = chosen;
}

function fillTable(table, rows) {
  const cell = (text, at) => element("td", { className: table.rows[0].cells[at].className }, text);
  table.tBodies[0].replaceChildren(...rows.map((row) => element("tr", {}, ...row.map(cell))));
}

class Chart {
  // A painter is given the chart, and draws on it. It may return what lies at a point, and may set
  // chart.table to a function that gives the chart's numbers, as rows under a header.
  static show(figure, painter) {
    if (!figure) return;
    figure.chart ??= new Chart(figure);
    figure.chart.painter = painter;
    figure.chart.isStale = true;
    figure.chart.paint();
  }

  constructor(figure) {
    this.canvas = element("canvas", { tabIndex: 0, role: "img", ariaLabel: figure.dataset.label });
    this.pen = this.canvas.getContext("2d");
    this.readout = element("output", { className: "readout" });
    this.cursor = element("div", { className: "cursor", hidden: true });
    this.point = [0.5, 0.5];
    this.buttons = ["PNG", "SVG", "TSV"].map((format) =>
      element("button", { type: "button", onclick: () => this.save(format), ariaLabel: `Save as ${format}: ${figure.dataset.label}` }, format),
    );
    const save = element("span", { className: "whole" }, "Save", ...this.buttons);
    const frame = element("div", { className: "frame" }, this.canvas, this.cursor);
    figure.prepend(frame, element("div", { className: "under" }, this.readout, save));
    this.canvas.onpointermove = (event) => this.pointAt(event.offsetX, event.offsetY);
    this.canvas.onclick = (event) => this.pointAt(event.offsetX, event.offsetY)?.choose?.();
    this.canvas.onkeydown = (event) => this.onKey(event);
    this.canvas.onpointerleave = this.canvas.onblur = () => (this.cursor.hidden = true);
    new ResizeObserver(() => requestAnimationFrame(() => this.paint())).observe(frame);
  }

  paint() {
    const width = this.printedWidth ?? this.canvas.parentNode.clientWidth;
    if (!width || (width === this.width && !this.isStale)) return;
    [this.width, this.isStale, this.readout.value, this.cursor.hidden] = [width, false, "", true];
    this.table = null;
    this.probe = this.painter(this);
    this.buttons[2].hidden = !this.table;
  }

  // Twice the screen's pixels at least, so that it prints and saves sharply.
  begin(height) {
    const scale = Math.max(2, devicePixelRatio);
    [this.height, this.canvas.width, this.canvas.height] = [height, this.width * scale, height * scale];
    this.pen.reset();
    this.pen.scale(scale, scale);
    this.fill(0, 0, this.width, height, "white");
    Object.assign(this.pen, { font: "12px system-ui, sans-serif", textBaseline: "middle", lineJoin: "round" });
  }

  pointAt(x, y) {
    this.point = [x / this.width, y / this.height];
    const found = this.probe?.(x, y);
    this.readout.value = found?.text ?? "";
    this.canvas.style.cursor = found?.choose ? "pointer" : "";
    this.cursor.hidden = !found;
    Object.assign(this.cursor.style, { left: `${found?.x ?? x}px`, top: `${found?.y ?? y}px` });
    return found;
  }

  onKey(event) {
    const moves = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1], Enter: [0, 0] };
    if (!moves[event.key]) return;
    event.preventDefault();
    const [x, y] = [this.width, this.height].map((size, axis) =>
      clamp(this.point[axis] * size + moves[event.key][axis] * (event.shiftKey ? 30 : 5), 0, size),
    );
    const found = this.pointAt(x, y);
    if (event.key === "Enter") found?.choose?.();
  }

  save(format) {
    const name = `${document.title.split(" · ")[0]} ${this.canvas.closest("figure").id}.${format.toLowerCase()}`;
    if (format === "PNG") element("a", { href: this.canvas.toDataURL(), download: name }).click();
    if (format === "SVG") download(name, this.asSvg(), "image/svg+xml");
    if (format === "TSV") download(name, tsvOf(this.table()), "text/tab-separated-values");
  }

  // The same painter draws once more, with a pen that writes SVG.
  asSvg() {
    const canvasPen = this.pen, measurer = element("canvas", {}).getContext("2d"), svgPen = new SvgPen(measurer);
    try {
      this.pen = svgPen;
      this.painter(this);
    } finally {
      this.pen = canvasPen;
      this.isStale = true;
      this.paint();
    }
    return svgPen.text(this.width, this.height);
  }

  fill(x, y, width, height, colour, opacity = 1) {
    Object.assign(this.pen, { fillStyle: colour, globalAlpha: opacity });
    this.pen.fillRect(x, y, width, height);
    this.pen.globalAlpha = 1;
  }

  text(words, x, y, align = "left", maxWidth = this.width, colour = INK) {
    let shown = words;
    for (let kept = words.length - 1; kept > 0 && this.pen.measureText(shown).width > maxWidth; kept--) {
      shown = `${words.slice(0, kept)}…`;
    }
    Object.assign(this.pen, { fillStyle: colour, textAlign: align });
    this.pen.fillText(shown, x, y);
  }

  upright(words, x, y, maxWidth) {
    this.pen.save();
    this.pen.translate(x, y);
    this.pen.rotate(-Math.PI / 2);
    this.text(words, 0, 0, "center", maxWidth);
    this.pen.restore();
  }

  // Points that are not finite break the line.
  stroke(xs, ys, { colour = INK, width = 1.4, dash = [], opacity = 1 } = {}) {
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity });
    this.pen.setLineDash(dash);
    this.pen.beginPath();
    xs.forEach((x, at) => this.pen[Number.isFinite(ys[at - 1]) ? "lineTo" : "moveTo"](x, ys[at]));
    this.pen.stroke();
    this.pen.setLineDash([]);
    this.pen.globalAlpha = 1;
  }

  shade(xs, lower, upper, colour, opacity = 0.2) {
    const isKnown = (at) => Number.isFinite(lower[at] + upper[at]);
    Object.assign(this.pen, { fillStyle: colour, globalAlpha: opacity });
    this.pen.beginPath();
    for (let at = 0, first = 0; at <= xs.length; at++) {
      if (isKnown(at)) {
        this.pen[at === first ? "moveTo" : "lineTo"](xs[at], upper[at]);
      } else {
        for (let back = at - 1; back >= first; back--) this.pen.lineTo(xs[back], lower[back]);
        first = at + 1;
      }
    }
    this.pen.fill();
    this.pen.globalAlpha = 1;
  }

  // Begins a chart with a title, a key that wraps, and two axes. An axis has a range, or names.
  frame({ title = "", key = [], x, y, height = 300, left = y.names ? 62 : 50, right = 12, above = 0 }) {
    const places = [];
    let [across, top] = [left, 28];
    this.begin(1);
    for (const { name } of key) {
      const width = Math.min(this.width - left, 34 + this.pen.measureText(name).width);
      if (across + width > this.width) [across, top] = [left, top + LINE_HEIGHT];
      places.push([across, top]);
      across += width;
    }
    top += (key.length ? 13 : -6) + above;
    this.begin(top + height);
    this.text(title, left, 10, "left", this.width - left);
    key.forEach(({ name, colour }, at) => {
      this.fill(places[at][0], places[at][1] - 3, 14, 5, colour);
      this.text(name, places[at][0] + 18, places[at][1], "left", this.width - left - 20);
    });
    const box = { left, top, right: this.width - right, bottom: this.height - 36 };
    const axis = ({ range, names }, from, to) => {
      const [low, high] = range ?? [-0.5, names.length - 0.5];
      const place = (value) => from + ((value - low) / (high - low)) * (to - from);
      return Object.assign(place, { at: (pixel) => low + ((pixel - from) / (to - from)) * (high - low) });
    };
    box.x = axis(x, left, box.right);
    box.y = y.names ? axis(y, top, box.bottom) : axis(y, box.bottom, top);
    box.holds = (px, py) => px >= left && px <= box.right && py >= top && py <= box.bottom;
    box.clipped = (draw) => {
      this.pen.save();
      this.pen.beginPath();
      this.pen.rect(left, top, box.right - left, box.bottom - top);
      this.pen.clip();
      draw();
      this.pen.restore();
    };
    this.drawAxes(box, x, y);
    return box;
  }

  drawAxes(box, x, y) {
    const labels = ({ range, names }, most) =>
      names
        ? names.map((name, at) => [at, name]).filter(([at]) => at % Math.ceil(names.length / most) === 0)
        : ticks(range, most).map((value) => [value, String(value).replace("-", "−")]);
    const [width, height] = [box.right - box.left, box.bottom - box.top];
    for (const [value, label] of labels(x, Math.max(3, width / (x.names ? 34 : 55)))) {
      this.fill(box.x(value), box.bottom, 1, 4, GREY);
      this.text(label, box.x(value), box.bottom + 12, "center", x.names ? 33 : 60);
    }
    for (const [value, label] of labels(y, Math.max(3, height / (y.names ? 12 : 32)))) {
      if (!y.names) this.fill(box.left, box.y(value), width, 0.6, FAINT);
      this.text(label, box.left - 5, box.y(value), "right", box.left - 6);
    }
    this.fill(box.left, box.bottom, width, 1, GREY);
    this.text(x.label ?? "", box.left + width / 2, box.bottom + 28, "center");
    this.upright(y.label ?? "", 8, box.top + height / 2, this.height);
  }
}

// Each series has y, and may have a name, its own x, a lower and an upper limit, and a style.
function lines({ xs, series, x, y, decorate, ...layout }) {
  return (chart) => {
    const range = x.range ?? extent(xs);
    const inView = (values, own) => values.filter((_, at) => own[at] >= range[0] && own[at] <= range[1]);
    const seen = series.flatMap((line) => [line.y, line.lower, line.upper].flatMap((values) => inView(values ?? [], line.x ?? xs)));
    let [low, high] = y.range ?? extent(seen);
    // A filter's stop band would otherwise squeeze the EEG into a corner.
    low = Math.max(low, high - (y.mostSpan ?? Infinity));
    const margin = 0.05 * (high - low), key = series.filter((line) => line.name);
    const box = chart.frame({ ...layout, key, x: { ...x, range }, y: { ...y, range: [low - margin, high + margin] } });
    box.clipped(() => {
      for (const line of series.filter((line) => line.lower)) {
        chart.shade((line.x ?? xs).map(box.x), line.lower.map(box.y), line.upper.map(box.y), line.colour, line.shade);
      }
      for (const line of series.filter((line) => line.y)) chart.stroke((line.x ?? xs).map(box.x), line.y.map(box.y), line);
      decorate?.(chart, box);
    });
    const isLevel = y.label?.startsWith("dB"), unit = y.unit ?? y.label ?? "";
    chart.table = () => [
      ["series", x.label, y.label, "lower", "upper"],
      ...series.filter((line) => line.y && (line.title ?? line.name)).flatMap((line) =>
        (line.x ?? xs).map((place, at) => [line.title ?? line.name, place, ...[line.y, line.lower, line.upper].map((values) => (isLevel ? Math.round(100 * values?.[at]) / 100 : values?.[at]))]),
      ),
    ];
    return (px, py) => {
      if (!box.holds(px, py)) return null;
      const at = nearest(xs, box.x.at(px)), told = key.filter((line) => line.y && !line.x);
      const values = told.map((line) => {
        const text = between(line.y[at], line.lower?.[at], line.upper?.[at], isLevel ? level : number);
        return `${line.name}: ${text} ${Number.isFinite(line.y[at]) ? unit : ""}`.trim();
      });
      const more = layout.more?.(at, box.y.at(py)) ?? {};
      const text = [`${number(xs[at])} ${x.unit ?? "Hz"}`, ...values, more.text].filter(Boolean).join(" · ");
      return { ...more, text, x: box.x(xs[at]) };
    };
  };
}

function colourBar(chart, scale, x, top, bottom) {
  const [low, high] = scale.range, place = (value) => bottom + ((value - low) / (high - low)) * (top - bottom);
  for (let y = top; y < bottom; y++) chart.fill(x, y, 9, 1.5, colourOf(high - ((y - top) / (bottom - top)) * (high - low), scale));
  for (const value of ticks(scale.range, 5)) chart.text(number(value), x + 12, place(value));
  chart.upright(scale.label, x + 52, (top + bottom) / 2, chart.height);
}

// A row of values for each of ys, or for each of y's names. Columns likewise. A scale may say how many
// decimals of its values are exact.
function image({ rows, x, y, xs = indices(x.names.length), ys = indices(y.names.length), scale, decorate, choose, ...layout }) {
  const edges = (centres) => {
    const middles = centres.slice(1).map((centre, at) => (centre + centres[at]) / 2);
    const first = middles[0] ?? centres[0] + 0.5, last = middles.at(-1) ?? centres[0] - 0.5;
    return [2 * centres[0] - first, ...middles, 2 * centres.at(-1) - last];
  };
  const [across, down] = [x.edges ?? edges(xs), edges(ys)];
  const decimals = scale.decimals ?? 4;
  const ranged = (axis, own) => (axis.names ? axis : { ...axis, range: axis.range ?? extent(own) });
  return (chart) => {
    const box = chart.frame({ ...layout, x: ranged(x, across), y: ranged(y, down), right: 70 });
    // On whole pixels, or seams would show between the cells.
    const [left, top] = [across.map(box.x), down.map(box.y)].map((own) => own.map((pixel) => Math.round(2 * pixel) / 2));
    box.clipped(() =>
      rows.forEach((row, j) =>
        row.forEach((value, i) => chart.fill(left[i], top[j], left[i + 1] - left[i], top[j + 1] - top[j], colourOf(value, scale))),
      ),
    );
    colourBar(chart, scale, box.right + 8, box.top, box.bottom);
    decorate?.(chart, box);
    chart.table = () => [
      [y.label ?? "row", x.label ?? "column", scale.label],
      ...rows.flatMap((row, j) => row.map((value, i) => [y.names?.[j] ?? ys[j], x.names?.[i] ?? xs[i], Number(value.toFixed(decimals))])),
    ];
    return (px, py) => {
      if (!box.holds(px, py)) return null;
      const cellAt = (limits, value) => clamp(limits.findLastIndex((limit) => limit <= value), 0, limits.length - 2);
      const [i, j] = [cellAt(across, box.x.at(px)), cellAt(down, box.y.at(py))];
      const where = (axis, values, at) => axis.names?.[at] ?? `${number(values[at])} ${axis.unit ?? "Hz"}`;
      const text = `${where(y, ys, j)} · ${where(x, xs, i)} · ${scale.label}: ${scale.decimals === undefined ? number(rows[j][i]) : level(rows[j][i], decimals)}`;
      return { text: text + (layout.more?.(i, j) ?? ""), choose: choose && (() => choose(j, i, box.x.at(px))) };
    };
  };
}

// On paper a chart is drawn again at the paper's width, so that its words keep their size.
const PRINTED_PIXELS = 700;
addEventListener("beforeprint", () => {
  const charts = [...document.querySelectorAll("figure")].filter((figure) => figure.chart);
  const paint = (widthOf) => charts.forEach((figure) => Object.assign(figure.chart, { printedWidth: widthOf(figure) }).paint());
  // page.css has these widths, for two charts side by side.
  const beside = (figure) => (figure.parentNode.matches(".even") ? 340 : figure.previousElementSibling ? 240 : 436);
  paint((figure) => (figure.parentNode.matches(".beside") ? beside(figure) : PRINTED_PIXELS));
  addEventListener("afterprint", () => paint(() => null), { once: true });
});

function notice(words) {
  return (chart) => {
    chart.begin(40);
    chart.text(words, 0, 20, "left", chart.width, GREY);
  };
}

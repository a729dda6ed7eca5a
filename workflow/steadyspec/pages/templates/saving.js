// Taking a chart away: as SVG, and its numbers as TSV.

function download(name, content, type) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function tsvOf(rows) {
  const cell = (value) => {
    if (typeof value === "number") return Number.isFinite(value) ? String(Number(value.toPrecision(10))) : "";
    // An apostrophe keeps a spreadsheet from running text as a formula.
    const text = String(value ?? "").replace(/^('*\s*[=+@-])/, "'$1");
    return /[\t\n\r"]|^\s*#/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return rows.map((row) => `${row.map(cell).join("\t")}\n`).join("");
}

// Stands in for a canvas's context, as far as the charts use one, and writes SVG.
class SvgPen {
  constructor(measurer) {
    this.measurer = measurer;
    this.reset();
  }

  reset() {
    Object.assign(this, { globalAlpha: 1, lineWidth: 1, fillStyle: INK, strokeStyle: INK, textAlign: "left", dash: [], path: "" });
    this.root = this.parent = this.node("svg", {});
    this.saved = [];
    this.nClips = 0;
  }

  node(tag, attributes, ...children) {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, typeof value === "number" ? Number(value.toFixed(2)) : value);
    made.append(...children);
    return made;
  }

  add(tag, attributes, ...children) {
    const opacity = this.globalAlpha < 1 ? { opacity: this.globalAlpha } : {};
    return this.parent.appendChild(this.node(tag, { ...attributes, ...opacity }, ...children));
  }

  group(attributes) {
    this.parent = this.parent.appendChild(this.node("g", attributes));
  }

  step(command, ...numbers) {
    if (!numbers.every(Number.isFinite)) return;
    this.path += (this.path || command !== "L" ? command : "M") + numbers.map((value) => Number(value.toFixed(2))).join(" ");
  }

  save() { this.saved.push(this.parent); }
  restore() { this.parent = this.saved.pop(); }
  scale() {}
  translate(x, y) { this.group({ transform: `translate(${x} ${y})` }); }
  rotate(angle) { this.group({ transform: `rotate(${(angle * 180) / Math.PI})` }); }
  setLineDash(dash) { this.dash = dash; }
  measureText(words) { return Object.assign(this.measurer, { font: this.font }).measureText(words); }
  beginPath() { this.path = ""; }
  moveTo(x, y) { this.step("M", x, y); }
  lineTo(x, y) { this.step("L", x, y); }
  closePath() { this.path += this.path && "Z"; }

  rect(x, y, width, height) {
    [[x, y], [x + width, y], [x + width, y + height], [x, y + height]].forEach((corner, at) => this.step(at ? "L" : "M", ...corner));
    this.closePath();
  }

  arc(x, y, radius, from, to) {
    const pointAt = (share) => [x + radius * Math.cos(from + share * (to - from)), y + radius * Math.sin(from + share * (to - from))];
    to = Math.min(to, from + 2 * Math.PI);
    this.step("L", ...pointAt(0));
    for (const share of [0.5, 1]) this.step("A", radius, radius, 0, 0, 1, ...pointAt(share));
  }

  clip() {
    const id = `clip-${++this.nClips}`;
    this.root.append(this.node("clipPath", { id }, this.node("path", { d: this.path })));
    this.group({ "clip-path": `url(#${id})` });
  }

  fill() {
    if (this.path) this.add("path", { d: this.path, fill: this.fillStyle });
  }

  stroke() {
    const dashes = this.dash.length ? { "stroke-dasharray": this.dash.join(" ") } : {};
    if (this.path) this.add("path", { d: this.path, fill: "none", stroke: this.strokeStyle, "stroke-width": this.lineWidth, ...dashes });
  }

  fillRect(x, y, width, height) {
    if (!Number.isFinite(x + y + width + height)) return;
    const corner = { x: Math.min(x, x + width), y: Math.min(y, y + height) };
    this.add("rect", { ...corner, width: Math.abs(width), height: Math.abs(height), fill: this.fillStyle, "shape-rendering": "crispEdges" });
  }

  fillText(words, x, y) {
    const anchor = { left: "start", center: "middle", right: "end" }[this.textAlign];
    if (words && Number.isFinite(x + y)) this.add("text", { x, y: y + 4, fill: this.fillStyle, "text-anchor": anchor, "font-size": parseFloat(this.font) }, words);
  }

  text(width, height) {
    const whole = { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": "sans-serif", "stroke-linejoin": "round" };
    return new XMLSerializer().serializeToString(this.node("svg", whole, ...this.root.childNodes));
  }
}

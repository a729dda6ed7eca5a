// The viewer's buttons, keys and mouse.

// A shorter drag, in pixels, is a click.
const LEAST_DRAG = 4;

function listenToViewer(viewer) {
  const changeGain = (step) => {
    byId("gain").value = chosen("gain") + step;
    viewer.move(viewer.from);
  };
  const clicks = {
    earlier: () => viewer.move(viewer.from - viewer.seconds), later: () => viewer.move(viewer.from + viewer.seconds),
    "zoom-in": () => viewer.zoom(0.5), "zoom-out": () => viewer.zoom(2), previous: () => viewer.step(-1), next: () => viewer.step(1),
    "mark-bad": () => viewer.mark("bad"), "mark-good": () => viewer.mark("good"),
    undo: () => viewer.corrections.undo(), "save-corrections": () => viewer.corrections.save(),
  };
  for (const [id, onclick] of Object.entries(clicks)) byId(id).onclick = onclick;
  const keys = {
    arrowleft: () => viewer.move(viewer.from - viewer.seconds / 4), arrowright: () => viewer.move(viewer.from + viewer.seconds / 4),
    pageup: clicks.earlier, pagedown: clicks.later, home: () => viewer.move(viewer.first), end: () => viewer.move(viewer.last),
    arrowup: () => changeGain(1), arrowdown: () => changeGain(-1), "+": clicks["zoom-in"], "=": clicks["zoom-in"], "-": clicks["zoom-out"],
    n: clicks.next, p: clicks.previous, b: clicks["mark-bad"], g: clicks["mark-good"], u: clicks.undo, escape: () => viewer.select(null),
    c: () => {
      byId("signal").selectedIndex = 1 - byId("signal").selectedIndex;
      viewer.move(viewer.from);
    },
  };
  byId("viewer").onkeydown = (event) => {
    if (event.target.matches("input, select") || event.altKey) return;
    const key = event.key.toLowerCase(), action = event.ctrlKey || event.metaKey ? key === "z" && clicks.undo : keys[key];
    if (!action) return;
    event.preventDefault();
    action();
  };
  byId("viewer-controls").onchange = () => viewer.move(byId("from").valueAsNumber, byId("seconds").valueAsNumber);
  byId("marking").oninput = () => viewer.readSelection();
  const { canvas } = byId("traces").chart, timeline = byId("timeline").chart;
  canvas.onkeydown = timeline.canvas.onkeydown = null;
  timeline.canvas.addEventListener("pointermove", (event) => event.buttons && timeline.pointAt(event.offsetX, event.offsetY).choose());
  listenForDrags(viewer, canvas);
  // The plain wheel scrolls the page, as everywhere else.
  canvas.addEventListener("wheel", (event) => {
    const sideways = event.shiftKey ? event.deltaX || event.deltaY : Math.abs(event.deltaX) > Math.abs(event.deltaY) && event.deltaX;
    if (!viewer.box || !(event.ctrlKey || sideways)) return;
    event.preventDefault();
    if (event.ctrlKey) viewer.zoom(2 ** clamp(event.deltaY / 100, -1, 1), viewer.box.x.at(event.offsetX));
    else viewer.move(viewer.from + (sideways / canvas.clientWidth) * viewer.seconds);
  }, { passive: false });
  for (const link of document.querySelectorAll("[data-channels]")) {
    link.onclick = (event) => {
      event.preventDefault();
      viewer.goToChannels(JSON.parse(link.dataset.channels));
    };
  }
}

function listenForDrags(viewer, canvas) {
  let pressed = null;
  const pointOf = ({ offsetX: x, offsetY: y }) => ({
    x, time: clamp(viewer.box.x.at(x), viewer.view.from, viewer.view.to),
    row: viewer.view.rows[clamp(Math.round(viewer.box.y.at(y)), 0, viewer.view.rows.length - 1)],
  });
  canvas.addEventListener("pointerdown", (event) => {
    if (!viewer.box || event.button || event.offsetY < viewer.box.top) return;
    pressed = pointOf(event);
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!pressed) return;
    const now = pointOf(event);
    pressed.isDrag ||= Math.abs(now.x - pressed.x) >= LEAST_DRAG;
    const row = now.row === pressed.row && !event.shiftKey ? now.row : null;
    if (pressed.isDrag) viewer.select({ row, onset: Math.min(now.time, pressed.time), end: Math.max(now.time, pressed.time) });
  });
  canvas.addEventListener("pointerup", () => {
    if (pressed && !pressed.isDrag) {
      const { x, row, time } = pressed, mark = viewer.marks.find((found) => found.row === row && found.onset <= time && time < found.end);
      viewer.select(x < viewer.box.left ? { row, isWhole: true } : mark);
    }
    pressed = null;
  });
  canvas.addEventListener("pointercancel", () => (pressed = null));
}

// Zooming, panning, picking out jobs and the tooltip. It follows drawing.js in one script.

const ZOOM_STEP = 1.6;
const PAN_STEP = 0.2;
const DRAG_PIXELS = 4;
const HOVER_PIXELS = 2;
const earliest = Math.min(0, data.timeWindow[0]);
const latest = Math.max(data.horizon, data.timeWindow[1]);
const shortestSpan = Math.min(latest * 1e-7, data.timeWindow[1] - data.timeWindow[0]);
const tooltip = byId("tooltip");
const outline = byId("outline");

// Events can come faster than a large chart is drawn, so it is drawn at most once a frame.
let frame = 0;

function redraw() {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(draw);
}

function showTimes(from, span) {
  view.from = clamp(from, earliest, latest - span);
  view.to = view.from + span;
  hideTooltip();
  redraw();
}

// Returns whether there was room to zoom.
function zoom(factor, fixedTime = (view.from + view.to) / 2) {
  const before = view.to - view.from;
  const span = clamp(before / factor, shortestSpan, latest - earliest);
  if (Math.abs(span / before - 1) < 1e-6) return false;
  showTimes(fixedTime - ((fixedTime - view.from) * span) / before, span);
  return true;
}

function pan(share) {
  showTimes(view.from + share * (view.to - view.from), view.to - view.from);
}

function pick(jobs) {
  view.pickedJobs = new Set(jobs);
  const names = jobs.map(jobName).join(", ");
  byId("status").textContent = jobs.length ? `Picked out: ${jobs.length > 1 ? "jobs" : "job"} ${names}` : "";
  redraw();
}

function reset() {
  byId("find").value = "";
  pick(data.pickedJobs);
  showTimes(data.timeWindow[0], data.timeWindow[1] - data.timeWindow[0]);
}

// An operation's start or end at a height in its lane. Between two tracks, that is on the ribbon's slant.
function timeAtHeight(times, height) {
  const part = Math.max(tracks.findLastIndex(([top]) => top <= height), 0);
  const bottom = tracks[part][1];
  if (height <= bottom || part === tracks.length - 1) return times[part];
  return times[part] + ((times[part + 1] - times[part]) * (height - bottom)) / (tracks[part + 1][0] - bottom);
}

function operationAt(event) {
  if (operationOfBar.has(event.target)) return operationOfBar.get(event.target);
  const box = chart.getBoundingClientRect();
  const row = (event.clientY - box.top) / view.laneHeight;
  const height = (row % 1) - 0.5;
  const x = event.clientX - box.left;
  let nearest = { distance: HOVER_PIXELS };
  for (const operation of lanes[Math.floor(row)]?.operations ?? []) {
    const [left, right] = [operation.start, operation.end].map((times) => xOf(timeAtHeight(times, height)));
    const distance = Math.max(left - x, x - right, 0);
    if (distance <= nearest.distance) nearest = { distance, operation };
  }
  return nearest.operation;
}

function hideTooltip() {
  tooltip.hidden = outline.hidden = true;
}

function showTooltip(event) {
  const operation = operationAt(event);
  if (!operation) return hideTooltip();
  const written = (times) => (isFuzzy ? `(${times.join(", ")})` : times[1]);
  tooltip.textContent = [
    `Job ${jobName(operation.job)}, operation ${operation.number}`,
    `Machine ${operation.lane.name}`,
    `Start ${written(operation.start)}`,
    `End ${written(operation.end)}`,
  ].join("\n");
  tooltip.hidden = false;
  const beside = (pointer, size, room) => Math.max(0, pointer + 14 + size < room ? pointer + 14 : pointer - 14 - size);
  tooltip.style.left = `${beside(event.clientX, tooltip.offsetWidth, innerWidth)}px`;
  tooltip.style.top = `${beside(event.clientY, tooltip.offsetHeight, innerHeight)}px`;
  const bar = bars.get(operation)?.getBoundingClientRect();
  outline.hidden = !bar;
  for (const side of bar ? ["left", "top", "width", "height"] : []) outline.style[side] = `${bar[side]}px`;
}

let press = null;

chart.addEventListener("pointerdown", (event) => {
  press = { x: event.clientX, y: event.clientY, from: view.from, scrollTop: scroller.scrollTop, isDrag: false };
});

chart.addEventListener("pointermove", (event) => {
  if (!press || event.buttons !== 1) return showTooltip(event);
  const [right, down, span] = [event.clientX - press.x, event.clientY - press.y, view.to - view.from];
  press.isDrag ||= Math.hypot(right, down) > DRAG_PIXELS;
  if (!press.isDrag) return;
  chart.setPointerCapture(event.pointerId);
  scroller.scrollTop = press.scrollTop - down;
  showTimes(press.from - (right / view.width) * span, span);
});

chart.addEventListener("pointerleave", hideTooltip);

chart.addEventListener("click", (event) => {
  const wasDrag = press?.isDrag;
  press = null;
  if (wasDrag) return;
  const job = operationAt(event)?.job;
  const others = event.shiftKey ? [...view.pickedJobs].filter((other) => other !== job) : [];
  const isDropped = view.pickedJobs.has(job) && (event.shiftKey || view.pickedJobs.size === 1);
  pick(job && !isDropped ? [...others, job] : others);
  showTooltip(event);
});

chart.addEventListener("wheel", (event) => {
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
  if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    pan((pixels * (event.deltaX || event.deltaY)) / view.width);
    event.preventDefault();
    return;
  }
  const fixedTime = timeAt(event.clientX - chart.getBoundingClientRect().left);
  // With the whole schedule in view the wheel scrolls on, so that it does not trap the reader of a report.
  if (zoom(ZOOM_STEP ** ((-pixels * event.deltaY) / 150), fixedTime)) event.preventDefault();
}, { passive: false });

const commands = [
  { button: "zoom-in", keys: ["+", "="], run: () => zoom(ZOOM_STEP) },
  { button: "zoom-out", keys: ["-", "_"], run: () => zoom(1 / ZOOM_STEP) },
  { button: "earlier", keys: ["ArrowLeft"], run: () => pan(-PAN_STEP) },
  { button: "later", keys: ["ArrowRight"], run: () => pan(PAN_STEP) },
  { button: "reset", keys: ["0", "Home"], run: reset },
  { keys: ["ArrowUp"], run: () => scroller.scrollBy(0, -view.laneHeight) },
  { keys: ["ArrowDown"], run: () => scroller.scrollBy(0, view.laneHeight) },
  { keys: ["Escape"], run: () => pick([]) },
];
for (const { button, run } of commands) if (button) byId(button).addEventListener("click", run);

addEventListener("keydown", (event) => {
  const command = commands.find(({ keys }) => keys.includes(event.key));
  if (!command || event.target === byId("find") || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  command.run();
});

byId("find").addEventListener("input", ({ target }) => {
  const name = target.value.trim();
  const job = data.jobs.indexOf(name) + 1;
  pick(job ? [job] : []);
  if (name && !job) byId("status").textContent = `There is no job ${name}`;
});

scroller.addEventListener("scroll", () => {
  hideTooltip();
  if (operationCount > MOST_IN_DETAIL) redraw();
});
// A frame in another page may get its size only after the first drawing, and then no resize event tells of it.
new ResizeObserver(() => {
  if (chart.clientWidth !== view.width || scroller.clientHeight !== view.height) redraw();
}).observe(scroller);

drawMachineNames();
reset();
// The first drawing waits for no frame, so that the page is whole once it has loaded.
cancelAnimationFrame(frame);
draw();

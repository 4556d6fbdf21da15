// Draws the part of the schedule that is in view. Users' names enter the page only as text, never as markup.

const byId = (id) => document.getElementById(id);
const clamp = (value, least, most) => Math.max(least, Math.min(value, most));

const data = JSON.parse(byId("data").textContent);
const { lanes, tracks } = data;
const chart = byId("chart");
const scroller = byId("scroller");
const isFuzzy = tracks.length > 1;
const LIKELY = isFuzzy ? 1 : 0; // The track of the most likely times.
const LANE_PIXELS = { least: 28, most: 96 };
const TICK_PIXELS = 110;
const FARTHEST_PIXEL = 1e5; // Browsers misdraw shapes that reach much further.
// With more operations, lanes out of sight are left out, and narrow operations lose their ribbons and edges.
const MOST_IN_DETAIL = 2500;
const NARROW_PIXELS = 4;
// With more in view, narrow operations lose their colours too, and only show when their machine is busy.
const MOST_IN_COLOUR = 12000;

lanes.forEach((lane, index) => {
  lane.index = index;
  lane.operations = lane.operations.map(([job, number, ...times]) => (
    { job, number, lane, start: times.slice(0, 3), end: times.slice(3) }
  ));
});
const operationCount = lanes.reduce((count, lane) => count + lane.operations.length, 0);
const view = { from: 0, to: 1, pickedJobs: new Set(), width: 1, height: 1, laneHeight: 1 };

const xOf = (time) => {
  const x = ((time - view.from) / (view.to - view.from)) * view.width;
  return Math.round(10 * clamp(x, -FARTHEST_PIXEL, FARTHEST_PIXEL)) / 10;
};
const yOf = (lane, height) => Math.round(10 * (lane.index + 0.5 + height) * view.laneHeight) / 10;
const timeAt = (x) => view.from + (x / view.width) * (view.to - view.from);
const isInView = (start, end) => end >= view.from && start <= view.to;
const jobName = (job) => data.jobs[job - 1];
const colourOf = (job) => data.colours[(job - 1) % data.colours.length];
const isFaded = (job) => view.pickedJobs.size > 0 && !view.pickedJobs.has(job);

function setAttributes(element, attributes) {
  for (const name in attributes) element.setAttribute(name, attributes[name]);
  return element;
}

function svgElement(tag, attributes, ...text) {
  const element = setAttributes(document.createElementNS(chart.namespaceURI, tag), attributes);
  element.append(...text);
  return element;
}

function fill(id, elements) {
  const fragment = new DocumentFragment();
  for (const element of elements) fragment.append(element);
  byId(id).replaceChildren(fragment);
}

const setPath = (id, parts) => byId(id).setAttribute("d", parts.join(""));

function rectangle(lane, start, end, top, bottom) {
  return `M${xOf(start)} ${yOf(lane, top)}H${xOf(end)}V${yOf(lane, bottom)}H${xOf(start)}Z`;
}

function ribbon({ lane, start, end }) {
  const side = (times) => tracks.flatMap((track, part) => track.map((y) => `${xOf(times[part])} ${yOf(lane, y)}`));
  return `M${[...side(start), ...side(end).reverse()].join(" ")}Z`;
}

function outerBars({ lane, start, end }) {
  return rectangle(lane, start[0], end[0], ...tracks[0]) + rectangle(lane, start[2], end[2], ...tracks[2]);
}

function transportLine({ lane, start, end }) {
  return `M${xOf(start)} ${yOf(lane, data.transportHeight)}H${xOf(end) - 2}a1 1 0 0 0 2 0a1 1 0 0 0-2 0`;
}

// One path for all shapes of a lane that look alike is much faster than a path for each.
function drawByColour(id, items, shapeOf, paint = "fill") {
  const paths = new Map();
  for (const item of items) {
    const colour = colourOf(item.job).bar;
    const look = isFaded(item.job) ? "faded" : "";
    const key = item.lane.index + colour + look;
    if (!paths.has(key)) paths.set(key, { d: "", [paint]: colour, class: look });
    paths.get(key).d += shapeOf(item);
  }
  fill(id, [...paths.values()].map((attributes) => svgElement("path", attributes)));
}

function likelyBox({ lane, start, end }) {
  const [left, right] = [start, end].map((times) => clamp(xOf(times[1]), -1, view.width + 1));
  const [top, bottom] = tracks[LIKELY].map((height) => yOf(lane, height));
  return { x: left, y: top, width: Math.max(right - left, 0.5), height: bottom - top };
}

// Each operation's most likely bar is an element of its own, which lasts as long as it is in view.
let bars = new Map();
const operationOfBar = new WeakMap();

function drawLikelyBars(operations) {
  const earlier = bars;
  bars = new Map();
  for (const operation of operations.filter(({ start, end }) => isInView(start[1], end[1]))) {
    const { job, number } = operation;
    const bar = earlier.get(operation) ?? byId("operations").appendChild(
      svgElement("rect", { class: "operation", fill: colourOf(job).bar, "data-job": job, "data-operation": number }),
    );
    setAttributes(bar, likelyBox(operation));
    bar.classList.toggle("faded", isFaded(job));
    bar.classList.toggle("picked", view.pickedJobs.has(job));
    earlier.delete(operation);
    bars.set(operation, bar);
    operationOfBar.set(bar, operation);
  }
  for (const bar of earlier.values()) bar.remove();
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `${getComputedStyle(byId("labels")).fontSize} ${getComputedStyle(chart).fontFamily}`;
const labelWidths = [];

function* labels(operations) {
  let last = {};
  for (const operation of operations) {
    const { job, lane } = operation;
    const box = likelyBox(operation);
    const width = (labelWidths[job] ??= ruler.measureText(jobName(job)).width + 2);
    const x = box.x + box.width / 2;
    // Under the ranking maximum, the bars of one track can overlap.
    if (width > box.width || (last.lane === lane && x - width / 2 < last.right)) continue;
    last = { lane, right: x + width / 2 };
    const look = { fill: colourOf(job).text, class: isFaded(job) ? "faded" : "" };
    yield svgElement("text", { x, y: yOf(lane, 0), ...look }, jobName(job));
  }
}

function drawTimeAxis(height) {
  const least = (TICK_PIXELS / view.width) * (view.to - view.from);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= 0.7 * least);
  const first = Math.ceil(view.from / step);
  const count = Math.floor(view.to / step) - first + 1;
  const times = Array.from({ length: count }, (_, index) => Number(((first + index) * step).toPrecision(15)));
  const left = byId("machines").offsetWidth;
  const fits = (time) => left + xOf(time) + ruler.measureText(time).width / 2 < scroller.offsetWidth - 2;
  fill("axis", times.filter(fits).map((time) => svgElement("text", { x: left + xOf(time), y: 16 }, time)));
  setPath("grid", times.map((time) => `M${xOf(time)} 0V${height}`));
}

function drawMakespan(height) {
  const [low, mode, high] = data.makespan.map(xOf);
  setPath("makespan", isFuzzy ? [`M${low} ${height}L${mode} ${height - 0.8 * view.laneHeight}L${high} ${height}Z`] : []);
  setPath("likely-makespan", [`M${mode} 0V${height}`]);
}

function lanesToDraw() {
  if (operationCount <= MOST_IN_DETAIL) return lanes;
  const first = Math.floor(scroller.scrollTop / view.laneHeight);
  return lanes.slice(first, first + Math.ceil(view.height / view.laneHeight) + 1);
}

// Bars that touch or nearly touch, joined into one.
function busySpans(operations, part) {
  const [top, bottom] = tracks[isFuzzy ? part : 0];
  const gap = timeAt(0.5) - view.from;
  const spans = [];
  for (const { lane, start, end } of operations) {
    const last = spans.at(-1);
    if (last?.lane === lane && start[part] >= last.start && start[part] <= last.end + gap) {
      last.end = Math.max(last.end, end[part]);
    } else {
      spans.push({ lane, start: start[part], end: end[part] });
    }
  }
  return spans.map(({ lane, start, end }) => rectangle(lane, start, end, top, bottom));
}

function drawOperations(operations) {
  const [isCrowded, isColourless] = [MOST_IN_DETAIL, MOST_IN_COLOUR].map((most) => operations.length > most);
  const narrow = timeAt(NARROW_PIXELS) - view.from;
  const isPicked = ({ job }) => view.pickedJobs.has(job);
  const detailed = operations.filter((each) => !isCrowded || each.end[1] - each.start[1] >= narrow || isPicked(each));
  const joinedParts = [...(isCrowded && isFuzzy ? [0, 2] : []), ...(isColourless ? [1] : [])];
  chart.classList.toggle("crowded", isCrowded);
  byId("busy").classList.toggle("faded", view.pickedJobs.size > 0);
  setPath("busy", joinedParts.flatMap((part) => busySpans(operations, part)));
  drawByColour("ribbons", isFuzzy ? detailed : [], ribbon);
  drawByColour("outer-bars", isFuzzy ? detailed : [], outerBars);
  drawLikelyBars(isColourless ? detailed : operations);
  fill("labels", labels(detailed));
  setPath("picked-outlines", operations.filter(isPicked).map(ribbon));
}

function draw() {
  const rows = byId("machines").childElementCount;
  scroller.style.maxHeight = `${rows * LANE_PIXELS.most}px`;
  view.height = scroller.clientHeight;
  view.laneHeight = clamp(Math.floor(view.height / rows), LANE_PIXELS.least, LANE_PIXELS.most);
  const height = rows * view.laneHeight;
  byId("machines").style.setProperty("--lane", `${view.laneHeight}px`);
  chart.setAttribute("height", height);
  view.width = Math.max(chart.clientWidth, 1);

  const shownLanes = lanesToDraw();
  const spans = (kind, make) => shownLanes.flatMap((lane) => (
    lane[kind].filter(([start, end]) => isInView(start, end)).map((span) => make(lane, ...span))
  ));
  drawTimeAxis(height);
  setPath("lane-lines", lanes.map((lane) => `M0 ${yOf(lane, 0.5) - 0.5}H${view.width}`));
  drawOperations(shownLanes.flatMap((lane) => lane.operations.filter(({ start, end }) => isInView(start[0], end[2]))));
  setPath("setups", spans("setups", rectangle));
  setPath("maintenance", spans("maintenance", rectangle));
  const transports = spans("transports", (lane, start, end, job) => ({ lane, start, end, job }));
  drawByColour("transports", transports, transportLine, "stroke");
  drawMakespan(height);
}

function drawMachineNames() {
  const names = [...lanes.map((lane) => lane.name), ...(isFuzzy ? ["Makespan"] : [])];
  fill("machines", names.map((name) => Object.assign(document.createElement("div"), { textContent: name, title: name })));
}

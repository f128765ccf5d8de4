// What the map, the timeline and the controls share. Text is only ever set as text, never as markup.

const run = JSON.parse(document.getElementById("run").textContent);
const byId = (id) => document.getElementById(id);
const robots = new Map(run.robots.map((robot) => [robot.name, robot]));
const team = run.robots.filter((robot) => robot.spans);

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  set(element, attributes).textContent = text;
  return parent.appendChild(element);
}

function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

// The index of the last row that begins by time t, or 0. Each row's first item is its time.
function indexAt(rows, t) {
  let low = 0;
  for (let high = rows.length; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (rows[middle][0] <= t) low = middle;
    else high = middle;
  }
  return low;
}

const valueAt = (rows, t) => rows[indexAt(rows, t)]?.[1];
const seconds = (t) => `${t.toFixed(run.end < 10 ? 2 : 1)} s`;

// The end of the run belongs to what lasts until then.
function spansAt(robot, t, ...kinds) {
  const covers = (span) => span.begin <= t && (t < span.end || span.end === run.end);
  return (robot.spans ?? []).filter((span) => kinds.includes(span.kind) && covers(span));
}

function addArrowhead(svg, id) {
  const size = { viewBox: "0 0 10 10", refX: 9, refY: 5, markerWidth: 6, markerHeight: 6 };
  const marker = add(svg, "marker", { id, orient: "auto-start-reverse", ...size });
  add(marker, "path", { d: "M0 1L10 5L0 9z", fill: "var(--ink)" });
  return `url(#${id})`;
}

const ruler = document.createElement("canvas").getContext("2d");
const fontFamily = getComputedStyle(document.body).fontFamily;

function textWidth(text, size, weight = 400) {
  ruler.font = `${weight} ${size}px ${fontFamily}`;
  return ruler.measureText(text).width;
}

// The first of the texts that fits, or else as much of the last as is of use.
function fitted(texts, size, room, weight = 400) {
  if (room < size) return "";
  const whole = texts.find((text) => textWidth(text, size, weight) <= room);
  if (whole !== undefined) return whole;
  const letters = [...texts.at(-1)].slice(0, room / size * 4);
  while (letters.length > 3 && textWidth(letters.join("") + "…", size, weight) > room) letters.pop();
  return letters.length > 3 ? letters.join("") + "…" : "";
}

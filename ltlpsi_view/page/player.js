// The controls, and the tables that say in words what holds at the time shown.

let now = 0;
let frame = null;
let panels = [];

function show(t) {
  now = Math.min(run.end, Math.max(0, t));
  byId("time").value = now;
  byId("clock").textContent = `${seconds(now)} / ${seconds(run.end)}`;
  for (const update of [...tables, ...panels]) update(now);
}

function pause() {
  cancelAnimationFrame(frame);
  frame = null;
  byId("play").textContent = "Play";
}

function seek(t) {
  pause();
  show(t);
}

function play() {
  let last = null;
  const advance = (stamp) => {
    show(now + ((stamp - (last ?? stamp)) / 1000) * byId("speed").value);
    last = stamp;
    if (now < run.end) frame = requestAnimationFrame(advance);
    else pause();
  };
  if (now >= run.end) show(0);
  byId("play").textContent = "Pause";
  frame = requestAnimationFrame(advance);
}

function partRow(part) {
  const row = add(byId("parts"), "tr");
  const pill = add(add(row, "td"), "span", { class: "state" });
  add(row, "td", {}, part.text);
  return (t) => {
    pill.textContent = valueAt(part.changes, t);
    pill.style.background = `var(--${pill.textContent})`;
  };
}

function robotRow(robot) {
  const row = add(byId("robots"), "tr", { "data-name": robot.name });
  const [name, doing, label] = [0, 1, 2].map(() => add(row, "td"));
  const faults = run.notices.filter((notice) => notice.robot === robot.name);
  name.style.color = robot.colour;
  return (t) => {
    const bindings = valueAt(robot.bindings, t);
    const steps = spansAt(robot, t, "move", "action");
    const waits = spansAt(robot, t, "wait");
    const more = robot.spans.some((span) => span.kind !== "on" && span.end > t);
    const fault = faults.findLast((notice) => notice.t <= t);
    const recovered = fault && robot.spans.some((span) => span.begin > fault.t && span.begin <= t);
    const trouble = fault && !recovered ? `at ${seconds(fault.t)}: ${fault.text}` : "";
    const idle = !bindings.length ? "not in the team" : more || trouble || run.outcome !== "met" ? "" : "done";
    const words = [...steps, ...waits].map((span) => span.words).join(", ") || idle;
    name.textContent = robot.name + (bindings.length ? ` {${bindings.join(", ")}}` : "");
    const switches = spansAt(robot, t, "on").map((span) => span.words);
    doing.textContent = [words, ...switches, trouble].filter(Boolean).join("; ");
    doing.className = trouble ? "trouble" : waits.length ? "waiting" : "";
    label.textContent = valueAt(robot.labels, t) ?? "";
  };
}

function countParts(t) {
  const states = run.parts.map((part) => valueAt(part.changes, t));
  const counts = [...new Set(states)].sort().map((state) => `${states.filter((s) => s === state).length} ${state}`);
  byId("counts").textContent = states.length > 3 ? `: ${counts.join(", ")}` : "";
}

const tables = [countParts, ...run.parts.map(partRow), ...team.map(robotRow)];

for (const notice of run.notices) {
  const row = add(byId("notices"), "tr");
  add(row, "td", {}, seconds(notice.t));
  add(row, "td", {}, notice.text.startsWith(notice.robot ?? "") ? notice.text : `${notice.robot}: ${notice.text}`);
  row.onclick = () => seek(notice.t);
}
byId("events").hidden = !run.notices.length;
document.body.classList.toggle("large", team.length > 12 || run.chart?.regions.length > 40);
byId("map-panel").hidden = !run.chart;
byId("verdict").textContent = run.verdict;
byId("verdict").style.background = `var(--${run.outcome})`;
if (!run.chart) add(add(byId("parts"), "tr"), "td", {}, "The trace has no mission. Name one with --mission.");

if (run.violation !== null) {
  byId("violation").textContent = `Jump to the violation at ${seconds(run.violation)}`;
  // The slider's knob stops 8 pixels short of each end.
  byId("violation-mark").style.left = `calc(8px + (100% - 16px) * ${run.violation / run.end})`;
  for (const button of [byId("violation"), byId("violation-mark")]) {
    button.hidden = false;
    button.onclick = () => {
      seek(run.violation);
      const broken = run.parts.findIndex((part) => valueAt(part.changes, now) === "violated");
      byId("parts").children[broken]?.scrollIntoView({ block: "nearest" });
    };
  }
}

// At first a run takes about half a minute to watch.
const speeds = [0.25, 1, 2, 5, 10, 30, 100, 1000];
for (const speed of speeds) add(byId("speed"), "option", { value: speed }, `${speed}×`);
byId("speed").value = speeds.find((speed) => speed >= 1 && run.end / speed <= 40) ?? speeds.at(-1);
byId("time").max = run.end;
byId("time").oninput = (event) => seek(+event.target.value);
byId("play").onclick = () => (frame === null ? play() : pause());

// Space plays and pauses. The arrow keys go to the last or next change of any label.
const changes = team.flatMap((robot) => robot.labels.map(([t]) => t)).sort((a, b) => a - b);
addEventListener("keydown", (event) => {
  if (event.target.matches("select") || event.altKey || event.metaKey || event.ctrlKey) return;
  if (event.key === "ArrowRight") seek(changes.find((t) => t > now) ?? run.end);
  else if (event.key === "ArrowLeft") seek(changes.findLast((t) => t < now) ?? 0);
  else if (event.key === " " && !event.target.matches("button")) byId("play").click();
  else return;
  event.preventDefault();
});

function layOut() {
  panels = [drawTimeline(byId("timeline"), seek), ...(run.chart ? [drawMap(byId("map"), run.chart)] : [])];
  show(now);
}
addEventListener("resize", layOut);
layOut();

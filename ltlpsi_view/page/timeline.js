// Draws the timeline at the panel's width. Returns the function that moves its cursor to a time.
function drawTimeline(svg, seek) {
  svg.replaceChildren();
  const { width } = svg.getBoundingClientRect();
  const [bar, strip, gap, size] = team.length <= 12 ? [24, 13, 11, 12] : [14, 4, 5, 10];
  const names = team.map((robot) => fitted([robot.name], size, 130, 600));
  const margin = Math.max(30, ...names.map((name) => textWidth(name, size, 600))) + 12;
  const x = (t) => margin + (t / run.end) * (width - margin - 2);
  const arrowhead = addArrowhead(svg, "timeline-arrow");
  const weave = { id: "hatch", width: 6, height: 6, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" };
  const hatch = add(svg, "pattern", weave);
  add(hatch, "rect", { width: 6, height: 6, fill: "#f1f2f4" });
  add(hatch, "rect", { width: 1, height: 6, fill: "#c9cdd4" });
  const [grid, bars, marks] = [0, 1, 2].map(() => add(svg, "g"));

  function addBar(span, y, height, style, ink, texts) {
    const length = x(span.end) - x(span.begin);
    const shape = add(bars, "rect", { x: x(span.begin), y, width: Math.max(0.5, length - 1), height, ...style });
    add(shape, "title", {}, `${span.words}, ${seconds(span.begin)} to ${seconds(span.end)}`);
    const font = Math.min(size, height - 2);
    const text = font >= 9 ? fitted(texts, font, length - 10) : "";
    const place = { x: x(span.begin) + length / 2, y: y + height / 2, "text-anchor": "middle", "font-size": font };
    const halo = span.kind === "wait" ? "halo" : "";
    if (text) add(bars, "text", { ...place, class: halo, fill: ink, "pointer-events": "none" }, text);
    return Boolean(text);
  }

  // A beep or a short action has no room for its name, which goes above the lane from `free` on. Returns its end.
  function nameAbove(span, y, fill, free) {
    const length = textWidth(span.text, 10) + 4;
    const left = Math.min(x(span.begin) + 4, width - length);
    if (team.length > 12 || left < free) return free;
    add(marks, "text", { x: left, y: y - 5, "font-size": 10, class: "halo", fill }, span.text);
    return left + length;
  }

  function nameLane(name, y, fill) {
    add(bars, "text", { x: margin - 10, y, "text-anchor": "end", "font-size": size, "font-weight": 600, fill }, name);
  }

  let y = 27;
  const tops = new Map();
  team.forEach((robot, n) => {
    const fill = robot.colour;
    const switches = [...new Set(robot.spans.filter((span) => span.kind === "on").map((span) => span.text))];
    tops.set(robot.name, y);
    nameLane(names[n], y + bar / 2, fill);
    let free = 0;
    for (const span of robot.spans) {
      const texts = [span.words, span.text];
      if (span.kind === "on") {
        const below = y + bar + 1 + strip * switches.indexOf(span.text);
        if (!addBar(span, below, strip - 1, { fill }, "white", texts)) free = nameAbove(span, y, fill, free);
      } else if (span.kind === "wait") {
        addBar(span, y, bar, { fill: "url(#hatch)" }, "var(--ink)", texts);
      } else if (span.kind === "action") {
        if (!addBar(span, y, bar, { fill }, "white", texts)) free = nameAbove(span, y, fill, free);
      } else if (span.kind === "flip") {
        const r = bar / 4;
        const d = `M${x(span.begin) - r} ${y + bar / 2}l${r} ${-r}l${r} ${r}l${-r} ${r}z`;
        add(add(marks, "path", { d, fill, stroke: "white" }), "title", {}, `${span.words}, ${seconds(span.begin)}`);
      } else {
        addBar(span, y, bar, { fill, "fill-opacity": 0.25 }, "var(--ink)", texts);
      }
    }
    y += bar + strip * switches.length + gap;
  });

  if (run.parts.length) nameLane("task", y + 7, "var(--ink)");
  const row = run.parts.length <= 6 ? 15 : Math.min(8, 90 / run.parts.length);
  // Too many for a name each are sorted by their fate, which makes a staircase of the task's progress.
  const fate = (part) => part.changes.at(-1);
  const byFate = (a, b) => fate(a)[1].localeCompare(fate(b)[1]) || fate(b)[0] - fate(a)[0];
  for (const part of row < 15 ? [...run.parts].sort(byFate) : run.parts) {
    part.changes.forEach(([begin, state], n) => {
      const span = { begin, end: part.changes[n + 1]?.[0] ?? run.end, words: `${state}: ${part.text}` };
      addBar(span, y, row < 15 ? row + 0.5 : row - 1, { fill: `var(--${state})` }, "white", [span.words, state]);
    });
    y += row;
  }

  // An arrow ends on the near edge of its step. One from long before is faint, and runs along that edge.
  for (const link of run.links) {
    const [from, to] = [tops.get(link.source) + bar / 2, tops.get(link.target)];
    const [edge, outwards] = from < to ? [to, -1] : [to + bar, 1];
    const barrier = link.kind === "together";
    const [cause, begin] = [link.cause, link.begin].map((t) => x(t) + (barrier ? 6 : 0));
    const early = begin - cause > 14;
    const way = barrier ? `L${begin} ${to + bar / 2}` : early ? `V${edge + outwards * 3}H${begin}` : `L${begin} ${edge}`;
    const arrow = add(marks, "g", { class: "link", opacity: early ? 0.35 : 1 });
    add(arrow, "circle", { cx: cause, cy: from, r: 2.2, fill: "var(--ink)" });
    add(arrow, "path", {
      d: `M${cause} ${from}${way}`, fill: "none", stroke: "var(--ink)", "stroke-width": 1.3,
      "stroke-dasharray": link.kind === "after" ? "none" : "4 2", "marker-end": barrier ? "none" : arrowhead,
    });
  }
  for (const notice of run.notices) {
    const d = tops.has(notice.robot)
      ? `M${x(notice.t) - 5} ${tops.get(notice.robot) - 5}l10 10m0 -10l-10 10`
      : `M${x(notice.t)} 18V${y}`;
    const style = notice.robot ? { stroke: "var(--alarm)" } : { stroke: "var(--faint)", "stroke-dasharray": "2 3" };
    add(add(marks, "path", { d, "stroke-width": 2.5, ...style }), "title", {}, notice.text);
  }

  const rough = (run.end * 90) / Math.max(100, width - margin);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough);
  for (let n = 0; x(n * step) < width - 25; n++) {
    add(grid, "path", { d: `M${x(n * step)} 17V${y}`, stroke: "#e6e8ec" });
    const place = { x: x(n * step), y: 8, "text-anchor": "middle", "font-size": 11, fill: "var(--faint)" };
    add(grid, "text", place, `${+(n * step).toPrecision(6)} s`);
  }
  if (run.violation !== null) {
    const d = `M${x(run.violation)} 17V${y}`;
    add(svg, "path", { id: "violation-line", d, stroke: "var(--alarm)", "stroke-width": 3 });
  }
  const cursor = add(svg, "path", { stroke: "var(--ink)", fill: "var(--ink)", "pointer-events": "none" });
  set(svg, { height: y + 2 });

  svg.onpointerdown = svg.onpointermove = (event) => {
    const along = event.clientX - svg.getBoundingClientRect().left - margin;
    if (event.buttons === 1) seek((along / (width - margin - 2)) * run.end);
  };
  return (t) => set(cursor, { d: `M${x(t)} ${y}V22l-4 -7h8l-4 7z` });
}

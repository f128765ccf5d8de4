// Draws the map at the panel's size, in pixels. Returns the function that moves the robots to a time.
function drawMap(svg, chart) {
  svg.replaceChildren();
  const { width, height } = svg.getBoundingClientRect();
  const [left, bottom, right, top] = chart.bounds;
  const scale = Math.min((width - 8) / (right - left), (height - 8) / (top - bottom));
  const pixel = ([x, y]) => [
    width / 2 + (x - (left + right) / 2) * scale,
    height / 2 - (y - (top + bottom) / 2) * scale,
  ];
  const path = (...lines) => lines.map((line) => "M" + line.map(pixel).join("L")).join("");
  const stroke = (colour, weight) => ({
    fill: "none", stroke: colour, "stroke-width": weight, "stroke-linecap": "round", "stroke-linejoin": "round",
  });
  const arrowhead = addArrowhead(svg, "map-arrow");
  const few = team.length <= 12;

  for (const region of chart.regions) {
    const border = chart.walls.length ? "none" : "var(--door)";
    add(add(svg, "path", { d: path(region.outline) + "z", fill: region.tint, stroke: border }), "title", {}, region.name);
  }
  const thickness = Math.min(3, Math.max(1, scale / 14));
  const dots = chart.walls.length ? "1 4" : "none";
  add(svg, "path", { d: path(...chart.doors), ...stroke("var(--door)", thickness / 2), "stroke-dasharray": dots });
  add(svg, "path", { d: path(...chart.walls), ...stroke("var(--wall)", thickness) });
  for (const arrow of chart.oneWay) {
    add(svg, "path", { d: path(arrow), ...stroke("var(--faint)", 1.2), "marker-end": arrowhead });
  }
  const [routes, names, bodies, arrows, tags] = [0, 1, 2, 3, 4].map(() => add(svg, "g"));
  const nameBoxes = [];
  for (const region of chart.regions) {
    const size = Math.min(15, region.size * scale);
    const [x, y] = pixel(region.at);
    if (size < 7) continue;
    add(names, "text", { x, y, "font-size": size, "text-anchor": "middle", fill: "var(--faint)" }, region.name);
    nameBoxes.push([x, y, textWidth(region.name, size) / 2, size / 2]);
  }

  const figures = new Map();
  for (const robot of run.robots) {
    const radius = Math.max(robot.spans ? 4 : 2, robot.radius * scale);
    const body = add(bodies, "g", { class: "robot", "data-name": robot.name });
    add(body, "title", {}, robot.name);
    const ring = add(body, "circle", { r: radius + 3.5, ...stroke(robot.colour, 2) });
    add(body, "circle", { r: radius, fill: robot.colour, stroke: "white" });
    add(body, "path", { d: `M0 0H${0.8 * radius}`, ...stroke("white", radius / 4) });
    const style = { class: "halo", "font-size": few ? 12 : 10, "font-weight": 600, "text-anchor": "middle" };
    const ink = robot.spans ? robot.colour : "var(--faint)";
    figures.set(robot.name, {
      robot, radius, body, ring,
      ahead: add(routes, "path", { ...stroke(robot.colour, few ? 1.6 : 1), "stroke-dasharray": "3 5", opacity: 0.8 }),
      behind: add(routes, "path", stroke(robot.colour, few ? 2.6 : 1.5)),
      tag: robot.spans || run.robots.length <= 12 ? add(tags, "text", { ...style, fill: ink }) : null,
    });
  }

  function moveRobot(figure, t) {
    const { track } = figure.robot;
    const index = indexAt(track, t);
    const [from, to] = [track[index], track[index + 1] ?? track[index]];
    const share = to[0] > from[0] ? Math.max(0, (t - from[0]) / (to[0] - from[0])) : 0;
    const point = [1, 2].map((n) => from[n] + share * (to[n] - from[n]));
    const yaw = from[3] + share * Math.atan2(Math.sin(to[3] - from[3]), Math.cos(to[3] - from[3]));
    const points = (first, last) => track.slice(Math.max(0, first), last).map((fix) => fix.slice(1, 3));
    figure.at = pixel(point);
    figure.on = spansAt(figure.robot, t, "on").map((span) => span.text);
    set(figure.body, { transform: `translate(${figure.at}) rotate(${(-yaw * 180) / Math.PI})` });
    set(figure.ring, { display: figure.on.length ? "inline" : "none" });
    // A long patrol would cover the map, so only so much of it is drawn each way.
    set(figure.behind, { d: path([...points(index - 400, index + 1), point]) });
    set(figure.ahead, { d: path([point, ...points(index + 1, index + 400)].reverse()) });
  }

  // Returns the boxes of the arrowheads.
  function pointAtPeers(figure, t) {
    const heads = [];
    for (const peer of spansAt(figure.robot, t, "wait").flatMap((span) => span.peers)) {
      const other = figures.get(peer);
      if (!other) continue;
      const way = [0, 1].map((n) => other.at[n] - figure.at[n]);
      const along = (point, length) => point.map((value, n) => value + (way[n] * length) / (Math.hypot(...way) || 1));
      const d = `M${along(figure.at, figure.radius + 2)}L${along(other.at, -other.radius - 3)}`;
      const ends = { class: "wait", "data-from": figure.robot.name, "data-to": peer, "marker-end": arrowhead };
      add(arrows, "path", { d, ...stroke("var(--ink)", few ? 1.8 : 1.2), ...ends });
      heads.push([...along(other.at, -other.radius - 8), 5, 5]);
    }
    return heads;
  }

  // A box is its middle, half its width and half its height. A name that finds no free side is left out.
  function placeTag(figure, boxes, avoided) {
    const size = few ? 12 : 10;
    const name = figure.robot.name;
    const text = fitted([few && figure.on.length ? `${name}: ${figure.on.join(", ")}` : name, name], size, 170, 600);
    const [w, h, gap] = [textWidth(text, size, 600) / 2, size * 0.6, figure.radius + 5];
    const places = [[0, 1], [0, -1], [1, 0], [-1, 0]].map(([x, y]) => [
      Math.min(width - w, Math.max(w, figure.at[0] + x * (w + gap))),
      Math.min(height - h, Math.max(h, figure.at[1] + y * (h + gap))),
    ]);
    const hits = ([x, y]) => (box) => Math.abs(x - box[0]) < w + box[2] && Math.abs(y - box[1]) < h + box[3];
    const free = places.filter((place) => !boxes.some(hits(place)));
    const place = free.find((place) => !avoided.some(hits(place))) ?? free[0];
    figure.tag.textContent = place ? text : "";
    if (!place) return;
    set(figure.tag, { x: place[0], y: place[1] });
    boxes.push([...place, w, h]);
  }

  return (t) => {
    const all = [...figures.values()];
    arrows.replaceChildren();
    for (const figure of all) moveRobot(figure, t);
    const heads = all.flatMap((figure) => pointAtPeers(figure, t));
    const tagged = all.filter((figure) => figure.tag);
    const boxes = tagged.map((figure) => [...figure.at, figure.radius, figure.radius]);
    for (const figure of tagged) placeTag(figure, boxes, [...nameBoxes, ...heads]);
  };
}

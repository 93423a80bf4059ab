// Draws graphs whose geometry is already in the data.

const LINE_HEIGHT = 15;
/** Below this a graph scrolls, since its text would be too small to read. */
const LEAST_ZOOM = 0.66;

/** @type {(label: string, drawing: Object, ...children: Child[]) => Element} */
function graph(label, drawing, ...children) {
  const picture = chart(label, drawing.width, drawing.height, children);
  return scroller(label, fill(picture, { class: "graph", style: `min-width: ${drawing.width * LEAST_ZOOM}px` }, []));
}

/** @type {(arrow: Object, colour: string, line: Object, attributes?: Object, title?: string) => Element} */
const drawArrow = (arrow, colour, line, attributes = {}, title = "") =>
  svg(
    "g",
    attributes,
    title && svg("title", {}, title),
    svg("path", { d: arrow.line, fill: "none", stroke: colour, ...line }),
    svg("path", { d: arrow.head, fill: colour }),
  );

/** @type {(place: Object, lines: string[], title: string, look: Object, ink?: string) => Element} */
function drawBox({ x, y, width, height }, lines, title, look, ink = "#111") {
  const first = y - (LINE_HEIGHT * (lines.length - 1)) / 2;
  return svg(
    "g",
    { class: "box" },
    svg("title", {}, title),
    svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 5, ...look }),
    lines.map((line, index) => caption(x, first + LINE_HEIGHT * index, line, "middle", { fill: ink })),
  );
}

/** @type {(map: Object, name: string) => Element} */
function processMap(map, name) {
  const most = Math.max(...map.edges.map(([, , count]) => count));
  const nameOf = (vertex) => ({ start: "Start", end: "End" })[vertex] ?? data.activities[vertex].name;
  const arrows = map.edges.map(([source, target, count], index) => {
    const weight = Math.sqrt(count / most);
    const title = `${nameOf(map.vertices[source][0])} → ${nameOf(map.vertices[target][0])}: ${grouped(count)}`;
    const colour = `hsl(220 18% ${68 - 42 * weight}%)`;
    return drawArrow(map.arrows[index], colour, { "stroke-width": 0.7 + 2.8 * weight }, { class: "edge" }, title);
  });
  const boxes = map.vertices.map(([vertex, count], index) => {
    const place = map.boxes[index];
    if (typeof vertex === "string") {
      return drawBox(place, [nameOf(vertex)], counted(count, "case"), { fill: "#17233b", rx: 13 }, "#fff");
    }
    const { lines, colour, name } = data.activities[vertex];
    const box = drawBox(place, [...lines, grouped(count)], name, { fill: colour, stroke: "#0003" });
    fill(box.lastChild, { "font-size": 10.5, opacity: 0.75 }, []);
    return box;
  });
  const labels = map.arrows.map(({ x, y, label }) => [
    svg("rect", { x: x - 3 * label.length, y: y - 6, width: 6 * label.length, height: 12, fill: "#fff" }),
    caption(x, y, label, "middle", { "font-size": 11 }),
  ]);
  return graph(`Process map of ${name}`, map, arrows, boxes, labels);
}

/** The graph of two clusters, marked with the edits between them, and how many edges it shows.
 * @type {(layout: Object, script: Object) => [Element, number]} */
function diffGraph(layout, script) {
  const stylesOf = (marks) =>
    marks.split(",").map((digits) => [...digits].map((digit) => data.comparisons.styles[digit]));
  const [ofBoxes, ofArrows] = [script.boxes, script.arrows].map(stylesOf);
  const arrows = layout.arrows.map((arrow, index) =>
    ofArrows[index].map(({ colour, dashes, width, name }, position, all) => {
      const shift = all.length > 1 ? 4 * position - 2 : 0;
      return drawArrow(
        arrow,
        colour,
        { "stroke-dasharray": dashes, "stroke-width": width },
        { transform: `translate(${shift} 0)` },
        name,
      );
    }),
  );
  const boxes = layout.boxes.map((place, index) =>
    ofBoxes[index].map((style) => {
      const { lines, colour, name } = data.activities[layout.activities[index]];
      const edited = { fill: style.tint, stroke: style.colour, "stroke-dasharray": style.dashes, "stroke-width": 2 };
      const isKept = style === data.comparisons.styles[0];
      return drawBox(
        place,
        lines,
        isKept ? name : `${name}: ${style.name}`,
        isKept ? { fill: colour, stroke: "#0003" } : edited,
      );
    }),
  );
  return [graph("Both process maps as one", layout, arrows, boxes), arrows.filter((marks) => marks.length).length];
}

/** @type {(colour: string, dashes: string) => Element} */
const lineSample = (colour, dashes) =>
  chart("", 36, 8, svg("path", { d: "M0 4h36", stroke: colour, "stroke-dasharray": dashes, "stroke-width": 2 }));

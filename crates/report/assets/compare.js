// The section that compares the process maps of two clusters.

const EDIT_KINDS = [
  ["Insertions", 2],
  ["Deletions", 1],
  ["Replacements", 3],
];
const MAX_RADAR_AXES = 16;
const comparison = { from: 0, to: 1, algorithm: "edges" };

/** @type {(from: number, to: number) => ?Object} */
const scriptOf = (from, to) => data.comparisons.pairs[from][to]?.[comparison.algorithm];
/** @type {(script: Object) => number} */
const distanceOf = ({ counts }) => counts[0] + counts[1] + counts[2];

/** @type {(script: Object) => Child} */
function operationsTable(script) {
  const part = (activities) => activities.map((activity, index) => [index > 0 && " → ", chip(activity)]);
  const row = ([from, to]) => {
    const verb = !from.length ? "Insert" : !to.length ? "Delete" : "Replace";
    const what = [html("div", {}, part(from)), html("div", {}, verb === "Replace" && "by ", part(to))];
    return html("tr", {}, html("td", {}, from.length === 1 ? `${verb} step` : verb), html("td", {}, what));
  };
  const total = distanceOf(script);
  const list = scroller("Operations", html("table", { class: "ruled" }, script.listed.map(row)));
  list.classList.add("operations");
  return [
    script.listed.length < total &&
      note(`The first ${script.listed.length} of ${grouped(total)}, common arrows first.`),
    list,
  ];
}

/** @type {(choose: (from: number, to: number) => void) => Element} */
function bubbleChart(choose) {
  const count = data.clusters.length;
  const step = Math.min(count > 8 ? 54 : 320 / count, 70, 480 / count);
  const place = (index) => 42 + step * (index + 0.5);
  const scripts = data.clusters
    .flatMap((_, from) => data.clusters.map((_, to) => [from, to, scriptOf(from, to)]))
    .filter((entry) => entry[2]);
  const most = Math.max(1, ...scripts.map(([, , script]) => distanceOf(script)));
  const bubbles = scripts.map(([from, to, script]) => {
    const isChosen = from === comparison.from && to === comparison.to;
    const [x, y, distance] = [place(to), place(from), distanceOf(script)];
    return svg(
      "g",
      { class: "clickable bubble", onclick: () => choose(from, to) },
      svg(
        "title",
        {},
        `${clusterName(data.clusters[from].number)} to ${clusterName(data.clusters[to].number)}: ${distance}`,
      ),
      svg("circle", {
        cx: x,
        cy: y,
        r: Math.max(1, 0.47 * step * Math.sqrt(distance / most)),
        fill: isChosen ? "#f7c65c" : "#b7d0ee",
        stroke: isChosen ? "#111" : "none",
      }),
      step >= 32 && caption(x, y, grouped(distance), "middle", { "font-size": 11 }),
    );
  });
  const every = Math.ceil(20 / step);
  const heads = data.clusters.map(
    ({ number }, index) =>
      index % every === 0 && [
        caption(place(index), 31, shortName(number)),
        caption(37, place(index), shortName(number), "end"),
      ],
  );
  const middle = place(count / 2 - 0.5);
  const titles = [
    caption(middle, 10, "to", "middle", { class: "axis" }),
    caption(-middle, 8, "from", "middle", { class: "axis", transform: "rotate(-90)" }),
  ];
  return chart("Graph distances between all clusters", place(count), place(count), titles, heads, bubbles);
}

/** @type {(axes: string[], series: {name: string, colour: string, dashes: string, values: number[]}[]) => Child} */
function radar(axes, series) {
  const rings = ticks(0, Math.max(3, ...series.flatMap(({ values }) => values)), 3);
  const radius = scale(0, rings.at(-1), 0, 115);
  const at = (index, length) => {
    const angle = (2 * Math.PI * index) / axes.length;
    return [215 + length * Math.sin(angle), 145 - length * Math.cos(angle)];
  };
  const polygon = (values, look) =>
    svg("polygon", { points: values.map((value, index) => at(index, radius(value))).join(" "), ...look });
  const web = rings.slice(1).map((ring) =>
    polygon(
      axes.map(() => ring),
      { fill: "none", stroke: "#dde1e8" },
    ),
  );
  const spokes = axes.map((name, index) => {
    const [x, y] = at(index, 128);
    const anchor = Math.abs(x - 215) < 12 ? "middle" : x < 215 ? "end" : "start";
    return [svg("path", { d: `M215 145L${at(index, 115)}`, stroke: "#dde1e8" }), caption(x, y, name, anchor)];
  });
  const shapes = series.map(({ colour, dashes, values }) =>
    polygon(values, {
      fill: colour,
      "fill-opacity": 0.08,
      stroke: colour,
      "stroke-width": 2,
      "stroke-dasharray": dashes,
      "stroke-linejoin": "round",
    }),
  );
  const labels = rings
    .slice(1)
    .map((ring) => caption(220, 150 - radius(ring), grouped(ring), "start", { class: "axis halo" }));
  return [
    chart("Operations to each other cluster", 430, 290, web, spokes, shapes, labels),
    legend(series.map(({ colour, dashes, name }) => [lineSample(colour, dashes), name])),
  ];
}

/** A radar needs three axes. With fewer other clusters, the kinds of operation are the axes.
 * @type {() => Child} */
function operationsRadar() {
  const all = data.clusters
    .map(({ number }, to) => ({ number, counts: scriptOf(comparison.from, to)?.counts }))
    .filter(({ counts }) => counts);
  const others = all.slice(0, MAX_RADAR_AXES);
  if (others.length < 3) {
    const series = others.map(({ number, counts }, index) => ({
      name: `to ${clusterName(number)}`,
      colour: clusterColour(number),
      dashes: index ? "7 4" : "none",
      values: counts,
    }));
    return radar(
      EDIT_KINDS.map(([name]) => name),
      series,
    );
  }
  const series = EDIT_KINDS.map(([name, style], kind) => ({
    ...data.comparisons.styles[style],
    name,
    values: others.map(({ counts }) => counts[kind]),
  }));
  const names = others.map(({ number }) => (others.length > 9 ? shortName(number) : clusterName(number)));
  return [others.length < all.length && note(`To the ${others.length} largest other clusters.`), radar(names, series)];
}

/** @type {(choose: (from: number, to: number) => void) => Element} */
function comparisonPanels(choose) {
  const { from, to, algorithm } = comparison;
  const { pairs, layouts, styles, min_share: minShare } = data.comparisons;
  const [a, b] = [from, to].map((index) => data.clusters[index].number);
  const script = scriptOf(from, to);
  if (!script) return panel("Choose two different clusters", {});
  const [picture, drawn] = diffGraph(layouts[pairs[from][to].layout], script);
  const [insertions, deletions, replacements] = script.counts;
  const all = pairs[from][to].all_edges;
  const command = `tracekin graph-diff RUN --clusters ${a},${b} --algorithm ${algorithm}${minShare ? ` --min-share ${minShare}` : ""}`;
  return html(
    "div",
    { class: "columns uneven" },
    panel(
      `From ${clusterName(a)} to ${clusterName(b)}: ${counted(distanceOf(script), "operation")}`,
      { id: "diff" },
      note(
        `It takes ${counted(insertions, "insertion")}, ${counted(deletions, "deletion")} and ${counted(replacements, "replacement")} to turn one process map into the other. `,
        minShare > 0 && `Arrows that under ${percent(minShare)} of a cluster's cases take are left out. `,
        drawn < all &&
          `${drawn} of the ${grouped(all)} arrows are drawn: the commonest, and the commonest that differ.`,
      ),
      legend(
        styles
          .slice(0, algorithm === "edges" ? 5 : 6)
          .map(({ colour, dashes, name }) => [lineSample(colour, dashes), name]),
      ),
      picture,
    ),
    panel("Operations", { class: "fitted" }, operationsTable(script), note(html("code", {}, command))),
    html(
      "div",
      { class: "columns wide" },
      panel("Between all clusters", {}, note("A larger bubble means more operations."), bubbleChart(choose)),
      panel(`From ${clusterName(a)} to the others`, { id: "radar" }, operationsRadar()),
    ),
  );
}

if (data.comparisons) {
  const holder = html("div");
  const menus = {};
  const choose = (from, to) => {
    Object.assign(comparison, { from, to, algorithm: menus.algorithm.value });
    [menus.from.value, menus.to.value] = [from, to];
    holder.replaceChildren(comparisonPanels(choose));
  };
  const menu = (key, label, options) => {
    const onchange = () => choose(Number(menus.from.value), Number(menus.to.value));
    menus[key] = html(
      "select",
      { id: key, onchange },
      options.map(([value, name]) => html("option", { value }, name)),
    );
    return html("label", {}, `${label} `, menus[key]);
  };
  const clusters = data.clusters.map(({ number }, index) => [index, clusterName(number)]);
  const algorithms = [
    ["edges", "edges: arrow by arrow"],
    ["two-factor", "two-factor: steps first"],
  ];
  const controls = html(
    "div",
    { class: "controls" },
    menu("from", "From", clusters),
    menu("to", "to", clusters),
    menu("algorithm", "by", algorithms),
  );
  document.getElementById("compare").append(controls, holder);
  choose(0, 1);
} else {
  const why =
    data.clusters.length < 2
      ? "It takes two clusters to compare."
      : "The process maps are too large to compare here. Use tracekin graph-diff.";
  document.getElementById("compare").append(note(why));
}

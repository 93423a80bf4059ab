// The section on one cluster at a time.

const SIGNS = {
  same: ["", ""],
  values: ["≈", "same step, other details"],
  insert: ["+", "extra step"],
  delete: ["−", "missing step"],
  substitute: ["≠", "another step"],
  transpose: ["⇄", "in the other order"],
};
const MAX_LEGEND = 40;

/** @type {(cluster: Object) => Element} */
function mapPanel({ maps, number }) {
  const holder = html("div");
  const show = (level) => {
    const map = maps[level];
    const extent =
      map.edges.length === map.all_edges
        ? `All ${counted(map.all_edges, "arrow")} are drawn.`
        : `${map.edges.length} of ${grouped(map.all_edges)} arrows are drawn, with ${percent(map.coverage)} of all steps.`;
    holder.replaceChildren(
      note(`An arrow counts how often one step directly follows another. ${extent}`),
      processMap(map, clusterName(number)),
    );
  };
  const names = maps.length === 3 ? ["Main path", "More", "Most detail"] : ["Main path", "More detail"];
  const control = choices(
    "Detail",
    maps.map((_, level) => ({ name: names[level] })),
    Math.min(1, maps.length - 1),
    show,
  );
  return panel("Process map", { class: "map" }, maps.length > 1 && control, holder);
}

/** @type {(cluster: Object) => Element} */
function distributionsPanel({ distributions, number }) {
  const table = ({ name, note: remark, rows }) => {
    const most = Math.max(...rows.flatMap(([, inside, all]) => [inside, all]), 1e-9);
    const bar = (share, kind) =>
      html("div", { class: `bar ${kind}` }, html("i", { style: `width: ${(80 * share) / most}%` }), percent(share));
    const row = ([label, inside, all]) =>
      html(
        "tr",
        {},
        html("th", { scope: "row" }, html("bdi", {}, label)),
        html("td", {}, bar(inside, ""), bar(all, "all")),
      );
    return html(
      "div",
      { class: "distribution" },
      html("h4", {}, html("bdi", {}, name)),
      note(remark),
      html("table", {}, rows.map(row)),
    );
  };
  const swatch = (colour, height) =>
    html("span", { class: "swatch", style: `background: ${colour}; width: 20px; height: ${height}px` });
  const key = legend([
    [swatch(clusterColour(number), 9), clusterName(number)],
    [swatch("#9aa3b2", 4), "Whole log"],
  ]);
  return panel("Against the whole log", {}, key, distributions.map(table));
}

/** @type {(sequence: [number[], number]) => Element} */
const sequenceRow = ([activities, more]) =>
  html(
    "div",
    { class: "row" },
    activities.map((activity) => cell(activity)),
    more > 0 && html("span", { class: "note" }, `+${grouped(more)}`),
    !activities.length && html("span", { class: "note" }, "no events"),
  );

/** What the codes in some rows stand for, commonest first.
 * @type {(activities: ?number[]) => Child} */
function codeLegend(activities) {
  const counts = new Map();
  activities
    .filter((activity) => activity !== null)
    .forEach((activity) => counts.set(activity, (counts.get(activity) ?? 0) + 1));
  const shown = [...counts].sort((a, b) => b[1] - a[1]).slice(0, MAX_LEGEND);
  return [
    legend(shown.map(([activity]) => [cell(activity), data.activities[activity].name])),
    counts.size > shown.length &&
      note(`These are the ${shown.length} commonest of ${counts.size} activities here. Point at a box for its name.`),
  ];
}

/** @type {(cluster: Object) => Element} */
function sequencesPanel({ top_variants: top, variant_count: variants, plotted, cases }) {
  const row = ([sequence, count]) =>
    html(
      "tr",
      {},
      html("td", { class: "figure", width: 1 }, percent(count / cases)),
      html("td", { class: "figure note", width: 1 }, counted(count, "case")),
      html("td", {}, sequenceRow(sequence)),
    );
  const which =
    top.length < variants
      ? `The ${top.length} commonest of its ${grouped(variants)} sequences of steps.`
      : "Every sequence of steps that it has.";
  const sample =
    plotted.length < cases ? `An even sample of ${plotted.length} of its ${grouped(cases)} cases` : "All of its cases";
  return panel(
    "Top variants",
    { class: "wide variants" },
    note(which),
    scroller("Top variants", html("table", {}, top.map(row))),
    html("h3", { style: "margin-top: 14px" }, "Sequence plot"),
    note(`${sample}, one to a row, shortest first.`),
    scroller("Sequence plot", plotted.map(sequenceRow)),
    codeLegend([...top.map(([sequence]) => sequence), ...plotted].flatMap(([activities]) => activities)),
  );
}

/** @type {(cluster: Object) => Child} */
function alignmentsPanel({ alignments, medoid_case_id: medoid }) {
  if (medoid === null) return null;
  const aligned = ({ case_id: id, distance, is_typical: isTypical, steps, more }) => {
    const line = (label, cells, tail) =>
      html("div", { class: "row" }, html("span", { class: "label" }, label), cells, tail);
    const sign = ([kind]) => html("span", { class: "cell sign", title: SIGNS[kind][1] }, SIGNS[kind][0]);
    return html(
      "div",
      { class: "alignment" },
      html(
        "h4",
        {},
        isTypical ? "Most typical: case " : "Least typical: case ",
        html("bdi", {}, id),
        `, at distance ${Number(distance.toPrecision(3))}`,
      ),
      scroller(
        `Case ${id} against the central case`,
        line(
          "central",
          steps.map((step) => cell(step[1])),
        ),
        line("", steps.map(sign), more > 0 && html("span", { class: "note" }, `+${grouped(more)} steps`)),
        line(
          "this case",
          steps.map((step) => cell(step[2])),
        ),
      ),
    );
  };
  const body = [
    note("Each is aligned with the central case, ", html("bdi", {}, medoid), ". Exact copies of that are left out."),
    legend(
      Object.values(SIGNS)
        .slice(1)
        .map(([sign, meaning]) => [html("b", {}, sign), meaning]),
    ),
    alignments.map(aligned),
    codeLegend(alignments.flatMap(({ steps }) => steps.flatMap((step) => step.slice(1)))),
  ];
  return panel(
    "Most and least typical cases",
    { class: "wide" },
    alignments.length ? body : note("There is none to show beside the central case."),
  );
}

/** @type {(cluster: Object) => Element} */
function clusterSection(cluster) {
  const { number, cases, share, silhouette, entropic_relevance: bits } = cluster;
  const separation = silhouette === null ? "" : `, silhouette ${silhouette.toFixed(2)}`;
  return html(
    "div",
    { class: "cluster", "data-cluster": number, style: `--cluster: ${clusterColour(number)}` },
    html("h3", {}, clusterName(number)),
    note(`${counted(cases, "case")} (${percent(share)})${separation}, entropic relevance ${bits.toFixed(2)} bits`),
    html(
      "div",
      { class: "columns uneven" },
      mapPanel(cluster),
      distributionsPanel(cluster),
      sequencesPanel(cluster),
      alignmentsPanel(cluster),
    ),
  );
}

{
  const holder = html("div");
  let onScreen = null;
  const options = data.clusters.map(({ number }) => ({ name: clusterName(number), colour: clusterColour(number) }));
  const control = choices("Cluster", options, 0, (index) =>
    holder.replaceChildren((onScreen = clusterSection(data.clusters[index]))),
  );
  document.getElementById("clusters").append(control, holder);
  for (const link of document.querySelectorAll("[data-show]")) {
    const index = data.clusters.findIndex(({ number }) => String(number) === link.dataset.show);
    link.addEventListener("click", () => control.children[index].click());
  }
  addEventListener("beforeprint", () => holder.replaceChildren(...data.clusters.map(clusterSection)));
  addEventListener("afterprint", () => holder.replaceChildren(onScreen));
}

import os
import shutil
from contextlib import contextmanager

import polars as pl
import pytest
from playwright.sync_api import sync_playwright

import tracekin

pytestmark = pytest.mark.filterwarnings("ignore::tracekin.TracekinWarning")
MARKUP = "</script><img src=x onerror=\"console.error('ran')\">"
OVERLAPPING_LABELS = """() => [...document.querySelectorAll('svg')].flatMap((picture) => {
    const labels = [...picture.querySelectorAll('text')].map((it) => [it.textContent, it.getBoundingClientRect()]);
    const overlap = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]);
    return labels.flatMap(([text, a], index) => labels.slice(0, index)
        .filter(([, b]) => overlap(a, b, 'left', 'right') > 1 && overlap(a, b, 'top', 'bottom') > 3)
        .map(([other]) => [text, other]));
})"""


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        (pytest.fail if os.environ.get("TRACEKIN_REQUIRE_BROWSER") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a run's report, and afterwards checks that it made no request and logged nothing."""

    @contextmanager
    def open_report(run, width=1280):
        run.save(tmp_path, force=True)
        report, page, noise = tmp_path / "report.html", browser.new_page(viewport={"width": width, "height": 900}), []
        assert report.stat().st_size < 5_000_000
        for event in ("console", "pageerror", "request"):
            page.on(event, lambda item: noise.append(item))
        page.goto(report.as_uri())
        yield page
        assert [getattr(item, "url", item) for item in noise] == [report.as_uri()]
        page.close()

    return open_report


def test_the_numbers_are_those_of_the_parquet_files(opened, example_run):
    with opened(example_run) as page:
        for row in example_run.clusters.iter_rows(named=True):
            card = page.locator(f".card[data-cluster='{row['cluster']}']")
            assert card.locator(".cases").inner_text() == f"{row['cases']} cases"
            assert card.locator(".medoid").inner_text() == row["medoid_case_id"]
            assert card.locator(".chip bdi").all_inner_texts() == row["medoid_activities"]
            card.locator("a").click()
            summary = page.locator(".cluster > .note").inner_text()
            assert f"silhouette {row['silhouette']:.2f}, entropic relevance {row['entropic_relevance']:.2f}" in summary
            drawn = {
                title
                for title in page.locator(".edge title").all_text_contents()
                if "Start" not in title and "End" not in title
            }
            edges = example_run.edges.filter(cluster=row["cluster"]).select("source", "target", "count")
            assert drawn and drawn <= {f"{source} → {target}: {count}" for source, target, count in edges.iter_rows()}
        bits = [example_run.record[f"entropic_relevance{baseline}"] for baseline in ("_unclustered", "_random", "")]
        assert page.locator(".bits").all_text_contents() == [f"{value:.2f} bits" for value in bits]


def test_the_controls_work_by_keyboard(opened, example_run):
    with opened(example_run) as page:
        arrows = page.locator(".edge").count()
        page.get_by_role("button", name="Main path").press("Enter")
        assert 0 < page.locator(".edge").count() < arrows
        page.get_by_role("button", name="Cluster 0").focus()
        for key in ("Tab", "Space"):
            page.keyboard.press(key)
        assert page.locator(".cluster > h3").inner_text() == "Cluster 1"
        for menu, clusters, algorithm in [
            ("#to", (0, 2), "edges"),
            ("#from", (1, 2), "edges"),
            ("#algorithm", (1, 2), "two-factor"),
        ]:
            page.locator(menu).press("ArrowDown")
            distance = tracekin.graph_diff(example_run, clusters=clusters, algorithm=algorithm).distance
            assert (
                page.locator("#diff h3").inner_text()
                == f"From Cluster {clusters[0]} to Cluster 2: {distance} operations"
            )
            assert page.locator(".operations tr").count() == distance
        assert page.locator(".bubble").count() == 12


def test_it_fits_a_narrow_window_and_prints_every_cluster(opened, example_run):
    with opened(example_run, width=360) as page:
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert page.locator(".cluster").count() == 4


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"k": 1}, "There is no split to judge"),
        ({"k": 2}, "to Cluster 1"),
        ({"k": 50}, "Cluster 49"),
        ({"k": 70, "method": "hierarchical"}, "only 50 of the clusters"),
        ({"method": "hierarchical"}, "Dendrogram"),
        ({"method": "dbscan", "eps": 0.03}, "too unusual for any"),
        ({"method": "dbscan", "eps": 0, "min_cases": 200}, "Every case is noise"),
        ({"sample": 50, "distance": "digraph"}, "estimates from a sample"),
    ],
)
def test_every_kind_of_run_has_a_report(opened, example, settings, expected):
    with opened(tracekin.cluster(example, **settings)) as page:
        assert expected in page.inner_text("body")
        assert "NaN" not in page.inner_html("main") and "undefined" not in page.inner_html("main")
        assert page.evaluate(OVERLAPPING_LABELS) == []


def test_names_stay_text(opened):
    names = [MARKUP, "<!--<script>", "בדיקת זכאות", "long " * 200, "\u202eevil"]
    rows = [
        (f"{MARKUP}{case}", name, names[case % 2]) for case in range(12) for name in names[case % 3 :][: 2 + case % 4]
    ]
    run = tracekin.cluster(pl.DataFrame(rows, ["case", "activity", MARKUP], orient="row"), k=3)
    with opened(run, width=500) as page:
        assert page.locator("img").count() == 0 and page.locator("script").count() == 2
        assert MARKUP in page.inner_text("#overview") and "בדיקת זכאות" in page.inner_text("#overview")
        assert page.evaluate("document.documentElement.scrollWidth") <= 500


@pytest.mark.parametrize(("name", "k"), [("sepsis", 6), ("bpic2011_hospital", 50), ("road_traffic_fines", 4)])
def test_real_logs_stay_small_and_legible(opened, real, name, k):
    with opened(tracekin.cluster(real / f"{name}.xes.gz", k=k, sample=2000)) as page:
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert page.evaluate(OVERLAPPING_LABELS) == []


@pytest.mark.parametrize("width", [1280, 390])
def test_the_overview_links_to_each_report_and_keeps_text_as_text(browser, example, tmp_path, width):
    events = tracekin.read_log(example).with_columns(pl.col("concept:name", "org:group") + MARKUP)
    found = tracekin.explore(events, tmp_path)
    page, noise = browser.new_page(viewport={"width": width, "height": 900}), []
    for event in ("console", "pageerror"):
        page.on(event, lambda item: noise.append(item))
    for position, run in enumerate(found.views.values()):
        page.goto((tmp_path / "index.html").as_uri())
        assert page.locator("img, script").count() == 0 and "<img" in page.locator("main").inner_text()
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        page.locator(".view h3 a").nth(position).press("Enter")
        page.wait_for_url("**/report.html")
        assert page.locator(".card").count() == run.k
        assert f"{run.record['stability']:.2f}" in page.locator(".verdict").first.inner_text()
    page.close()
    assert noise == []

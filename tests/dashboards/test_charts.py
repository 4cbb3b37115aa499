"""The public chart functions, their guides and their files."""

import json
from xml.etree import ElementTree

import altair as alt
import polars as pl
import pytest

import soilbatch
from soilbatch import dashboards
from soilbatch.dashboards import bundle, palette, survey
from soilbatch.dashboards.charts import panels
from soilbatch.dashboards.charts.chart_context import ChartContext
from soilbatch.pipelines.outputs.documents.pages import write_dashboard
from soilbatch.schema import systems


@pytest.fixture(scope="module")
def demo(demo_store):
    with soilbatch.connect(demo_store) as database:
        yield database


@pytest.fixture(scope="module")
def whole(demo):
    return survey.read(demo)


def rows(layer):
    return json.loads(layer.data.values)


def test_every_chart_is_public_and_valid_vega_lite(whole):
    assert set(dashboards.__all__) == set(panels.PANELS)
    for name in panels.PANELS:
        assert panels.standalone(name, ChartContext(whole, "uscs")).to_dict(validate=True)["title"]["text"]


def test_a_chart_takes_a_connection_and_leaves_nothing_in_it(demo):
    before = demo.sql("SHOW ALL TABLES").fetchall()
    chart = dashboards.groups(demo, system="aashto", where="district = 'Delta'")
    expected = demo.sql(
        "SELECT aashto_group, count(*) FROM samples WHERE district = 'Delta' AND aashto_group IS NOT null GROUP BY 1"
    )
    assert isinstance(chart, alt.LayerChart)
    assert {row["aashto"]: row["samples"] for row in rows(chart)} == dict(expected.fetchall())
    assert demo.sql("SHOW ALL TABLES").fetchall() == before


def test_a_chart_takes_a_frame_and_says_what_it_lacks():
    frame = soilbatch.classify(pl.DataFrame({"sample_id": ["A"], "liquid_limit": [45], "plastic_limit": [20]}))
    assert [row["sample_id"] for row in rows(dashboards.plasticity(frame).layer[0])] == ["A"]
    with pytest.raises(soilbatch.SoilbatchError, match="needs a store with grading curves"):
        dashboards.grading(frame)


def test_a_chart_takes_a_pandas_frame_or_the_path_of_a_store(store_of):
    store = store_of("sample_id,liquid_limit,plastic_limit\nA,45,20\nB,,")
    with soilbatch.connect(store) as database:
        frame = database.table("samples").df()
    for source in (store, str(store), frame, frame[["sample_id", "uscs_symbol", "liquid_limit", "plasticity_index"]]):
        assert [row["sample_id"] for row in rows(dashboards.plasticity(source).layer[0])] == ["A"]
    with pytest.raises(soilbatch.UsageError, match="the table that `classify` returns"):
        dashboards.plasticity(frame[["sample_id", "liquid_limit"]])


def test_logs_are_of_the_locations_asked_for_in_their_order(demo):
    logged = rows(dashboards.logs(demo, ["BH-010", "BH-002"]))
    expected = demo.sql("SELECT sample_id FROM samples WHERE location_id IN ('BH-002', 'BH-010')").fetchall()
    assert sorted((row["sample_id"],) for row in logged) == sorted(expected)
    assert {row["borehole"]: row["place"] for row in logged} == {"BH-010": 0, "BH-002": 1}
    with pytest.raises(soilbatch.UsageError, match="no location 'BH-2'"):
        dashboards.logs(demo, "BH-2")


@pytest.mark.parametrize(
    ("columns", "grid"),
    [
        ({"crs": ["EPSG:1", "EPSG:2", "EPSG:2"]}, "the grid EPSG:2"),
        ({"project": ["P", "P", "Q"]}, "the grid of project P"),
        ({"latitude": [51.0, None, None], "longitude": [0.1, None, None]}, "degrees"),
    ],
)
def test_the_plan_shows_one_grid_and_prefers_degrees(columns, grid):
    placed = {"sample_id": ["A", "B", "C"], "uscs_symbol": "CL", "easting_m": [1.0, 2.0, 3.0], "northing_m": 5.0}
    chart = dashboards.plan(pl.DataFrame(placed | columns))
    assert chart.params[0].value == grid
    assert "in other grids" in chart.title["subtitle"][-1]


def test_the_usual_split_is_a_column_that_most_samples_fill():
    table = {"sample_id": list("ABCD"), "uscs_symbol": "CL", "district": ["N", "S", None, None], "site": list("xxyy")}
    assert survey.read(pl.DataFrame(table)).by == "site"


def test_a_control_character_in_a_label_does_not_stop_a_picture(store_of, tmp_path):
    store = store_of(
        """
        sample_id,location_id,depth_m,zo\x02ne,fines_pct,sand_pct,liquid_limit,plastic_limit,easting_m,northing_m
        A\x01,BH\x031,1,n\x1borth,80,20,45,20,1,1
        B,BH2,1,south,80,20,45,20,9,9
        """
    )
    for chart in ("split", "logs", "plan"):
        saved = write_dashboard(store, tmp_path / "chart.svg", chart=chart, by="zo\x02ne")
        assert "�" in "".join(ElementTree.parse(saved).getroot().itertext())


def test_envelopes_interpolate_in_log_size_and_do_not_extend_a_curve(store_of):
    store = store_of("sample_id,size_mm,passing_pct\nA,0.1,20\nA,10,80")
    point = survey.read(soilbatch.connect(store)).rows.row(0, named=True)
    passing = dict(zip(point["common_size_mm"], point["common_passing_pct"], strict=True))
    assert (min(passing), max(passing), passing[1], passing[10]) == (0.15, 10, 50, 80)


def test_classes_take_the_mapping_colours_and_can_be_told_apart():
    hues = " ".join(systems.ALL["is1498"].hues.values())
    assert hues == "red red yellow yellow " * 2 + "blue green brown " * 3 + "orange"
    for system in systems.ALL.values():
        assert len({swatch.colour for swatch in palette.swatches(system.hues).values()}) == len(system.hues)


def test_many_numbers_split_by_ranges_and_many_names_by_the_commonest(demo):
    ranged = survey.read(demo, by="FINES_PCT")
    assert ranged.splits[:2] == ["0 to 10", "10 to 20"]
    expected = demo.sql("SELECT count(*) FROM samples WHERE fines_pct < 10").fetchall()[0][0]
    assert ranged.cube.filter(split="0 to 10")["samples"].sum() == expected
    named = survey.read(demo, by="location_id")
    assert set(named.labels["split"]) == {*named.splits, "(all others)"}
    assert len(named.splits) == survey.MOST_SPLITS


@pytest.mark.parametrize(("name", "start"), [("chart.png", b"\x89PNG"), ("chart.svg", b"<svg")])
def test_one_chart_is_saved_as_a_picture(demo_store, tmp_path, name, start):
    saved = write_dashboard(demo_store, tmp_path / name, chart="plasticity", where="depth_m < 1")
    assert saved.read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.html", {"chart": "pie"}, "no chart 'pie'. The charts are plasticity, groups"),
        ("a.png", {}, "Add --chart with one of plasticity"),
        ("a.pdf", {}, "must end in one of .html"),
        ("a.html", {"by": "distrct"}, "Did you mean district"),
        ("a.html", {"where": "deep < 3"}, "--where 'deep < 3' failed"),
        ("a.html", {"where": "depth_m <"}, "--where 'depth_m <' failed"),
        ("a.html", {"where": "sample_id > 3"}, "--where 'sample_id > 3' failed"),
        ("a.html", {"where": "true; SELECT 1"}, "failed"),
        ("a.html", {"system": "bs"}, "Choose is1498, uscs, aashto, usda"),
        ("a.svg", {"chart": "plan", "where": "latitude IS null"}, "needs latitude and longitude"),
    ],
)
def test_a_wrong_request_gets_a_message_and_no_file(demo_store, tmp_path, name, options, message):
    with pytest.raises(soilbatch.SoilbatchError, match=message):
        write_dashboard(demo_store, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_the_bundle_is_made_again_only_when_its_copy_is_unusable(tmp_path, monkeypatch):
    made = []
    monkeypatch.setattr(bundle.vl_convert, "javascript_bundle", lambda *_, **__: made.append(1) or "vega")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    script = bundle.vega_script()
    assert (bundle.vega_script(), len(made)) == (script, 1)
    (copy,) = (tmp_path / "soilbatch").iterdir()
    copy.write_bytes(copy.read_bytes()[:-3])
    assert (bundle.vega_script(), len(made)) == (script, 2)
    monkeypatch.setenv("XDG_CACHE_HOME", str(copy))
    assert (bundle.vega_script(), len(made)) == (script, 3)

"""The public chart functions, their guides and their files."""

import json
from itertools import pairwise

import altair as alt
import polars as pl
import pytest

import soilbatch
from soilbatch import dashboards
from soilbatch.dashboards import bundle, palette, panels, survey
from soilbatch.dashboards.chart_context import ChartContext
from soilbatch.pipelines.outputs.pages import write_dashboard
from soilbatch.transforms.plasticity import u_line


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
        "SELECT coalesce(aashto_group, 'none'), count(*) FROM samples WHERE district = 'Delta' GROUP BY 1"
    )
    assert isinstance(chart, alt.LayerChart)
    assert {row["aashto"]: row["samples"] for row in rows(chart)} == dict(expected.fetchall())
    assert demo.sql("SHOW ALL TABLES").fetchall() == before


def test_a_chart_takes_a_frame_and_says_what_it_lacks():
    frame = soilbatch.classify(pl.DataFrame({"sample_id": ["A"], "liquid_limit": [45], "plastic_limit": [20]}))
    assert [row["sample_id"] for row in rows(dashboards.plasticity(frame).layer[0])] == ["A"]
    with pytest.raises(soilbatch.SoilbatchError, match="needs a store with grading curves"):
        dashboards.grading(frame)


def test_the_lines_and_zones_are_those_of_the_standards(whole):
    def guides(system, **match):
        return whole.plasticity_guides.filter(system=system, **match)

    upright = pl.col("ll") == pl.col("ll2")
    assert [sorted(guides(system).filter(upright)["ll"]) for system in ("is1498", "uscs", "aashto")] == [
        [35, 50],
        [50],
        [40],
    ]
    a_line = guides("uscs", label="A-line").row(0, named=True)
    assert (a_line["ll"], a_line["pi"]) == pytest.approx((25.48, 4), abs=0.01)
    assert a_line["pi2"] == pytest.approx(0.73 * (a_line["ll2"] - 20))
    assert guides("uscs", kind="hatch").select("pi", "pi2").unique().rows() == [(4, 7)]
    assert set(guides("is1498", kind="zone")["label"]) == {"CL", "CI", "CH", "ML, OL", "MI, OI", "MH, OH", "ML-CL"}
    assert set(guides("aashto", kind="zone")["label"]) == {"A-4", "A-5", "A-6", "A-7-5", "A-7-6"}


def test_the_u_line_drawn_is_the_one_that_findings_use(whole):
    line = whole.plasticity_guides.filter(label="U-line")
    for ll, pi in (("ll", "pi"), ("ll2", "pi2")):
        assert line.select(u_line(pl.col(ll))).to_series().to_list() == pytest.approx(line[pi].to_list())


def test_the_triangle_has_twelve_zones_and_borders_that_run_corner_to_corner(whole):
    assert whole.texture_guides.filter(kind="zone").height == 12
    silt = whole.texture_guides.filter(label="silt/silt loam").select("sand", "clay").rows()
    assert (silt[0], silt[-1]) == ((20, 0), (0, 12))
    assert (8, 12) in silt
    assert all(abs(a[0] - b[0]) <= 1 and abs(a[1] - b[1]) <= 1 for a, b in pairwise(silt))


def test_envelopes_interpolate_in_log_size_and_do_not_extend_a_curve(store_of):
    store = store_of("sample_id,size_mm,passing_pct\nA,0.1,20\nA,10,80")
    point = survey.read(soilbatch.connect(store)).points.row(0, named=True)
    passing = dict(zip(point["common_size_mm"], point["common_passing_pct"], strict=True))
    assert (min(passing), max(passing), passing[1], passing[10]) == (0.15, 10, 50, 80)


def test_classes_take_the_mapping_colours_and_can_be_told_apart(whole):
    hues = " ".join(palette.hue(group) for group in whole.classes["is1498"])
    assert hues == "red red yellow yellow " * 2 + "blue green brown " * 3 + "orange"
    for classes in whole.classes.values():
        assert len({swatch.colour for swatch in palette.swatches(classes).values()}) == len(classes) + 1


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
        ("a.html", {"system": "usda"}, "Choose is1498, uscs, aashto"),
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

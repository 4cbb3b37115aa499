"""What an AGS file says beside its curves and limits."""

import pytest

from soilbatch.pipelines.readers import read_file
from soilbatch.schema.errors import InputError
from soilbatch.schema.options import ReadOptions
from support import Results, write

KEY = ("LOCA_ID", "SAMP_TOP")


def group(name, headings, *rows, units=()):
    lines = [("GROUP", name), ("HEADING", *headings), ("UNIT", *units), *(("DATA", *row) for row in rows)]
    return "".join(",".join(f'"{cell}"' for cell in line) + "\n" for line in lines)


def curves(*holes):
    points = [(hole, 1, size, passing) for hole in holes for size, passing in ((4.75, 100), (0.425, 92), (0.075, 80))]
    return group("GRAT", (*KEY, "GRAT_SIZE", "GRAT_PERP"), *points)


def limits(headings, *rows):
    return group("LLPL", (*KEY, "LLPL_LL", "LLPL_PL", *headings), *rows)


def places(*rows, unit="m"):
    return group("LOCA", ("LOCA_ID", "LOCA_NATE", "LOCA_NATN", "LOCA_GREF"), *rows, units=("", unit, unit, ""))


FILES = {
    "treated.ags": curves("lime", "trial", "soaked")
    + limits(
        ("LLPL_STAB", "LLPL_STYP"),
        ("lime", 1, 48, 38, "", "Lime"),
        ("trial", 1, 48, 38, 4, "Lime"),
        ("trial", 1, 40, 20, "0.0", "Lime"),
        ("soaked", 1, 40, 20, "", "None"),
    )
    + group("LNMC", (*KEY, "LNMC_MC", "LNMC_ISNT"), ("soaked", 1, 60, "N"), ("trial", 1, 30, "Y")),
    "gradings.ags": curves("curve")
    + group(
        "GRAG",
        (*KEY, "GRAG_VCRE", "GRAG_GRAV", "GRAG_SAND", "GRAG_FINE"),
        ("curve", 1, 0, 50, 40, 10),
        ("fractions", 1, 0, 0, 8, 92),
        ("blank", 1, "", "", "", ""),
    )
    + limits(
        ("LLPL_425",),
        *((hole, 1, 40, 20, 60) for hole in ("curve", "fractions", "alone", "later")),
        ("nil", 1, 40, 20, 0),
    ),
    "later.ags": curves("later"),
    "logs.ags": group(
        "GEOL", ("LOCA_ID", "GEOL_TOP", "GEOL_BASE", "GEOL_DESC"), ("B", 0, 2, "CLAY"), ("B", 2, 4, "SILT")
    )
    + group("SAMP", (*KEY, "SAMP_DESC"), ("B", "1.00", "Grey CLAY."), ("B", 3, "Never tested"))
    + limits(
        ("SPEC_DESC",), ("B", 1, 40, 20, "grey clay"), ("B", 2, 40, 20, ""), ("B", 4, 40, 20, ""), ("B", 3, "", "", "")
    )
    + group("LNMC", (*KEY, "LNMC_MC", "SPEC_DESC"), ("B", 1, 400, "Fibrous\nPEAT")),
    "more logs.ags": group("LPDN", (*KEY, "LPDN_PDEN", "SPEC_DESC"), ("B", 1, 1.5, "Black PEAT")),
    "irish.ags": places(("named", 200000, 250000, "OSI"), ("unnamed", 200000, 250000, "")) + curves("named", "unnamed"),
    "feet.ags": places(("feet", 1000, 2000, "Local"), unit="ft") + curves("feet"),
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ags")
    return Results([write(folder, name, text) for name, text in FILES.items()], blank_limits="np")


def test_treated_limits_are_set_aside_and_are_not_blank_ones(results):
    assert [results[f"{hole}:1"]["uscs_symbol"] for hole in ("lime", "trial", "soaked")] == [None, "CL", "CL"]
    assert "LLPL_STAB" in results.finding("lime:1", "specimen_set_aside")["message"]


def test_only_a_natural_water_content_is_used(results):
    assert [results[f"{hole}:1"]["water_content_pct"] for hole in ("soaked", "trial")] == [None, 30]
    assert "specimen_set_aside" in results.codes("soaked:1")


def test_the_grading_is_the_curve_or_else_the_fractions_or_else_one_point(results):
    assert [results[f"{hole}:1"]["p425_pct"] for hole in ("curve", "later", "alone", "nil")] == [92, 92, 60, None]
    assert results["curve:1"]["fines_pct"] == 80
    assert (results["fractions:1"]["iso_fines_pct"], results["fractions:1"]["uscs_symbol"]) == (92, "CL")
    assert results["curve:1"]["status"] == results["later:1"]["status"] == "ok"
    assert "blank:1" not in results.ids


def test_no_description_is_lost_and_none_makes_a_sample(results):
    assert results["B:1"]["description"] == "Grey CLAY. | Fibrous PEAT | Black PEAT"
    assert not results.codes("B:1") & {"conflicting_values", "conflicting_records"}
    assert "B:3" not in results.ids


def test_a_stratum_holds_its_top_and_not_its_base(results):
    assert [results[name]["description"] for name in ("B:2", "B:4")] == ["SILT", None]


def test_the_one_grid_that_a_file_names_holds_for_all_its_locations(results):
    for name in ("named:1", "unnamed:1"):
        assert (results[name]["latitude"], results[name]["longitude"]) == pytest.approx((53.5, -8), abs=0.001)


def test_a_local_grid_in_feet(results):
    assert [results["feet:1"][name] for name in ("easting_m", "crs", "latitude")] == [304.8, "Local", None]


def test_the_option_stands_for_a_name_that_is_not_known_but_not_for_a_local_grid(save, tables_of):
    path = save(places(("A", 1, 2, "MGA55"), ("B", 1, 2, "LOCAL")) + curves(*"AB"), "lab.ags")
    assert "--crs names it" in tables_of(path)[0].notes
    assert tables_of(path, crs="EPSG:28355")[0]["crs"][::3] == [None, "LOCAL"]


@pytest.mark.parametrize("remark", ["washed\nthen, dried", "washed\n\nthen\ndried\n", 'to 2" or less\nwashed'])
def test_a_line_break_in_a_cell(remark, read):
    version_4 = group("LLPL", (*KEY, "LLPL_REM", "LLPL_LL"), ("A", 1, remark, 42), ("B", 1, "", 50))
    version_3 = f'"**CLSS"\n"*HOLE_ID","*CLSS_REM","*CLSS_LL"\n"A","{remark}","42"\n"B","","50"'
    assert read(version_4)["liquid_limit"] == read(version_3)["liquid_limit"] == [42, 50]


def test_the_markers_of_a_mapping_file(save, read):
    mapping = save('missing = ["+"] // [columns] // LLPL_PL = { field = "plastic_limit", missing = ["99"] }', "m.toml")
    table = read(limits((), ("A", 1, "+", 20), ("B", 1, 99, 99)), mapping=mapping)
    assert (table["liquid_limit"], table["plastic_limit"]) == ([None, 99], [20, None])


def test_tags_and_headings_that_were_typed_by_hand(read):
    text = limits((), ("A", 1, 40, 20)).replace('"DATA"', '"Data "').replace("LLPL_LL", "llpl_ll ")
    assert read(text.replace("\n", ',""\n'))["liquid_limit"] == [40]


@pytest.mark.parametrize("text", [limits((), ("A", 1, 40, 20)), '"**CLSS"\n"*HOLE_ID","*CLSS_LL"\n"A","40"'])
@pytest.mark.parametrize("separator", ";\t")
def test_a_file_with_another_separator_is_not_taken_for_a_table(text, separator, read):
    with pytest.raises(InputError, match="save it with commas"):
        read(text.replace(",", separator))


def test_a_curve_that_lacks_a_heading_is_named(save):
    path = save(curves("A").replace("GRAT_PERP", "GRAT_PASS") + limits((), ("A", 1, 40, 20)))
    assert "GRAT_PERP" in read_file(path, ReadOptions()).problems[0]


def test_a_remark_inside_a_stratum_does_not_replace_it(save):
    log = [(0, 4, "PEAT"), (1, "", "Continued on sheet 2"), (2, 2.5, "a band of sand"), (4, "", "CLAY"), (6, 7, "SILT")]
    strata = group("GEOL", ("LOCA_ID", "GEOL_TOP", "GEOL_BASE", "GEOL_DESC"), *(("B", *row) for row in log))
    samples = Results(save(strata + limits((), *(("B", depth, 40, 20) for depth in (1.5, 2.2, 3, 5, 8))))).samples
    assert samples["description"].to_list() == ["PEAT", "PEAT", "PEAT", "CLAY", None]


def test_specimens_over_half_a_metre_apart_are_different_samples(tmp_path):
    sand = [("B", 10, 10.1, size, passing) for size, passing in ((4.75, 100), (0.425, 70), (0.075, 20))]
    text = group("GRAT", (*KEY, "SPEC_DPTH", "GRAT_SIZE", "GRAT_PERP"), *sand, *(("N", *row[1:]) for row in sand))
    text += limits(("SPEC_DPTH",), ("B", 10, 70, 25, 10.61), ("N", 10, 70, 25, 10.6))
    text += group("LNMC", (*KEY, "SPEC_DPTH", "LNMC_MC"), ("N", 10, 0, 30))
    results = Results(write(tmp_path, "core.ags", text))
    assert results.samples.select("sample_id", "depth_m", "uscs_symbol", "water_content_pct").sort(
        "sample_id"
    ).rows() == [
        ("B:10", 10, None, None),
        ("B:10@B:10.61", 10.61, None, None),
        ("N:10", 10, "SC", 30),
    ]


def test_a_datum_a_faulty_position_and_a_key_of_the_id_alone(tmp_path):
    # The Airy transit circle at Greenwich is at longitude 0 in OSGB36, and about 0.0015° west of it in WGS 84.
    holes = [("G", "51:28:38", "0:00:00.4", "OSGB 1936"), ("T", "tbc", "tbc", "")]
    key = (*KEY, "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
    text = group("LOCA", ("LOCA_ID", "LOCA_LAT", "LOCA_LON", "LOCA_LLZ"), *holes) + curves("T")
    text += group("SAMP", key, ("G", 2, "", "", "S7"))
    text += group("LLPL", (*key, "LLPL_LL", "LLPL_PL"), ("", "", "", "", "S7", 40, 20), ("T", 1, "", "", "", 40, 20))
    results = Results(write(tmp_path, "site.ags", text))
    assert (results["T:1"]["uscs_symbol"], results["T:1"]["latitude"]) == ("CL", None)
    assert results["G:2:::S7"]["longitude"] == pytest.approx(-0.0015, abs=0.0001)

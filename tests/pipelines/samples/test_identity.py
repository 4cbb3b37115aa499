"""Which records are one sample, and which are two."""

import polars as pl
import pytest

from support import Results, classify_text, write

LIMITS = "sample_id,liquid_limit,plastic_limit\n"


def test_a_sieve_file_and_a_limits_file_join():
    results = classify_text(
        "sample_id,passing_4.75mm,passing_0.075mm,district\nA,100,80,North\nB,100,30,South", LIMITS + "B,35,18\nA,45,20"
    )
    assert results.samples.select("sample_id", "uscs_symbol", "district").rows() == [
        ("A", "CL", "North"),
        ("B", "SC", "South"),
    ]
    assert results.findings.is_empty() or set(results.findings["severity"]) == {"note"}


@pytest.fixture(scope="module")
def placed():
    return classify_text(
        """sample_id,location_id,depth_m,liquid_limit,plastic_limit
        S1,BH1,1.5,45,20
        S1,BH2,1.50,60,20
        S2,BH1,3,30,20
        ,BH3,2,30,20
        ,,,55,20
        S3,BH1,1,45,20
        S3,BH1,2,60,20""",
        """sample_id,location_id,depth_m,passing_4.75mm,passing_0.075mm
        S1,BH2,,100,90
        S2,,,100,90
        ,BH3,2.0,100,90
        S3,BH1,,100,90""",
    )


def test_an_id_at_several_places_takes_the_place(placed):
    assert placed["S1@BH1:1.5"]["fines_pct"] is None
    assert placed["S1@BH2:1.5"]["uscs_symbol"] == "CH"
    assert "id_at_several_places" in placed.codes("S1@BH1:1.5")


def test_a_record_with_no_place_joins_the_only_one(placed):
    assert (placed["S2"]["uscs_symbol"], placed["S2"]["location_id"], placed["S2"]["depth_m"]) == ("CL", "BH1", 3)


def test_a_record_that_could_be_at_two_depths_joins_neither(placed):
    assert placed["S3@BH1"]["liquid_limit"] is None
    assert placed["S3@BH1:1"]["fines_pct"] is None
    assert "place_unknown" in placed.codes("S3@BH1")


def test_a_missing_id_is_made_from_the_place_or_the_row(placed):
    assert placed["BH3:2"]["uscs_symbol"] == "CL"
    assert placed["table-1.csv:6"]["liquid_limit"] == 55


@pytest.fixture(scope="module")
def repeated():
    return classify_text(
        """sample_id,liquid_limit,plastic_limit,water_content_pct,recorded_uscs
        twice,45,20,,CL
        twice,45,20,,CL
        differ,45,20,,
        differ,60,20,,
        differ,45,20,,
        np,30,NP,,
        np,30,20,,
        moist,45,20,30,
        across,45,20,,""",
        """sample_id,liquid_limit,water_content_pct
        moist,,25
        across,60,""",
        """sample_id,size_mm,passing_pct
        two-curves,4.75,100
        two-curves,0.075,80
        two-curves,4.75,40
        two-curves,0.075,3
        pieces,0.075,60
        pieces,0.002,10
        pieces,4.75,100
        pieces,0.425,90""",
    )


def test_equal_records_count_once(repeated):
    assert repeated.ids.count("twice") == 1
    assert repeated.finding("twice", "repeated_record")["source_row"] == 3
    assert repeated["twice"]["recorded_uscs"] == "CL"


@pytest.mark.parametrize(
    ("sample", "column", "values"),
    [
        ("differ", "liquid_limit", [45, 60]),
        ("np", "plasticity_index", [0, 10]),
        ("across", "liquid_limit", [45, 60]),
        ("two-curves", "fines_pct", [80, 3]),
    ],
)
def test_records_that_differ_both_stay(repeated, sample, column, values):
    ids = [name for name in repeated.ids if name.startswith(sample)]
    assert ids == [f"{sample}#1", f"{sample}#2"]
    assert [repeated[name][column] for name in ids] == values
    assert all("conflicting_records" in repeated.codes(name) for name in ids)


def test_a_curve_in_pieces_is_one_curve(repeated):
    assert (repeated["pieces"]["sand_pct"], repeated["pieces"]["clay_pct"]) == (40, 10)
    assert repeated["pieces"]["status"] == "ok"


def test_a_lesser_value_that_two_files_dispute_is_withheld(repeated):
    assert (repeated["moist"]["water_content_pct"], repeated["moist"]["plasticity_index"]) == (None, 25)
    assert "30" in repeated.finding("moist", "conflicting_values")["message"]


def test_two_sets_of_cup_trials_are_two_samples():
    header = "sample_id,blows,water_content_pct\n"
    results = classify_text(header + "A,25,40\nB,25,50", header + "A,25,60\nB,25,50")
    assert dict(results.samples.select("sample_id", "liquid_limit").rows()) == {"A#1": 40, "A#2": 60, "B": 50}


def test_two_laboratories_each_keep_their_s1(tmp_path):
    for lab, limit, fines in (("north", 45, 80), ("south", 60, 30)):
        write(tmp_path, f"{lab}/limits.csv", f"{LIMITS}S1,{limit},20")
        write(tmp_path, f"{lab}/sieves.csv", f"sample_id,passing_4.75mm,passing_0.075mm\nS1,100,{fines}")
    assert Results(tmp_path).samples.select("sample_id", "uscs_symbol", "source_file").rows() == [
        ("S1#1", "CL", "north/limits.csv"),
        ("S1#2", "SC", "south/limits.csv"),
    ]


def test_a_join_across_folders_on_a_bare_id_is_a_warning(tmp_path):
    write(tmp_path, "a/limits.csv", LIMITS + "S1,45,20")
    write(tmp_path, "b/sieves.csv", "sample_id,passing_0.075mm\nS1,90")
    assert Results(tmp_path).codes("S1") >= {"joined_across_folders"}
    assert "joined_across_folders" not in Results(tmp_path, project="P").codes("S1")
    assert Results(tmp_path, project_per_file=True).samples["project"].to_list() == ["limits.csv", "sieves.csv"]


def test_pairing_by_depth_needs_one_set_of_limits():
    table = """sample_id,location_id,depth_m,passing_4.75mm,passing_0.075mm,liquid_limit,plastic_limit
        bulk,BH1,1,100,80,,
        jar,BH1,1.0,,,45,20
        deeper,BH1,2,100,80,,
        doubtful,BH2,1,100,80,,
        jar-a,BH2,1,,,45,20
        jar-b,BH2,1,,,60,20"""
    paired = classify_text(table, pair_by_depth=True)
    assert [paired[name]["uscs_symbol"] for name in ("bulk", "deeper", "doubtful")] == ["CL", None, None]
    assert "jar" in paired.finding("bulk", "paired_by_depth")["message"]
    assert classify_text(table)["bulk"]["uscs_symbol"] is None


def test_other_columns_are_kept_and_a_clash_gets_a_prefix():
    results = classify_text(
        "sample_id,liquid_limit,District,Status,lot,cbr\nA,40,North,draft,007,5",
        "sample_id,liquid_limit,district,lot,cbr\nB,40,South,12,7.5",
    )
    assert results.samples.select("District", "input_Status", "lot", "cbr").rows() == [
        ("North", "draft", "007", 5),
        ("South", None, "12", 7.5),
    ]
    assert results.samples.schema["cbr"] == pl.Float64


def test_a_kept_column_that_tells_places_or_specimens_apart_keeps_two_soils_apart():
    results = classify_text(
        "Sample,Station,Lab No,Tested,Fines,LL\nA,10+00,,,30,\nA,20+00,,,,45\nB,,7,,30,\nB,,8,,,45\n"
        "C,,,May,30,\nC,,,June,,45",
        "Sample,Site,Lab No,Fines,Swell\nD,Dam,,30,35%\nE,Dam,1,30,",
        "Sample,Site,Lab No,LL\nD,Bridge,,45\nE,DAM,2,45",
    )
    assert sorted(results.ids) == ["A#1", "A#2", "B#1", "B#2", "C", "D#1", "D#2", "E"]
    assert results["D#1"]["Swell"] == 35


def test_a_faulty_cell_names_its_place_and_spares_the_other_rows():
    results = classify_text("Sample,LL (%),PL,No. 200\nA,45,20,80\n\nB,4x5,20,80\nC,45,20,180")
    where = ("source_file", "source_row", "source_column", "original_text")
    assert [results.finding("B", "unreadable_value")[name] for name in where] == ["table-1.csv", 4, "LL (%)", "4x5"]
    assert [results.finding("C", "out_of_range")[name] for name in where] == ["table-1.csv", 5, "No. 200", "180"]
    assert results.samples.select("uscs_symbol", "status").rows() == [("CL", "ok"), (None, "error"), (None, "error")]
    assert results["C"]["uscs_fines_symbol"] == "CL"

"""Where a header is terse, the table's own arithmetic decides. With no such evidence, nothing is read."""

import re
import sqlite3
from contextlib import closing

import pytest

from soilbatch.pipelines.layouts.fields.missing_tests import tests_first as ranked
from soilbatch.schema.errors import InputError, NotLabDataError

FRACTIONS = {"gravel_pct": [3, 52], "sand_pct": [24, 28], "fines_pct": [73, 20]}


def kept(table):
    return {column.name: column.kept_as for column in table.layout.extras()}


@pytest.mark.parametrize("headers", ["Cg,Cs,Cf", "GC (%),SC (%),FC (%)", "%G,%S,%F", "G,A,F", "Gravel,Sand,FC"])
def test_initials_that_sum_to_100_are_fractions(headers, read):
    assert read(f"{headers} // 3,24,73 // 52,28,20") == FRACTIONS


def test_an_initial_that_adds_nothing_to_the_whole_is_not_read(read):
    assert list(read("G,Sand,Fines // 1.9,30,70")) == ["sand_pct", "fines_pct"]


def test_a_row_of_totals_is_no_evidence_against_them(read):
    assert read("ID,G,S,F // A,3,24,73 // B,52,28,20 // Total,55,52,93") == FRACTIONS | {"sample_id": ["A", "B"]}


def test_initials_go_by_their_letters_and_not_their_order(read):
    assert read("F,S,G // 73,24,3 // 20,28,52") == FRACTIONS
    assert read("Gr,Sa,Si,Cl // 5,35,40,20") == {
        "gravel_pct": [5],
        "sand_pct": [35],
        "silt_pct": [40],
        "clay_pct": [20],
    }


@pytest.mark.parametrize("columns", ["G,S,F // 2.65,90,1.5", "X,Y,Z // 3,24,73", "G (kPa),S,F // 3,24,73"])
def test_other_initials_are_not_read(columns, read):
    headers, values = columns.split(" // ")
    assert read(f"LL,{headers} // 40,{values}") == {"liquid_limit": [40]}


def test_a_clay_that_completes_the_soil_is_all_the_fines(read):
    assert read("Gravel,Sand,Clay // 3,24,73 // 52,28,20") == FRACTIONS
    assert "clay_pct" in read("Gravel,Sand,Clay // 3,24,33 // 52,28,5")


def test_sizes_with_falling_percentages_are_a_curve(read):
    table = read("Sample,D,P // A,2,100 // A,0.425,80 // A,0.075,3")
    assert (table["size_mm"], table["passing_pct"]) == ([2, 0.425, 0.075], [100, 80, 3])
    assert read("ID,microns,% finer // A,2000,100 // A,500,60 // A,53,4")["size_mm"] == [2, 0.5, 0.053]


@pytest.mark.parametrize(
    "text",
    [
        "D,P // 3,100 // 2,80 // 1,30",
        "ID,D,P // A,2,3 // A,0.425,80 // A,0.075,100",
        "Borehole,0.6,1.6,2.6,3.6 // B1,16,17,17,18",
        "Borehole,10,20,30,40 // B1,90,70,55,20",
        "Borehole,150 mm,300 mm,450 mm // B1,50,12,9",
        "Borehole,2.5 mm,5 mm // B1,6,7",
        "Borehole,50,100,200 // B1,0.8,0.7,0.6",
        "Borehole,2018,2019,2020 // B1,90,80,70",
        "Sandy Hook bypass // Borehole,0.6,1.6,2.6 // B1,96,70,17",
        "Borehole,Depth,Description // B1,1.5,Stiff clay",
        "Trial,Mass of mould + soil,Wt. of can,Wt. of can + wet soil,Wt. of can + dry soil // 1,6100,10,24,22",
        "Proctor test // Blows,Tare Wt.,Wet wt + tare,Dry wt + tare,Moisture // 25,10,24,22,16.7",
        "Specimen,Diameter (mm),Weight (g) // A,38,170 // A,50,380 // A,100,3100",
        "profile_id,sand,silt,clay // 1,t,t,f",
    ],
)
def test_a_table_with_no_evidence_of_a_test_is_refused(text, read):
    with pytest.raises(NotLabDataError):
        read(text)


@pytest.mark.parametrize("header", ["Sieve,mm", "Sieve (in),mm", "Tamiz (in.),Tamiz (mm)"])
def test_openings_beside_the_names_of_sieves_give_the_sizes(header, read):
    table = read(f"Sample,{header},% passing // A,1,25,100 // A,4,4.75,80 // A,20O,0.075,3")
    assert table["size_mm"] == [25, 4.75, 0.075]


@pytest.mark.parametrize("label", ["< No. 200", "<0.075", "-200", "Passing 200", "Pasa N° 200"])
def test_the_mass_under_the_fines_sieve_is_the_pan(label, read):
    table = read(f"Sample,Sieve,Weight (g) // A,No. 4,10 // A,No. 200,60 // A,{label},30")
    assert (table["sieve"], table["retained_g"]) == ([4.75, 0.075, 0], [10, 60, 30])


def test_what_passes_a_coarser_sieve_is_no_pan(read):
    assert read("Sample,Sieve,Retained (g) // A,No. 4,10 // A,Passing No. 4,90")["sieve"] == [4.75, "fault"]


def test_a_word_of_grading_makes_any_numbers_sizes(read):
    assert read("Grading // Sample,2.6,1.6,0.6 // A,96,70,17")["passing_0.6mm"] == [17]


@pytest.mark.parametrize(
    ("header", "classes", "field"),
    [
        ("Type", "CI CI", "recorded_is1498"),
        ("Anything", "CL SC-SM", "recorded_uscs"),
        ("Anything", "A-2-4 A-6(9)", "recorded_aashto"),
        ("Anything", "loam clay", "recorded_usda"),
        ("Anything", "SC SC", None),
        ("Anything", "SC SS", None),
        ("Block", "A-1 A-2", None),
        ("State", "SC OH", None),
        ("Tested by", "ML GM", None),
    ],
)
def test_a_column_of_classes_is_read_under_any_header(header, classes, field, read):
    table = read(f"LL,{header} // " + " // ".join(f"40,{text}" for text in classes.split()))
    assert [column.field for column in table.layout.columns] == ["liquid_limit", field]
    assert kept(table) == {header: "VARCHAR"}


def test_anybodys_words_for_a_soil_are_no_recorded_class(read):
    table = read("LL,Soil type // 40,Silty clay // 30,Silty sand")
    assert (list(table), kept(table)) == (["liquid_limit", "description"], {"Soil type": "VARCHAR"})


def test_a_second_column_of_classes_is_not_taken_for_another_system(read):
    assert list(read("LL,USCS,Field // 40,CL,CL // 60,CH,MH")) == ["liquid_limit", "recorded_uscs"]
    assert list(read("LL,Actual,Predicted // 40,CL,CL // 60,CH,MH")) == ["liquid_limit"]


@pytest.mark.parametrize("rows", ["40.3,40.26 // NP,NP // 35,35.04", "40.26,40 // NP,NP // 35.04,"])
def test_of_twins_that_agree_the_fuller_is_used(rows, read):
    assert read(f"LL,wL // {rows}")["liquid_limit"] == [40.26, "NP", 35.04]


@pytest.mark.parametrize("rows", ["40.3,40.36", "40,NP", "40, // ,35"])
def test_twins_that_differ_are_asked_about(rows, read):
    with pytest.raises(InputError, match="both claim liquid_limit"):
        read(f"LL,wL // {rows}")


@pytest.mark.parametrize(
    "text",
    [
        "Sand (g/kg),Silt (g/kg),Clay (g/kg) // 760,150,90",
        "areia,silte,argila // 760,150,90",
        "Areia grossa,Areia fina,Silte,Argila // 500,260,150,90",
    ],
)
def test_grams_per_kilogram(text, read):
    table = read(text)
    assert (table["silt_pct"], table["clay_pct"]) == ([15], [9])


@pytest.mark.parametrize("rows", ["760,150,90 // 40,42,18", "400,420,280"])
def test_sets_that_do_not_sum_to_1000_are_faults(rows, read):
    assert read(f"Sand,Silt,Clay // {rows}")["sand_pct"][0] == "fault"


def test_gravel_beside_shares_that_sum_to_100_makes_them_fine_earth(read):
    expected = {
        "usda_sand_pct": [40, 20],
        "usda_silt_pct": [42, 35],
        "usda_clay_pct": [18, 45],
        "liquid_limit": [30, 50],
    }
    assert read("Gravel,Sand,Silt,Clay,LL // 30,40,42,18,30 // 0,20,35,45,50") == expected
    assert read("Gravel,Sand,Silt,Clay,LL // 300,400,420,180,30 // 0,200,350,450,50") == expected
    assert "usda_clay_pct" in read("Gravel,Sand,Silt,Clay // 10,400,420,180")
    assert read("Gravel,Sand,Silt,Clay // 5,40,42,18 // 0,20,35,45").layout.fractions == "astm"
    assert read("Gravel,Sand,Silt,Clay // 30,10,42,18 // 0,20,35,45").layout.fractions == "astm"


def test_masses_show_that_a_water_content_is_a_fraction(read):
    assert read("Blows,Tare,Wet soil + tare,Dry soil + tare,w // 25,10,24,20,0.4")["water_content_pct"] == [40]


def test_a_depth_with_no_unit_is_in_metres_with_a_note_unless_an_option_says_otherwise(read):
    assert "'Depth' has no unit, and is read as metres" in read("Depth,LL // 10,40").notes
    in_feet = read("Depth,LL // 10,40 // 2 m,41", depth_unit="ft")
    assert (in_feet["depth_m"], in_feet.notes) == ([3.048, 2], "")
    for header in ("Depth (m)", "depth_m"):
        table = read(f"{header},LL // 10,40", depth_unit="cm")
        assert (table["depth_m"], table.notes) == ([10], "")


def test_several_columns_may_be_mapped_to_the_id(read):
    table = read("Sample,Study,Layer,LL // x,A,1,40", columns={"Layer": "sample_id", "Study": "sample_id"})
    assert [column.name for column in table.layout.id_columns()] == ["Study", "Layer"]


def test_layers_in_columns_are_read_by_the_query_in_the_refusal(tables_of, tmp_path):
    path = tmp_path / "model.sqlite"
    with closing(sqlite3.connect(path)) as database:
        database.execute("CREATE TABLE usersoil AS SELECT 1 AS ID, 40 SAND1, 20 CLAY1, 35 SAND2, 30 CLAY2")
    with pytest.raises(InputError, match=r"several layers in each row \(SAND1, CLAY1, SAND2, CLAY2\)") as refusal:
        tables_of(path)
    [layers] = tables_of(path, query=re.search("--query '(.*?)'", str(refusal.value))[1])
    assert layers == {"sand_pct": [40, 35], "clay_pct": [20, 30]}


def test_a_column_that_a_release_kept_keeps_its_name_when_it_is_read(read):
    table = read(
        "Sample,LL,Soil description,Cg,Cs,Cf,Passant 2 mm,No. 40,Silt (g/kg) // A,40,Grey clay,3,24,73.0,90,80,400"
    )
    assert table["description"] == ["Grey clay"]
    assert kept(table) == {"Soil description": "VARCHAR", "Cf": "DOUBLE"} | dict.fromkeys(
        ["Cg", "Cs", "Passant 2 mm", "Silt (g/kg)"], "BIGINT"
    )


def test_a_constant_for_another_table_keeps_its_name(read):
    assert kept(read("Sample,LL,meniscus_correction // A,40,1")) == {"meniscus_correction": "BIGINT"}


def test_new_words_that_claim_one_field_do_not_stop_a_table(read):
    table = read("LL,Description,Visual description,Water content A,Water content B // 40,Clay,Grey clay,20,22")
    assert table == {"liquid_limit": [40], "description": ["Clay"]}


def test_unread_columns_that_look_like_tests_are_named_first(read):
    assert ranked(["Operator", "LL_b", "Date", "WetMass", "Colour"]) == [
        "LL_b",
        "WetMass",
        "Operator",
        "Date",
        "Colour",
    ]
    headers = [*(f"Note {n}" for n in range(20)), "Liquid limit by eye"]
    with pytest.raises(NotLabDataError, match=r"not understood: 'Liquid limit by eye', 'Note 0'.* and 9 more"):
        read(",".join(headers) + " // " + ",".join("1" * len(headers)))


@pytest.mark.parametrize("passing", ["% finer", "% más fino", "% que passa da amostra total"])
def test_a_bare_d_that_holds_the_sizes_of_a_sedimentation_is_no_depth(passing, read):
    table = read(f"Sample,D,{passing} // A,0.04,60 // A,0.011,40 // A,0.0013,12")
    assert (table["size_mm"], table["passing_pct"]) == ([0.04, 0.011, 0.0013], [60, 40, 12])

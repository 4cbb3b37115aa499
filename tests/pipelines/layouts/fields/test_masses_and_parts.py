"""Tares and factors beside a mass, fractions in parts, and descriptions under other headers. Worked by hand."""

import pytest

from soilbatch.schema.errors import InputError
from support import classify_text

from ....sql.answered import Answered

WITH_TARE = """
Sample,Tare (g),Dry mass before wash + tare (g),Dry mass after wash + tare (g) | fines_pct,codes
tared,100,300,180     | 60,null
all-fines,100,300,100 | 100,null
no-tare,,300,180      | null,incomplete_reading
heavy-tare,200,300,180 | null,masses_impossible
"""
IN_A_PAN = """
Sample,Mass of pan (g),Dry soil + pan before wash (g),Dry soil + pan after wash (g) | fines_pct
in-a-pan,100,300,180 | 60
"""
RETAINED_WITH_TARE = """
Sample,Sieve (mm),Tare (g),Retained + tare (g) | gravel_pct,fines_pct
dishes,4.75,100,110 | 2,4
dishes,0.075,100,570
dishes,Pan,100,120
"""
GRAMS_PER_KG = """
Echantillon,Argile,Limon fin,Limon grossier,Sable fin,Sable grossier | usda_sand_pct,usda_clay_pct,usda_texture
five-parts,90,100,50,360,400 | 76,9,sandy loam
five-clay,600,200,110,50,40  | 9,60,clay
"""
PARTS = """
Sample,Gravel,Coarse sand,Medium sand,Fine sand,Fines | sand_pct,fines_pct
three-sands,10,10,20,30,30 | 60,30
more-sands,0,5,5,10,80     | 20,80
wrong-part,10,10,20,70,30  | null,null
"""
DESCRIBED = [
    f"Sample,{header},Gravel,Sand,Fines,LL,PL | uscs_symbol\n"
    f"peat-{n},{peat},50,35,15,NP,NP | PT\nclay-{n},{clay},0,10,90,60,25 | CH"
    for n, (header, peat, clay) in enumerate(
        [("Soil type", "Peat", "Clay"), ("Material", "Fibrous PEAT", "CLAY"), ("Nature du sol", "Tourbe", "Argile")]
    )
]
READ = Answered(WITH_TARE, IN_A_PAN, RETAINED_WITH_TARE, GRAMS_PER_KG, PARTS, *DESCRIBED)

UNSAID_TARE = "Sample,Tare (g),Dry mass before wash (g),Dry mass after wash (g)\na,100,300,180"
FACTOR = "Amostra,Peneira (mm),Massa retida (g),Massa total (g),Fator de correção\na,4.75,0,200,0.909\na,0.075,106,,"
UNREAD_SAND = "Sample,Clay,Fine sand\na,90,360"


@READ.each
def test_read(sample):
    READ.check(sample)


@pytest.mark.parametrize(
    ("text", "field", "answers"),
    [(UNSAID_TARE, "fines_pct", [60, 40]), (FACTOR, "fines_pct", [47]), (UNREAD_SAND, "clay_pct", [9, 90])],
)
def test_each_choice_answers_its_question(read, text, field, answers):
    with pytest.raises(InputError) as refusal:
        read(text)
    (question,) = refusal.value.questions
    got = [classify_text(text, columns=dict(choice.columns))["a"][field] for choice in question.choices]
    assert got == pytest.approx(answers)


def test_a_mapped_mass_still_leaves_its_tare_to_ask_about(read):
    with pytest.raises(InputError, match="total_and_tare_g"):
        read("Sample,Tare (g),M1,M2 // a,100,300,180", columns={"M1": "total_mass_g", "M2": "washed_mass_g"})


def test_a_class_beside_shares_alone_may_be_a_texture_code(read):
    assert read("Sand,Silt,Clay,Class // 33,34,33,CL // 40,42,18,L // 20,60,20,SiL")["recorded_usda"][2] == "SiL"


def test_a_broken_row_withholds_the_finer_sieves():
    rows = ["sample_id,size_mm,retained_g,total_mass_g", "a,4.75,10,200", "a,2,40,5,200", "a,0.075,66,200"]
    results = classify_text("\n".join([*rows, "b,4.75,10,200", "b,0.075,66,200"]))
    assert (results["a"]["gravel_pct"], results["a"]["fines_pct"], results["b"]["fines_pct"]) == (5, None, 62)


def test_parts_that_make_no_whole_are_not_read(read):
    assert "sand_pct" not in read("Sample,Coarse sand,Fine sand,Very fine sand,Silt,Clay // a,30,40,20,20,10")


def test_a_hemisphere_in_the_header(read):
    table = read("Sample,Latitude (S),Longitud oeste,LL // a,12.5,77°30',40 // b,-12.5,2 E,40")
    assert (table["latitude"], table["longitude"]) == ([-12.5, -12.5], [-77.5, 2])


@pytest.mark.parametrize(
    ("text", "field", "values"),
    [
        ("Sample,Elapsed time (hh:mm:ss),Hydrometer reading // a,0:02:00,38", "stopwatch_time", ["0:02:00"]),
        ("Amostra,Limite superior (cm),Argila // a,20,30", "depth_m", [0.2]),
        ("Amostra,Cápsula + solo + água (g),Cápsula + solo (g),Cápsula (g) // a,38,30,10", "dry_g", [30]),
        ("Sample,% passing 4.75 mm,% passing 0.075 mm // ,mm,mm // a,90,40", "passing_0.075mm", [40]),
    ],
)
def test_wording(read, text, field, values):
    assert read(text)[field] == values


def test_readings_with_no_times_are_said_to_be_unread(read):
    table = read("Sample,Clock,Hydrometer reading,Specific gravity // a,2,38,2.65 // a,30,31,2.65")
    assert "no hydrometer test is read" in table.notes

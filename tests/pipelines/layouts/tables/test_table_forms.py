"""Each form of table gives the values that were typed into it, or a question whose answer gives them."""

import re
import shlex

import openpyxl
import pytest

from soilbatch.pipelines.outputs.inspecting.inspection import inspect
from soilbatch.pipelines.runs.options import split_options
from soilbatch.schema.errors import InputError, UsageError

LIMITS = {"sample_id": ["A"], "liquid_limit": [40], "plastic_limit": [20]}
CURVE = {"sample_id": ["A"], "passing_4.75mm": [100], "passing_0.425mm": [60], "passing_0.075mm": [30]}
TWO = {"sample_id": ["A", "B"], "passing_4.75mm": [100, 90], "passing_0.425mm": [60, 50], "passing_0.075mm": [30, 4]}
POINTS = {"sample_id": ["A"] * 3, "sieve": [4.75, 0.425, 0.075], "passing_pct": [100, 60, 30]}
FRACTIONS = {"sample_id": ["A"], "gravel_pct": [10], "sand_pct": [30], "fines_pct": [60]}

FORMS = {
    "titles": ("Lab report // Project: X,,Date:,2020 //  // Sample,LL,PL,, //  // A,40,20,,", LIMITS),
    "captions": ("Project,Dam,Borehole,BH1 // Sample,LL,PL // A,40,20", LIMITS | {"location_id": ["BH1"]}),
    "groups and units": ("Sample,Atterberg limits, // ,LL,PL // ,%,% // A,40,20", LIMITS),
    "names in two rows": ("Sample,Liquid,Plastic // No.,Limit,Limit // A,40,20", LIMITS),
    "footer": ("Sample,LL,PL // A,40,20 // Average,40,20 // Note: by cone,,", LIMITS),
    "unnamed columns": (",Sample,,LL,PL // 1,A,x,40,20", LIMITS),
    "compaction water": ("Sample,LL,PL,Compaction, // ,,,MDD,Moisture (%) // A,40,20,1.8,14", LIMITS),
    "strength and compression": ("Sample,LL,PL,Cu,Cc // A,40,20,55,0.3", LIMITS),
    "limits as fractions": ("Sample,LL (%),PL (%),w // A,0.4,0.2,0.25", LIMITS | {"water_content_pct": [25]}),
    "ids": ("ID,LL // 007,40 // 1.10,41 // ND,42", {"sample_id": ["007", "1.10", "ND"], "liquid_limit": [40, 41, 42]}),
    "location once": (
        "BH,Depth (ft),LL // B1,5,40 // ,10,41 // B2,5,42",
        {"location_id": ["B1", "B1", "B2"], "depth_m": [1.524, 3.048, 1.524], "liquid_limit": [40, 41, 42]},
    ),
    "class by values": ("Sample,LL,PL,Soil Classification // A,40,20,CI", LIMITS | {"recorded_is1498": ["CI"]}),
    "fractions of one": ("Sample,Gravel,Sand,Silt/ Clay // A,0.1,0.3,0.6", FRACTIONS),
    "iso fractions": ("Sample,Gravel (>2mm),Sand,Fines (<63 µm) // A,10,30,60", FRACTIONS),
    "bare sizes": ("Sample,4.75,0.425,0.075 // A,100,60,30", CURVE),
    "sizes under one cell": ("Sample,Sieve size (mm),, // ,4.75,0.425,0.075 // A,100,60,30", CURVE),
    "numbers under one cell": ("Sample,Sieve No.,, // ,4,40,200 // A,100,60,30", CURVE),
    "sizes under numbers": ("Sample,No. 4,No. 40,No. 200 // ,4.75,0.425,0.075 // A,100,60,30", CURVE),
    "sieves and hydrometer": ("Sample,% passing,Hydrometer, // ,4.75,0.425,0.075 // A,100,60,30", CURVE),
    "numbered columns": ("Sample,No. 4,No. 40,No. 200 // (1),(2),(3),(4) // A,100,60,30", CURVE),
    "percent signs": ("Sample,No. 4,No. 40,No. 200 // Units,%,%,% // A,100%,60%,30%", CURVE),
    "units twice": ("Sample,Passing 4.75 mm,Passing 0.425 mm,Passing 0.075 mm // ,mm,mm,mm // A,100,60,30", CURVE),
    "grams in cells": (
        "Sieve (mm),Mass retained // 0.075,7.594 g // Pan,3.1 g",
        {"size_mm": [0.075, 0], "retained_g": [7.594, 3.1]},
    ),
    "coefficients that the sizes deny": (
        "Cu,D10,D60,Fines // 45,0.1,0.4,4",
        {"d10_mm": [0.1], "d60_mm": [0.4], "fines_pct": [4]},
    ),
    "bare US numbers": ("Sample,4,40,200 // A,100,60,30", CURVE),
    "bare US numbers, fine first": ("Sample,200,40,4 // A,30,60,100", CURVE),
    "bare mm and microns": ("Sample,4.75,425,75 // A,100,60,30", CURVE),
    "bare microns": ("Sample,4750,425,75 // A,100,60,30", CURVE),
    "10 and 20 as numbers": ("ID,10,20 // A,90,80", {"sample_id": ["A"], "passing_2mm": [90], "passing_0.85mm": [80]}),
    "10 and 20 as sizes": ("Sample,20,10 // A,90,80", {"sample_id": ["A"], "passing_20mm": [90], "passing_10mm": [80]}),
    "curve as fractions": ("Sample,% passing,, // ,No. 4,No. 40,No. 200 // A,1,0.6,0.3", CURVE),
    "masses in kg": (
        "Sample,Mass retained (kg), // ,0.075,Pan // A,3,1",
        {"sample_id": ["A"], "retained_0.075mm": [3000], "retained_pan": [1000]},
    ),
    "cumulative in columns": (
        "Sample,% retained, // ,4.75,0.075 // A,40,90",
        {"sample_id": ["A"], "cumulative_retained_pct_4.75mm": [40], "cumulative_retained_pct_0.075mm": [90]},
    ),
    "cumulative in rows": (
        "Sieve,% Retained // No. 4,40 // No. 200,90 // Pan,100",
        {"sieve": [4.75, 0.075, 0], "cumulative_retained_pct": [40, 90, 100]},
    ),
    "single in rows": (
        "Sieve,% Retained // No. 4,0.4 // No. 200,0.5 // Pan,0.1 // Total,1",
        {"sieve": [4.75, 0.075, 0], "retained_pct": [40, 50, 10]},
    ),
    "workings": ("ID,Sieve,Wt retained,% retained,% finer // A,#4,0,0,100 // A,#40,8,40,60 // A,#200,6,30,30", POINTS),
    "passing for some": (
        "ID,Sieve,% retained,% finer // A,#4,,90 // B,#4,40, // B,#200,30,",
        {"sample_id": ["A", "B", "B"], "sieve": [4.75, 4.75, 0.075], "retained_pct": [None, 40, 30]}
        | {"passing_pct": [90, None, None]},
    ),
    "id once": ("Sample,Sieve size,% Passing // A,4.75 mm,100 // ,425 µ,60 // ,75 µ,30", POINTS),
    "US numbers as sizes": ("Sample,Sieve size,% Passing // A,4,100 // A,40,60 // A,200,30", POINTS),
    "microns under mm": ("Sample,Sieve size (mm),% Passing // A,4.75,100 // A,425,60 // A,75,30", POINTS),
    "inches by name": (
        'Sieve,% Passing // 2",100 // "1 1/2""",95 // N°4,70',
        {"sieve": [50, 37.5, 4.75], "passing_pct": [100, 95, 70]},
    ),
    "bare inches": (
        "Sieve,Retained (g) // 2,0 // 1 1/2,5 // 3/4,5 // 4,8 // 200,80 // pan,10",
        {"sieve": [50, 37.5, 19, 4.75, 0.075, 0], "retained_g": [0, 5, 5, 8, 80, 10]},
    ),
    "a coarser sieve on a later sample": (
        "ID,Sieve,Retained (g) // A,19,0 // A,4,8 // A,200,80 // B,25,0 // B,19,5 // B,4,8 // B,200,80",
        {"sample_id": [*"AAABBBB"], "sieve": [19, 4.75, 0.075, 25, 19, 4.75, 0.075]}
        | {"retained_g": [0, 8, 80, 0, 5, 8, 80]},
    ),
    "a stack for gravel": (
        "Sieve,Retained (g) // 40,0 // 20,5 // 10,9 // 4.75,8 // pan,3",
        {"sieve": [40, 20, 10, 4.75, 0], "retained_g": [0, 5, 9, 8, 3]},
    ),
    "sizes of other tests": ("Sample,LL,PL,N60,CBR (2.5 mm) // A,40,20,12,6", LIMITS),
    "sizes under another test": ("Sample,LL,PL,CBR at, // ,,,2.5 mm,5 mm // A,40,20,6,5", LIMITS),
    "any test's name": ("Sample,LL,PL,S.P.T.,,ISC, // ,,,150 mm,300 mm,2.54 mm,5.08 mm // A,40,20,3,4,6,5", LIMITS),
    "numbers under another test": ("Sample,LL,PL,Pressure,, // ,,,50,100,200 // A,40,20,0.8,0.7,0.6", LIMITS),
    "numbered blows": ("Sample,LL,PL,N1,N2,N3,N4 // A,40,20,3,4,5,5", LIMITS),
    "from a chainage": ("Sample,LL,PL,Chainage, // ,,,From,To // A,40,20,10.5,11", LIMITS),
    "from a depth": ("Sample,LL,PL,Layer (m), // ,,,From,To // A,40,20,1.5,2", LIMITS | {"depth_m": [1.5]}),
    "another test's water": ("Sample,LL,PL,MCV test, // ,,,MCV,mc // A,40,20,9,27", LIMITS),
    "natural water in a group": (
        "Sample,Index properties,, // ,LL,PL,Moisture // A,40,20,27",
        LIMITS | {"water_content_pct": [27]},
    ),
    "minerals and metals": ("Sample,LL,PL,Cr,Cu,Ni,XRD, // ,,,,,,Quartz,Clay // A,40,20,20,12,10,40,50", LIMITS),
    "a maximum size": (
        "Sample,Liquid,Plastic,Maximum,%<#200 // ,Limit,Limit,Size (mm),Sieve // A,40,20,19,65",
        LIMITS | {"passing_0.075mm": [65]},
    ),
    "sizes under fractions": ("Sample,Gravel,Sand,Fines // ,>4.75 mm,4.75-0.075 mm,<0.075 mm // A,10,30,60", FRACTIONS),
    "gravel at another size": (
        "Sample,Gravel (+2.36mm),Sand,Fines (-0.075mm) // A,45,35,20",
        {"sample_id": ["A"], "fines_pct": [20]},
    ),
    "units and standards in words": ("Sample,Liquid limit in %,Plastic Limit (ASTM D4318) // A,40,20", LIMITS),
    "sizes after a hash": (
        "Muestra,% pasa #5,% pasa #2 // A,45,35",
        {"sample_id": ["A"], "passing_5mm": [45], "passing_2mm": [35]},
    ),
    "nil": ("Sample,Gravel,Sand,Fines // A,Nil,40,60", FRACTIONS | {"gravel_pct": [0], "sand_pct": [40]}),
    "specification": ("Sample,LL,PL // Spec. upper limit,50,25 // A,40,20 // Std. Dev.,3,2", LIMITS),
    "ditto": (
        "BH,Depth,LL // B1,1,40 // -do-,2,41 // B2,1,42 // do,2,43",
        {"location_id": ["B1", "B1", "B2", "B2"], "depth_m": [1, 2, 1, 2], "liquid_limit": [40, 41, 42, 43]},
    ),
    "test once": (
        "Test,Blows,w // LL,15,44 // ,35,37 // PL,,20 // ,,22",
        {"test": ["ll", "ll", "pl", "pl"], "blows": [15, 35, None, None], "water_content_pct": [44, 37, 20, 22]},
    ),
    "test on some rows": (
        "ID,Test,Blows,w // A,LL,25,44 // A,PL,,20 // B,,25,50",
        {"sample_id": [*"AAB"], "test": ["ll", "pl", None], "blows": [25, None, 25], "water_content_pct": [44, 20, 50]},
    ),
    "gravel in parts": ("Sample,Gravel (>20 mm),Gravel,Sand,Fines // A,2,10,30,60", FRACTIONS),
    "dry sands": ("ID,Option,Moisture // A,1,0.8 // B,2,2.4", {"sample_id": [*"AB"], "water_content_pct": [0.8, 2.4]}),
    "natural water beside trials": (
        "Blows,Tare,Wet soil + tare,Dry soil + tare,NMC // 25,10,24,20,30",
        {"blows": [25], "tare_g": [10], "wet_g": [24], "dry_g": [20]},
    ),
    "clock and corrections": (
        "Time,Elapsed time,Reading,Cm,Cd,Ct // 9:02,2,40,0.5,5,1",
        {"elapsed_min": [2], "reading": [40], "meniscus_correction": [0.5], "dispersant_correction": [5]}
        | {"temperature_correction": [1], "clock_time": ["9:02"]},
    ),
    "N for number": ("Sample,N4,N40,N200 // A,100,60,30", CURVE),
    "serial number": ("Sl.,Sample,LL,PL // 1,A,40,20", LIMITS),
    "shrinkage limit": ("Sample,LL,PL,SL // A,40,20,12", LIMITS | {"shrinkage_limit": [12]}),
    "over and under": (
        "Sample,+4.75 mm,Retained on 2 mm (%),<0.075 mm // A,10,5,38",
        {"sample_id": ["A"], "gravel_pct": [10], "retained_pct_2mm": [5], "passing_0.075mm": [38]},
    ),
    "tenths of a millimetre": (
        "Penetration (0.1 mm),Moisture // 155,40 // 248,49",
        {"penetration_mm": [15.5, 24.8], "water_content_pct": [40, 49]},
    ),
    "transposed": ("Sieve size (mm),A,B // 4.75,100,90 // 0.425,60,50 // 7.5E-02,30,4", TWO),
    "transposed, no corner": (",A,B // 4.75,100,90 // 0.425,60,50 // 0.075,30,4", TWO),
    "transposed, numbers": ("Client,Acme // Sieve,A,B // 4,100,90 // 40,60,50 // 200,30,4", TWO),
    "transposed, two labels": ("Sieve No.,Size (mm),A,B // 4,4.75,100,90 // 40,0.425,60,50 // 200,0.075,30,4", TWO),
    "transposed, ids below": ("Size (µm),% passing, // ,A,B // 4750,100,90 // 425,60,50 // 75,30,4", TWO),
    "transposed, masses": (
        "Mass retained (g) // Sieve,A,B // No. 200,10,90 // Pan,3,4",
        {"sample_id": ["A", "B"], "retained_0.075mm": [10, 90], "retained_pan": [3, 4]},
    ),
    "transposed, units": (
        "Property,Unit,A,B // Liquid limit,%,40,NP // Plastic limit,%,20,NP // Depth,ft,10,20",
        {"sample_id": ["A", "B"], "liquid_limit": [40, "NP"], "plastic_limit": [20, "NP"], "depth_m": [3.048, 6.096]},
    ),
}  # fmt: skip


@pytest.mark.parametrize("form", FORMS)
def test_a_form_is_read_from_text_and_workbook_and_again_through_its_mapping_file(form, save, tables_of, tmp_path):
    text, expected = FORMS[form]
    assert tables_of(save(text, "lab.xlsx")) == [expected]
    path = save(text)
    [plain] = tables_of(path)
    assert plain == expected
    mapping = inspect(path, split_options({})[0], tmp_path / "lab.toml").mapping
    [mapped] = tables_of(path, mapping=mapping)
    assert mapped == expected
    assert mapped.layout.fractions == plain.layout.fractions
    assert [column.kept_as for column in mapped.layout.columns] == [column.kept_as for column in plain.layout.columns]


@pytest.mark.parametrize("name", ["lab.xls", "lab.ods"])
@pytest.mark.parametrize("form", ["titles", "groups and units", "ids", "curve as fractions", "transposed, ids below"])
def test_older_and_open_workbooks(form, name, read):
    assert read(FORMS[form][0], name) == FORMS[form][1]


@pytest.mark.parametrize(
    ("text", "field", "values"),
    [
        ("Sample,LL,wL // A,40,41", "liquid_limit", [40]),
        ("Sample,LL,LL // A,40,41", "liquid_limit", [40]),
        ("Sample,LL,PL,Fines // A,40,20,0.6", "fines_pct", [60]),
        ("Sample,LL,PL,No. 4,No. 200 // A,40,20,100,0.6", "passing_0.075mm", [60]),
        ("Sample,LL,Moisture // A,40,0.25", "water_content_pct", [25]),
        ("Sample,LL,Moisture // A,55,0.4 // B,120,1.1", "water_content_pct", [40, 110]),
        ("Sample,LL,Moisture // A,200,1.5 // B,120,1.1", "water_content_pct", [150, 110]),
        ("Sample,LL,Free swell // A,55,0.4 // B,120,1.2", "free_swell_pct", [40, 120]),
        ("Time,Reading,Blank reading // 2,40,5", "composite_correction", [5]),
        ("Size,% finer,% finer of total sample // 0.075,100,60 // 0.002,30,18", "passing_pct", [60, 18]),
        ("Sieve,Mass retained,Corrected mass retained // No. 4,20,20 // No. 200,5,50", "retained_g", [20, 50]),
        ("Sieve,Mass retained,Riffle factor // No. 4,20,1 // No. 200,5,10", "retained_g", [20, 5]),
        ("Blows,w,State // 25,40,air dried // 25,35,oven dried", "water_content_pct", [40, 35]),
        ("Time,Reading,Zero correction // 2,40,5", "composite_correction", [5]),
        ("Sample,% retained, // ,4.75,0.075 // A,10,40", "retained_pct_0.075mm", [40]),
        ("Sieve,% retained // No. 4,10 // No. 200,40", "retained_pct", [10, 40]),
        ("Sieve,% passing // 10,100 // 40,100", "sieve", [10, 40]),
        ("Soil,Sieve,% passing // A,#4,90 // A,#200,9 // B,#4,80 // B,#200,8", "sample_id", ["A", "A", "B", "B"]),
        ("Sample,Depth,Blows,NMC // A,1,12,30 // B,2,20,25", "blows", [12, 20]),
    ],
)
def test_a_question_holds_the_option_that_settles_it(text, field, values, read):
    with pytest.raises(InputError) as question:
        read(text)
    option = re.search(r'--map ("[^"]*"|\S*[^\s.,])', str(question.value))[1]
    column, _, answer = shlex.split(option)[0].rpartition("=")
    assert read(text, columns={column: answer})[field] == values


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Sample,Sand,Silt,Clay,LL,PL // A,30,40,30,40,20", "--fractions astm or --fractions iso or"),
        ("Sample,Gravel (>2mm),Sand,Silt,Clay // A,10,30,40,20", "--fractions iso or --fractions usda"),
        ("Sample,No. 4,No. 40,No. 200 // A,0,40,65", "--map sieves=retained_g"),
        ("Sample,10,40 // A,100,100", "could be 2, 0.425 mm or 10, 40 mm"),
        ("Sieve,Retained (g) // 200,30 // 40,200 // 10,40 // 4,8 // pan,20", "could be 0.075, 0.425, 2, 4.75 mm or"),
        ("Probe,Fließgrenze // A,40", "'Probe', 'Fließgrenze'. Name them with --map"),
        ("Compaction test // Sample,Dry density,Moisture // A,1.9,10", "no column holds a soil test"),
        ("Sample,Dry density,Moisture // A,1.8,8 // A,1.9,10", "no column holds a soil test"),
        ("Sample,LL,PL", "a header and no rows"),
        ("", "empty"),
    ],
)
def test_what_cannot_be_settled_is_refused(text, message, read):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("headers", "scheme"),
    [("Gravel,Sand,Fines", "astm"), ("Gravel (>2mm),Sand,Fines (<0.063 mm)", "iso"), ("Sand,Silt,Clay", "usda")],
)
def test_the_headers_choose_the_scheme_of_fractions_unless_it_is_given(headers, scheme, read):
    table = read(f"{headers} // 10,30,60")
    assert table.layout.fractions == scheme
    assert f"read as {scheme}" in table.notes
    assert read(f"{headers} // 10,30,60", fractions="iso").layout.fractions == "iso"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("separator", "newline"), [(";", "\r\n"), ("\t", "\n"), ("|", "\r")])
def test_encodings_separators_and_line_ends(encoding, separator, newline, read):
    text = "Muestra;Nº 200;LP\nCañón;62,5;N.P.\n".replace(";", separator).replace("\n", newline)
    assert read(text.encode(encoding)) == {"sample_id": ["Cañón"], "passing_0.075mm": [62.5], "plastic_limit": ["NP"]}


def test_a_code_page_is_detected_or_given(read):
    assert read("Sample;LL\nГлина тяжёлая пылеватая;40".encode("cp1251"))["sample_id"] == ["Глина тяжёлая пылеватая"]
    assert read("Sample;LL\nŁódź;40".encode("cp1250"), encoding="cp1250")["sample_id"] == ["Łódź"]
    with pytest.raises(InputError, match="--encoding"):
        read("Sample;LL\nŁódź;40".encode("cp1250"), encoding="utf-8")


def test_what_a_transposed_sheet_leaves_out_is_noted(read):
    table = read("Z,Size (mm),A,B // 99,2,100,90 // 9,0.075,30,4 // 1,2,0,10 // 90,0.075,70,86")
    assert table["passing_0.075mm"] == [30, 4]
    assert "not from column A" in table.notes
    assert "The sieve 2 comes a second time" in table.notes


def test_a_header_that_is_repeated_is_no_sample(save, tables_of):
    tables = tables_of(save("Sample,LL,PL // A,40,20 // Sample,LL,PL // B,50,25 // Average,45,22"))
    assert [row for table in tables for row in zip(*table.values(), strict=True)] == [("A", 40, 20), ("B", 50, 25)]


def test_a_title_is_no_part_of_the_names_under_it(read):
    table = read("Client,Acme // Unit,District,LL // Till,North,40")
    assert [column.name for column in table.layout.extras()] == ["Unit", "District"]


def test_a_cell_in_percent_format_is_read_as_it_shows(tmp_path, tables_of):
    book = openpyxl.Workbook()
    book.active["A1"] = "Cover"
    sheet = book.create_sheet("Tests")
    for row in ([], [None, "Sample", "Fines", "Free swell"], [None, "A", 0.8, 1.2], [None, "B", 0.8, 60]):
        sheet.append(row)
    for cell, number_format in {"C3": "0%", "D3": "0.000%", "D4": '0"%"'}.items():
        sheet[cell].number_format = number_format
    book.save(tmp_path / "lab.xlsx")
    expected = {"sample_id": ["A", "B"], "fines_pct": [80, 0.8], "free_swell_pct": [120, 60]}
    assert tables_of(tmp_path / "lab.xlsx") == [expected]


def test_a_stray_byte_does_not_spoil_utf8(read):
    text = "Sample,LL\nCañón,40\n".encode() + "Río,41\n".encode("cp1252")
    assert read(text)["sample_id"] == ["Cañón", "Río"]


def test_a_broken_row_spoils_only_itself(read):
    table = read('sep=, // Sample,LL,PL // A,40,5,20,1 // "B,41,20 // C,42,20')
    assert table.set_aside == {3: "broken_row"}
    assert table["liquid_limit"] == [41, 42]


@pytest.mark.parametrize(
    "text",
    [
        "Titel // Probe,Tiefe (ft),Fließgrenze // A,10,40 // B,20,n.b.",
        "Probe,A,B // Tiefe (ft),10,20 // Fließgrenze,40,n.b.",
    ],
)
def test_another_language_is_read_through_an_edited_mapping_file(text, save, read):
    mapping = save(
        'missing = ["n.b."] // [columns] // Probe = "sample_id" // "Tiefe (ft)" = "depth_m" // '
        '"Fließgrenze" = { field = "liquid_limit" }',
        "lab.toml",
    )
    expected = {"sample_id": ["A", "B"], "depth_m": [3.048, 6.096], "liquid_limit": [40, None]}
    assert read(text, mapping=mapping) == expected
    rewritten = inspect(save(text), split_options({"mapping": mapping})[0], mapping.with_name("again.toml")).mapping
    assert read(text, mapping=rewritten) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[columns", "cannot be read"),
        ('[columns] // a = "liquid_limt"', "Did you mean liquid_limit"),
        ('[columns] // a = { field = "depth_m", unit = "kg" }', "takes m, cm"),
        ('[columns] // a = { feld = "depth_m" }', "write the column 'a'"),
        ('missing = "x"', "must be a list"),
    ],
)
def test_a_faulty_mapping_file_is_named(text, message, save):
    with pytest.raises(UsageError, match=message):
        split_options({"mapping": save(text, "lab.toml")})


def test_a_name_that_two_files_use_differently_stays_out_of_their_mapping(save, tables_of, tmp_path):
    paths = [save("Sample,LL,PL // A,40,20", "lab/a.csv"), save("Sample,LL,PL // A,0.4,0.2", "lab/b.csv")]
    mapping = inspect(tmp_path / "lab", split_options({})[0], tmp_path / "lab.toml").mapping
    assert [tables_of(path, mapping=mapping) for path in paths] == [[LIMITS], [LIMITS]]


def test_inspect_shows_a_table_that_it_could_not_settle(save, tmp_path):
    report = inspect(save("Sample,LL,wL,Depth (ft),Colour // A,40,41,3,red"), split_options({})[0], tmp_path / "m.toml")
    assert "lab.csv: the columns 'LL' and 'wL'" in report.problems[0]
    assert report.tables[0].columns.row(3)[:4] == ("Depth (ft)", "depth_m", "ft", "3")
    assert '"Colour" = { field = "ignore" }' in report.mapping.read_text(encoding="utf-8")

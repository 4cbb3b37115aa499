"""Forms that are read with no options. Each sheet gives the values that were typed into it, and no others."""

import pytest
from generated_forms import CUP, FORMS, SEVERAL, SIEVING, TABLE, TIN, beside

from soilbatch.schema.errors import InputError, NotLabDataError
from support import classify_text


@pytest.mark.parametrize("name", ["lab.csv", "lab.xlsx"])
@pytest.mark.parametrize("form", FORMS)
def test_a_form_gives_its_blocks(form, name, save, tables_of):
    text, expected = FORMS[form]
    tables = tables_of(save(text, name))
    assert [table for table in tables if table not in expected] == []
    assert len(tables) == len(expected)
    assert "is not read" not in tables[0].notes or form.startswith(("a chart's A-line", "a long list"))


@pytest.mark.parametrize("sheet", SEVERAL)
def test_each_table_of_a_sheet_is_read(sheet, save, tables_of):
    assert tables_of(save(SEVERAL[sheet][0])) == SEVERAL[sheet][1]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"{SIEVING} //  // {TIN}", "B7:C9 holds water contents, and no title says of which test"),
        (f"{SIEVING} //  // Liquid limit // n,16,25 // G1,38,37", "A7 names the liquid limit"),
        (f"{SIEVING} // Liquid limit,40,55", "A6 names the liquid limit, and the numbers by it are not"),
        (f"{SIEVING} // Liquid limit,40 // LL,55", "B6 and B7 give liquid_limit two values"),
        (f"{SIEVING} //  // Container + wet soil,22,23 // Container + dry soil,20,20", "holds only part of a test"),
        (f"{CUP} //  // Maschen,Rest // 4.75,20 // 0.425,100 // 0.075,160", "A7:A9 lists sieves"),
        (f"{SIEVING} //  // Size,Retained (g) // 4.75,99 // 0.425,1", "other values for the sieves of A2:B5"),
        (f"{CUP} //  // {CUP.replace('38', '48').replace('37', '47')}", "a second set of the trials of B1:D4"),
        (f"{CUP} //  // Sieve,Rest,% passing // 4.75,20,0 // 0.425,100,0 // 0.075,60,0", "B7:B9 holds only part"),
        (f"{TABLE} //  // Level,Count,Angle // 1,12,30 // 2,14,31", "The table at A5"),
    ],
)
def test_what_seems_a_test_and_is_not_read_is_said(text, said, save, tables_of):
    [table] = tables_of(save(text))
    assert any(code == "not_read" and said in message for code, message in table.layout.messages())


@pytest.mark.parametrize(
    "text",
    [
        "Sample No:,,Depth:, // Sieve (mm),Mass retained (g),% passing // 4.75,,100 // 0.075,,100 // Pan,,",
        "Sample No:,7 // Sieve (mm),Mass retained (g),% passing // 4.75,0,#DIV/0! // 0.075,0,#DIV/0! // LL,0",
        "Sample No:,,Depth:,- // Tare,g // Container + wet soil,g // Tested by:,Ann",
        "Report,,,,Client // ,,,,Site // Sample,:,0,,Date // Description,,Liquid limit,Plastic limit // "
        ",,1,2 // a,Tin // b,Water,0,0 // c,Soil,0,0",
        "Uncertainty,,,,,Form 3 // ,,,,Checked // Sieve,Value,Error,Spread // "
        "No. 4,0,0,normal // No. 200,0,0.01,normal // Ann",
        f"Proctor compaction test // Sample No:,7 // Moisture content // {TIN}",
        "Project:,Depot // Borehole:,B-2 // z (m),N,Angle // 0.6,6,28 // 1.6,9,29 // 2.6,14,31",
    ],
)
def test_a_blank_form_or_one_of_another_test_gives_no_sample(text, read):
    with pytest.raises(NotLabDataError):
        read(text, "lab.xlsx")


def test_the_questions_of_all_the_blocks_are_asked_at_once(read):
    text = "Sieve,% retained // No. 4,10 // No. 200,40 //  // Liquid limit,40 // Moisture content,0.25"
    with pytest.raises(InputError) as refusal:
        read(text)
    assert [question.column for question in refusal.value.questions] == ["% retained", "Moisture content"]
    assert read(text, columns={"% retained": "retained_pct", "Moisture content": "water_content_pct:fraction"})


def test_the_blocks_of_a_sheet_are_one_sample_and_a_finding_names_its_cell():
    whole = beside(SIEVING, f"{CUP} // Plastic limit // {TIN.replace('23', '22')}").replace(" // ", "\n")
    results = classify_text(f"Borehole: BH1\n{whole}", f"Borehole: BH1\n{whole}".replace("38,", "3B,"))
    assert results.samples.select("sample_id", "fines_pct", "plastic_limit", "uscs_symbol").rows() == [
        ("table-1.csv", 30, 20, "SC"),
        ("table-2.csv", 30, 20, "SC"),
    ]
    finding = results.finding("table-2.csv", "unreadable_value")
    assert (finding["source_row"], finding["source_column"]) == (3, "Container + wet soil")
    assert finding["message"].startswith("Cell F3: '3B'")


def test_a_long_stack_with_samples_in_columns_is_no_table_of_sizes(read):
    rows = " // ".join(f"{2.0**-power},{100 - power},{90 - power}" for power in range(-4, 10))
    assert read(f"Size (mm),A,B // {rows}")["sample_id"] == ["A", "B"]


def test_a_column_of_methods_is_no_sample(read):
    table = read("Property,Method,A,B // Liquid limit,IS 2720 Part 5,40,50 // Plastic limit,IS 2720 Part 5,20,25")
    assert table == {"sample_id": ["A", "B"], "liquid_limit": [40, 50], "plastic_limit": [20, 25]}


def test_a_word_of_washing_anywhere_on_a_form_with_no_total_is_asked_about(read):
    with pytest.raises(InputError, match=r"speaks of washing.*named total_mass_g"):
        read(f",,,,,,Washed on No. 200 sieve{' // Note' * 12} // {SIEVING}")


def test_a_water_content_among_samples_in_columns_is_no_trial(read):
    table = read("Sample No.,A,B // Plastic limit,20,25 // Moisture content,30,35 // No. 200,60,70")
    assert (table["sample_id"], table["water_content_pct"], table.layout.kind) == (["A", "B"], [30, 35], "samples")


def test_a_forms_masses_reach_the_reduction_that_they_belong_to():
    header = "Sieve (mm),Mass retained (g)"
    results = classify_text(
        f"Sample No:,stages\nTotal dry mass (g),5000\n{header}\n19,500\n4.75,1500\n,\n"
        f"Mass of subsample (g),200\n{header}\n0.425,50\n0.075,50",
        "Sample No:,washed\nDry mass before washing (g),400\nDry mass after washing (g),280\nLL,40\nPL,20\nUSCS,SC",
        f"Sample No:,moist\nSample mass (g),440\nMoisture content (%),10\n{header}\n4.75,20\n0.075,260",
    )
    # 60 % passes 4.75 mm, and half of the subsample passes 0.075 mm.
    assert (results["stages"]["gravel_pct"], results["stages"]["fines_pct"]) == (40, 30)
    assert (results["washed"]["fines_pct"], results["washed"]["liquid_limit"]) == (30, 40)
    assert (results["moist"]["fines_pct"], results["moist"]["status"]) == (None, "error")


def test_a_column_of_names_needs_no_header(read):
    trials = ",Blows,Water content (%) // Sample 1,20,41 // ,30,39 // Sample 2,20,61 // ,30,59"
    assert read(f"Project:,Road //  // {trials} //  // Tested by:,Ann")["sample_id"] == ["1", "1", "2", "2"]


def test_a_title_over_many_columns_heads_none_of_them(read):
    with pytest.raises(InputError, match="B2 names the liquid limit, and the numbers by it are not understood"):
        read("Report,,,,, // ,Liquid limit,,,, // 1,20,22.5,31.2,29.1,40 // 2,25,22.1,30.2,28.1,38")


@pytest.mark.parametrize(
    ("labels", "more"),
    [
        ("Description:,", {}),
        ("Description:,,Depth:,", {}),
        ("Depth below existing surface (m),1.5", {"depth_m": [1.5]}),
    ],
)
def test_labels_that_are_blank_or_long_stay_out_of_the_header(labels, more, read):
    table = read(f"Sample No:,7,,{labels} //  // Sieve (mm),% passing // 0.075,40")
    assert table == {"sample_id": ["7"], "size_mm": [0.075], "passing_pct": [40]} | more


@pytest.mark.parametrize(
    "words",
    [
        ("Liquid limit", "Blows", "Gross wet mass (g)", "Gross dry mass (g)", "Tare (g)"),
        ("Límite líquido", "Golpes", "Tara + suelo h. (grs)", "Tara + suelo s. (grs)", "Tara (grs)"),
    ],
)
def test_the_short_words_of_a_bench_sheet(words, read):
    table = read("{} // {},20,30 // {},34,33.8 // {},30,30 // {},20,20".format(*words))
    assert table == {"blows": [20, 30], "wet_g": [34, 33.8], "dry_g": [30, 30], "tare_g": [20, 20]}


def test_a_bare_mm_heads_the_sizes_and_a_mass_that_passes_is_no_percentage(read):
    header = "Report,,% //  //  //  //  // Sieves,,Weight,% // ,,passing,passing // Gauge,mm"
    table = read(f"{header} // a,19,2000,100 // b,4.8,1600,80 // c,0.42,900,45 // d,0.074,400,20", "lab.xlsx")
    assert table == {"size_mm": [19, 4.8, 0.42, 0.074], "passing_pct": [100, 80, 45, 20]}

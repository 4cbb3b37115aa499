"""However a sheet gives the mass before washing, the fines are 80 % and never the 2 g in the pan."""

import pytest

from soilbatch.schema.errors import InputError
from support import classify_text

STACK = {"4.75": 0, "2": 10, "0.425": 30, "0.075": 60, "pan": 2}


def sheet(header="", cell="", title="", last="", sample="A"):
    rows = [f"{sample},{size},{mass},{cell}" for size, mass in STACK.items()]
    return "\n".join([title, f"Sample,Sieve (mm),Mass retained (g),{header}", *rows, last])


SHEETS = {
    "named": {"header": "Dry mass before washing (g)", "cell": 500},
    "dry-mass": {"header": "Dry mass (kg)", "cell": 0.5},
    "spanish": {"header": "Peso seco (g)", "cell": 500},
    "in-a-row": {"last": "in-a-row,Total,500"},
    "in-a-footnote": {"last": "Note: dry mass before washing 500 g"},
    "in-a-remark": {"header": "Remarks", "cell": "Washed. Initial mass = 500 g"},
    "in-the-title": {"title": "Sieve analysis 17\nWeight of dry soil taken:,500 g"},
}


@pytest.fixture(scope="module")
def results():
    return classify_text(
        *(sheet(sample=name, **parts) for name, parts in SHEETS.items()),
        sheet(sample="sum-in-a-row", last="sum-in-a-row,Total,102"),
        sheet(sample="sum-in-a-column", header="Sum of masses (g)", cell=102),
        sheet(sample="washed", header="Method", cell="Wet sieving"),
        sheet(sample="in-a-register"),
        "Sample,Dry mass before washing (g)\nin-a-register,500",
        "Sample,Sieve,Retained (g)\ntwo-lots,No. 4,50\ntwo-lots,No. 4,50\ntwo-lots,pan,50",
        "Sample,Sieve,retained_g,cumulative_retained_g\n"
        "adds-up,No. 4,20,20\nadds-up,No. 200,60,81\nadds-up,pan,20,100\n"
        "slips,No. 4,20,20\nslips,No. 200,60,81.1\nslips,pan,20,",
        "Sample,Retained on No. 4 (g),Retained on No. 200 (g),Pan (g),Dry weight (g)\nwide,0,100,2,500",
    )


@pytest.mark.parametrize("sample", [*SHEETS, "wide", "in-a-register"])
def test_the_total_is_found(sample, results):
    assert results[sample]["fines_pct"] == 80


@pytest.mark.parametrize("sample", ["sum-in-a-row", "sum-in-a-column"])
def test_a_mere_sum_changes_nothing(sample, results):
    assert results[sample]["fines_pct"] == pytest.approx(100 * 2 / 102)


def test_cumulative_masses_check_the_single_ones(results):
    assert (results.codes("adds-up"), results.codes("slips")) == (set(), {"reported_differs"})
    assert results.finding("slips", "reported_differs")["original_text"] == "81.1"


def test_a_sieve_that_is_listed_twice_is_a_warning(results):
    assert results.codes("two-lots") == {"repeated_record"}


def test_a_method_that_says_washed_withholds_the_fines(results):
    assert (results["washed"]["fines_pct"], results.codes("washed")) == (None, {"fines_unknown"})


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"header": "W1 (g)", "cell": 500}, r"W1 \(g\)=total_mass_g"),
        ({"header": "W1 (g)", "cell": 150, "last": "A,Total,102"}, r"W1 \(g\)=total_mass_g"),
        ({"header": "Mass on washing (g)", "cell": 102}, "washed out"),
        ({"title": "Washed sieve analysis"}, "column named total_mass_g"),
        ({"title": "Wet mass 620 g"}, "column named total_mass_g"),
        ({"title": "Total mass 500 g", "last": "B,2,10,\nB,pan,3,"}, "column named total_mass_g"),
    ],
)
def test_a_sign_of_washing_that_cannot_be_read_is_asked_about(parts, message, read):
    with pytest.raises(InputError, match=message):
        read(sheet(**parts))


def test_naming_the_masses_answers_a_title(read):
    table = read(sheet(title="Washed river sand"), columns={"Mass retained (g)": "retained_g"})
    assert table["retained_g"] == list(STACK.values())


@pytest.mark.parametrize(
    ("title", "grams"),
    [
        ('"Total mass: 1,000 g"', 1000),
        ("Total mass 1 000 g", 1000),
        ("Total mass = 500.000 g", 500),
        ("Dry mass (kg):,0.5", 500),
        ("Sieve analysis (percent by weight),Project No. 2417", None),
        ("Weight of sample:,,Job 2417", None),
        ("Each mass in grams as per IS: 2720", None),
        ("Bulk sample mass: 25 kg", None),
        ("Massive sand logged 2023", None),
        ("Washington County,Wash boring,no washing", None),
    ],
)
def test_only_a_stated_mass_of_the_specimen_is_its_total(title, grams, read):
    for columns in ({}, {"Mass retained (g)": "retained_g"}):
        assert read(sheet(title=title), columns=columns).layout.total_mass_g == grams


@pytest.mark.parametrize("header", ["Tray mass (g)", "unit_weight_kg_m3", "factory_no", "subsample"])
def test_another_number_beside_the_sieves_is_no_sign_of_washing(header, read):
    assert read(sheet(header=header, cell=1800))["retained_g"] == list(STACK.values())

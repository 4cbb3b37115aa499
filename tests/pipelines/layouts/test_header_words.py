import re

import pytest

from soilbatch.pipelines.layouts.headers.meanings import match_text
from soilbatch.pipelines.layouts.headers.sieve_names import named_size
from soilbatch.schema import vocabulary
from soilbatch.schema.fields import FIELDS

HEADERS = {
    "sample_id": "Sample No.|Sample #|Muestra N°|Nº Muestra|Amostra nº|Lab Sample No",
    "location_id": "Bore Hole|BH No.|Calicata",
    "liquid_limit": "LL|wL|L.L (%)|Liquid Limit (%)|Liquid Limit, LL (%)|Liquid Limit wL|Atterberg LL|Límite Líquido"
    "|Liquid limit (Casagrande)|Limite de Liquidez (LL)",
    "plastic_limit": "PL|wP (%)|LP|Límite plástico",
    "plasticity_index": "PI|Ip|P.I.|PI = LL - PL|Índice de Plasticidad (IP)",
    "liquid_limit_oven_dried": "LL (oven dried)",
    "water_content_pct": "NMC|w|w%|Moisture|Moisture Content, w (%)|In-situ moisture|Humedad",
    "gravel_pct": "Gravels (%)|% Gravel|Gravel (>4.75 mm)|Gravel (75-4.75mm)",
    "fines_pct": "Silt/ Clay|Silt + Clay (%)|Fines (<75µ)|Finos",
    "recorded_uscs": "USCS|SUCS|U.S.C.S.|Classification (USCS)|USCS Group Symbol",
    "d10_mm": "D10 (mm)|D₁₀",
    "passing_pct": "% Passing|Percent Finer (%)|% Que Pasa|Cumulative % Passing",
    "retained_g": "Wt. Retained (gm)|Soil retained (g)|Peso Retenido (g)",
    "retained_pct": "% Retained|Individual % retained",
    "description": "Description|Soil description|Visual description|Descripción|Descrição do solo|Description du sol",
    "tare_g": "Mass of empty container (W1)|Tare Wt.|Peso tara|Massa da cápsula|Poids de la tare",
    "wet_g": "Weight of can + wet soil, W2 (g)|Wet wt + tare|PESO SUELO+TARA HUMEDO|Cápsula + solo úmido"
    "|tin_w_wet_sample|Mcms = Mass of can, lid, and moist soil (grams)",
    "dry_g": "3. Wt. of tin & oven-dried soil (W3) g|Dry Wt. + Tare|Recipiente + suelo seco|Poids tare + sol sec",
    "size_mm": "Apertura [mm]|Abertura da peneira (mm)|Ouverture des tamis (mm)|Standard sieve opening",
    "cumulative_retained_g": "Cum. Wt. Retained (g)",
    "cumulative_retained_pct": "Cumulative percentage retained|% Retenido Acumulado",
}
# The openings are those of ASTM E11.
SIEVES = {
    0.075: "No. 200|Nº 200|N° 200|N.º 200|#200|P200|P#200|sieveno200_r|75 µ|75μm|75 micron|P75µm|%<0.075mm|-200"
    "|Minus 200|% passing #200 sieve|No. 200 (0.075 mm)|passing_0_075mm|Tamiz N° 200|passing_0.075mm",
    4.75: "4.75 mm|4,75 mm|4.75mm IS Sieve|PassingNo4|No. 4 4.75 mm",
    19: '3/4 in.|¾"|3/4',
    9.5: "3/8\"|3/8''",
    37.5: '1 1/2"|1-1/2 in|1½"|1.1/2"',
}


@pytest.mark.parametrize("field", HEADERS)
def test_a_header_names_its_field_in_any_letter_case(field):
    for header in HEADERS[field].split("|"):
        for spelling in (header, header.upper(), f" {header.lower()} "):
            assert [match.field for match in match_text(spelling)] == [field], spelling


@pytest.mark.parametrize("size", SIEVES)
def test_a_header_names_its_sieve(size):
    for header in SIEVES[size].split("|"):
        assert [match.size_mm for match in match_text(header)] == [size], header


@pytest.mark.parametrize(
    "header",
    [
        *("PI = 0.73 (LL-20)", "PI (A-line)", "Cu (kPa)", "cu_mg_kg", "Cc (compression index)", "OMC"),
        *("Optimum Moisture Content", "Moisture (OMC)", "Fine Sand (%)", "Sand (fine)", "Clay (<0.005mm)"),
        *("Depth To (m)", "SPT N", "Temp (°F)", "Organic (%)", "sieveno200_l", "Mass passing 2 mm (g)"),
        *("CBR (2.5 mm)", "Vane (19 mm)", "Moisture (ASTM D698)", "Fines (<0.425 mm)"),
        *("Tin No.", "Container", "Weight of dry container", "Mass of water (W2-W3)", "Water depth", "Borehole depth"),
        *("Día", "TP", "Mass of lid"),
        *("Test description", "Sample type", "Sample A", "Sand C", "SAND2", "No. of samples", "Fecha Muestra"),
    ],
)
def test_a_false_friend_names_nothing(header):
    assert match_text(header) == ()


def test_a_header_gives_its_unit():
    units = {"Depth (ft)": "ft", "Depth_ft": "ft", "D10 (µm)": "um", "Time (s)": "s", "Retained on #4 (kg)": "kg"}
    assert {header: match_text(header)[0].unit for header in units} == units


def test_a_fraction_by_name_is_no_share_of_one():
    assert [(match.field, match.unit) for match in match_text("Clay fraction")] == [("clay_pct", None)]
    assert match_text("Clay (fraction)")[0].unit == "fraction"


def test_rows_of_a_header_that_a_program_joined(read):
    table = read("AtterbergLimits.LL.%,Grading.%PassingBSSieveSize(mm).0.425,Water.Depth,Oven.PL // 37,29,2,20")
    assert table == {"liquid_limit": [37], "passing_0.425mm": [29]}


def test_a_word_has_one_meaning_and_a_phrase_only_known_ones():
    words = [word for same in vocabulary.table("words").values() for word in same]
    assert len(words) == len(set(words))
    phrases = vocabulary.table("phrases")
    assert phrases.keys() <= FIELDS.keys()
    assert set(re.findall(r"\w+", " ".join(map(" ".join, phrases.values())))) <= vocabulary.table("words").keys()


def test_every_alias_names_its_field():
    tables = [vocabulary.table("headers"), vocabulary.table("weak_headers")]
    assert {name for table in tables for name in table} <= {*FIELDS, "class"}
    for field in FIELDS.values():
        for alias in (field.name, *(word for table in tables for word in table.get(field.name, ()))):
            assert field.name in [match.field for match in match_text(alias)], alias


@pytest.mark.parametrize("label", ["10", "No. 9", "0 mm", "3/7 in", "sand"])
def test_a_label_that_does_not_say_its_size_has_none(label):
    assert named_size(label) is None


def test_french_is_read_by_its_vocabulary_file_alone(read):
    table = read(
        "Échantillon;Sondage;Profondeur (m);Passant 2 mm (%);Limite de liquidité;Indice de plasticité;Teneur en eau (%)"
        " // E1;S1;1,5;92;41;19;22,5 // E2;S1;3;80;;non plastique;12 // Moyenne;;;86;41;19;17,2"
    )
    assert table == {
        "sample_id": ["E1", "E2"],
        "location_id": ["S1", "S1"],
        "depth_m": [1.5, 3],
        "passing_2mm": [92, 80],
        "liquid_limit": [41, None],
        "plasticity_index": [19, "NP"],
        "water_content_pct": [22.5, 12],
    }

"""Sievings as laboratories write them. Each answer is worked by hand from P = P0 (1 − c / m)."""

import pytest

from soilbatch.schema.errors import InputError
from support import classify_text

from ..sql.answered import Answered

# 60 % passes 4.75 mm, and 70 of the sub-sample's 300 g pass 0.075 mm.
STAGES = """
sample_id,size_mm,retained_g,total_mass_g,subsample_mass_g,washed | gravel_pct,p2_pct,fines_pct,codes
total-changes,19,500,5000,,yes   | 40,50,14,null
total-changes,4.75,1500,5000,,yes
total-changes,2,50,300,,yes
total-changes,0.075,180,300,,yes
written-once,19,,5000,,yes       | 40,50,14,null
written-once,4.75,2000,,,
written-once,2,50,300,,
written-once,0.075,180,,,
subsample,4.75,2000,5000,,yes    | 40,50,14,null
subsample,2,50,5000,300,
subsample,0.075,180,5000,,
own-row,4.75,2000,5000,,yes      | 40,50,14,null
own-row,,,,300,
own-row,2,50,,,
own-row,0.075,180,,,
two-pans,4.75,2000,,,            | 40,50,14,null
two-pans,pan,3000,,300,
two-pans,2,50,,,
two-pans,0.075,180,,,
two-pans,pan,70,,,
shared-sieve,4.75,2000,5000,,yes | 40,48,10,null
shared-sieve,pan,3000,5000,,
shared-sieve,4.75,10,300,,
shared-sieve,2,50,300,,
shared-sieve,0.075,190,300,,
shared-sieve,pan,2,300,,
three,20,2000,10000,,yes         | 40,48,9,null
three,4.75,500,2000,,
three,2,40,200,,
three,0.075,130,200,,
at-101,4.75,200,500,,yes         | 40,,30,null
at-101,0.075,151.5,303,,
over-101,4.75,200,500,,yes       | 40,null,null,mass_exceeds_total
over-101,0.075,152,303.1,,
overfull,4.75,2000,5000,,yes     | 40,null,null,mass_exceeds_total
overfull,0.075,320,300,,
slip-in-total,4.75,50,500,,yes   | 10,null,null,conflicting_points
slip-in-total,2,20,50,,
slip-in-total,0.075,100,500,,
faulty-coarse,4.75,2OOO,5000,,yes | null,null,null,unreadable_value
faulty-coarse,0.075,240,300,,
unplaced,4.75,200,5000,300,yes   | null,null,null,split_size_unknown
unplaced,0.075,40,5000,300,
unweighed,4.75,2000,5000,,       | 40,null,null,fines_unknown
unweighed,pan,3000,5000,,
unweighed,2,50,5000,,
unweighed,0.075,190,5000,,
unweighed,pan,60,5000,,
inner-pan,4.75,2000,,,           | 40,null,null,fines_unknown
inner-pan,pan,3000,,,
inner-pan,2,50,,,
inner-pan,0.075,190,,,
later-total,4.75,200,,,          | 40,30,12,null
later-total,pan,300,,,
later-total,2,150,300,,
later-total,0.075,90,,,
later-total,pan,60,,,
fine-first,2,50,5000,,           | null,null,null,conflicting_points
fine-first,0.075,190,,,
fine-first,pan,60,,,
fine-first,4.75,2000,,,
fine-first,pan,3000,,,
coarse-sheet,4.75,2000,5000,,yes | 40,50,14,null
"""

OTHER_SHEET = """
sample_id,size_mm,retained_g,total_mass_g
coarse-sheet,2,50,300
coarse-sheet,0.075,180,300
"""

SPLIT_COLUMN = """
sample_id,total_mass_g,subsample_mass_g,split_size_mm,retained_4.75mm,retained_2mm,retained_0.075mm | fines_pct,codes
wide-split,5000,300,4.75,2000,50,180 | 14,null
wide-unsplit,500,,,200,50,180        | 14,null
wide-unplaced,5000,300,,2000,50,180  | null,split_size_unknown
"""

BY_POSITION = """
Sample,Total dry mass (g),Retained 4.75 mm (g),Sub-sample mass (g),Retained 2 mm (g),Retained 0.075 mm (g) | fines_pct
by-position,5000,2000,300,50,180 | 14
"""

WEIGHED = """
Sample,Sieve (mm),Mass of sieve (g),Mass of sieve + soil (g) | gravel_pct,fines_pct,codes
weighed,4.75,500,520  | 10,15,null
weighed,0.075,350,500
weighed,Pan,300,330
drift,4.75,500,499.9  | 0,25,null
drift,0.075,350,500
drift,Pan,300,350
lighter,4.75,500,499.8 | null,null,masses_impossible
lighter,0.075,350,500
lighter,Pan,300,350
no-tare,4.75,,520     | null,null,incomplete_reading
no-tare,0.075,350,500
no-tare,Pan,300,330
"""

WEIGHED_WIDE = """
Sample,Sieve No. 4 (g),Sieve + soil No. 4 (g),Sieve No. 200 (g),Sieve + soil No. 200 (g),total_mass_g | fines_pct
weighed-wide,500,520,350,500,200 | 15
"""

AIR_DRY = """
sample_id,size_mm,retained_g,total_mass_g,air_dry_mass_g,hygroscopic_moisture_pct | fines_pct,water_content_pct,codes
air-dry,4.75,0,,220,10      | 47,null,null
air-dry,0.075,106,,,
no-moisture,4.75,0,,220,    | null,null,incomplete_reading
no-moisture,0.075,106,,220,
air-dry-stage,2,1000,5000,, | 40,null,null
air-dry-stage,0.075,25,5000,52,4
both-given,4.75,0,200,220,10 | 47,null,null
both-given,0.075,106,200,220,10
lent,4.75,0,,,              | 47,null,null
lent,0.075,106,,,
"""

REGISTER = """
Sample,Air-dry mass (g),Hygroscopic moisture (%)
lent,220,10
"""

MAY_BE_MOIST = """
Sample,Sieve (mm),Mass retained (g),Sample mass (g),Moisture (%) | fines_pct,codes
may-be-moist,0.075,106,220,10 | null,total_may_be_moist
no-water,0.075,110,220,       | 50,null
sums-to-it,0.075,110,220,10   | 50,null
sums-to-it,Pan,107.8,220,10
just-short,0.075,110,220,10   | null,total_may_be_moist
just-short,Pan,107.7,220,10
"""
CALLED_DRY = (
    "Sample,Sieve (mm),Mass retained (g),Total dry mass (g),Moisture (%) | fines_pct\ndry-1,0.075,110,220,10 | 50"
)
NATURAL = "Sample,Sieve (mm),Mass retained (g),Sample mass (g),NMC (%) | fines_pct\nnatural-1,0.075,110,220,10 | 50"
BESIDE_PASSING = """
Sample,Sieve (mm),Mass retained (g),Passing (%),Sample mass (g),Moisture (%) | fines_pct,codes
reported-1,2,0,100,220,10
reported-1,0.075,106,47,220,10 | 47,null
"""

WASH_ONLY = """
Sample,Dry mass before wash (g),Dry mass after wash (g) | fines_pct,gravel_pct,codes
wash,200,20        | 90,null,null
all-washed-out,200,0 | 100,0,null
gained,200,203     | null,null,mass_exceeds_total
nothing-before,,20 | null,null,fines_unknown
then-sieved,200,100 | 51,10,null
lost-after,200,110 | 51,10,mass_loss
"""
AFTER_WASHING = """
sample_id,retained_4.75mm,retained_0.075mm,retained_pan
then-sieved,20,78,2
lost-after,20,78,2
"""

LAST_ROWS = """
Sample,Sieve,Mass retained (g),total_mass_g | fines_pct,codes
other-name,No. 4,20,     | 15,reading_assumed
other-name,No. 200,150,
other-name,Leftover,30,
no-name,No. 4,20,        | 15,reading_assumed
no-name,No. 200,150,
no-name,,30,
no-name,,200,
finer-than,No. 4,20,     | 15,
finer-than,No. 200,150,
finer-than,Passing No. 200,30,
a-sum,No. 4,20,          | null,fines_unknown;reading_assumed
a-sum,No. 200,150,
a-sum,,170,
the-total,No. 4,20,200   | 15,reading_assumed
the-total,No. 200,150,
the-total,,200,
second-stage,No. 4,2000,5000 | 14,reading_assumed
second-stage,Pan,3000,
second-stage,No. 200,230,300
second-stage,,70,
dry-weight,No. 200,106,  | 47,reading_assumed
dry-weight,Dry weight,200,
inicial,No. 200,106,     | 47,reading_assumed
inicial,Peso inicial,200,
original,No. 200,106,    | 47,mass_loss;reading_assumed
original,Pan,2,
original,Original,200,
other-total,No. 200,106,300 | null,incomplete_reading
other-total,Initial mass,200,
tray,No. 200,600,        | null,fines_unknown;incomplete_reading
tray,Tray weight,350,
fills-total,No. 200,50,200 | 75,reading_assumed
fills-total,Pan weight,150,
in-pan,No. 200,50,       | 75,reading_assumed
in-pan,Mass in the pan,150,
large,No. 200,106,       | null,fines_unknown;incomplete_reading
large,,200,
wash-loss,No. 200,106,   | 47,reading_assumed
wash-loss,Fondo,2,
wash-loss,Pérdida por lavado,92,
loss-no-pan,No. 200,106, | null,fines_unknown;reading_assumed
loss-no-pan,Loss on washing,92,
mistyped,No. 4,20,       | null,
mistyped,No. 40,150,
mistyped,No. 2OO,30,
"""

FRENCH = """
sample_id,passing_5mm,passing_0.16mm,passing_0.08mm,passing_0.04mm | fines_pct,codes
ends-at-80,100,60,40,   | 40,reading_assumed
goes-on,100,60,40,30    | 39.07~0.01,null
ends-above,100,60,,     | null,null
faulty-below,100,60,40,3O | null,unreadable_value
"""

SIEVED = Answered(
    *(STAGES, OTHER_SHEET, SPLIT_COLUMN, BY_POSITION, WEIGHED, WEIGHED_WIDE, AIR_DRY, REGISTER, MAY_BE_MOIST),
    *(CALLED_DRY, NATURAL, BESIDE_PASSING, WASH_ONLY, AFTER_WASHING, LAST_ROWS, FRENCH),
)


@SIEVED.each
def test_sieving(sample):
    SIEVED.check(sample)


@pytest.mark.parametrize(
    ("field", "fines", "water"), [("total_mass_g", 100 * 114 / 220, 10), ("air_dry_mass_g", 47, None)]
)
def test_each_cure_for_a_total_that_may_be_moist(field, fines, water):
    finding = SIEVED.results.finding("may-be-moist", "total_may_be_moist")
    assert f"COLUMN={field}" in finding["message"]
    cured = Answered(MAY_BE_MOIST, columns={finding["source_column"]: field}).results["may-be-moist"]
    assert (cured["fines_pct"], cured["water_content_pct"]) == (pytest.approx(fines), water)


def test_the_option_places_a_subsample():
    assert Answered(SPLIT_COLUMN, split_size=4.75).results["wide-unplaced"]["fines_pct"] == 14


def test_an_unknown_subsample_is_asked_about_and_can_be_mapped():
    sheet = "Sample,Sieve (mm),Retained (g),Total dry mass,Riffle (g)\nA,4.75,2000,5000,\nA,0.075,240,,300"
    with pytest.raises(InputError, match=r"Riffle \(g\)=subsample_mass_g"):
        classify_text(sheet)
    assert classify_text(sheet, columns={"Riffle (g)": "subsample_mass_g"})["A"]["fines_pct"] == 12

"""Reading a logged description. The readings are model-labelled, by the convention that a log names its soil first."""

import polars as pl
import pytest

from soilbatch.transforms.descriptions import read_descriptions

PEAT = """
PEAT
Dark brown spongy pseudo-fibrous PEAT
Soft black very clayey sandy peat with some rootlets
Firm brown PEAT with bands of grey CLAY
Brown fibrous PEATwith plant remains
MADE GROUND. Vegetation over black gravelly peat with cobbles
Black PEAT and roots. Sand is fine
Brown and black PEAT with sand and gravel
Muck
Brown. | Fibrous PEAT
Turba fibrosa con lentes de arcilla
Turfa preta arenosa
Tourbe brune, légèrement argileuse
"""
ORGANIC = """
Soft grey peaty CLAY
Slightly sandy organic SILT
Low strength very organic CLAY
CLAY with occasional shells and medium organic content
Mucky silt loam
Black PEAT and sandy CLAY
Grey SILT/PEAT
Possible PEAT
Peat?
Below peat: grey clay
Peat rich sandy GRAVEL
Grey CLAY. | Fibrous PEAT
Pocket of organic material (peat) at 5.3m
Arcilla orgánica
Argila turfosa
Limon tourbeux
"""
NEITHER = """
Brown clayey SAND with pockets of peat
Grey CLAY with laminations of brown fibrous PEAT
SAND with peat
MADE GROUND: peat fragments in sandy GRAVEL
Peat free topsoil
TILL, peat traces
Firm slightly organic CLAY
Slightly peaty SAND, slight organic odour
CLAY with low organic content
SAND with rare pockets (up to 5mm) of black organic material
Inorganic clay
Non-organic SILT, no peat
Repeat test on stiff CLAY
Turf over brown CLAY
Arena con trazas de turba
Arcilla ligeramente orgánica
Argila pouco orgânica
Sable avec lentilles de tourbe
"""
READINGS = {
    text: reading
    for texts, reading in ((PEAT, (True, None)), (ORGANIC, (False, True)), (NEITHER, (False, False)))
    for text in texts.strip().splitlines()
}


@pytest.fixture(scope="module")
def read():
    frame = pl.DataFrame({"description": list(READINGS)}).with_columns(stratum_description=pl.lit(None, pl.String))
    return {row["description"]: row for row in read_descriptions(frame).iter_rows(named=True)}


@pytest.mark.parametrize("text", READINGS)
def test_a_description_is_peat_organic_or_neither(read, text):
    is_peat, is_organic = READINGS[text]
    assert read[text]["is_described_peat"] == is_peat
    assert is_peat or read[text]["is_described_organic"] == is_organic


def test_the_stratum_stands_in_for_a_missing_description():
    frame = pl.DataFrame({"description": ["Grey CLAY", None, None], "stratum_description": ["PEAT", "PEAT", None]})
    assert read_descriptions(frame).select("description", "is_described_peat", "is_in_peat").rows() == [
        ("Grey CLAY", False, True),
        ("PEAT", False, True),
        (None, False, False),
    ]

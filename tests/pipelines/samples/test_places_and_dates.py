"""Base depths, levels, chainages and dates, under their usual headers; and what they join or keep apart."""

from datetime import date

import pytest

from support import classify_text

from ...sql.answered import Answered

GROUND = Answered(
    """
    sample_id,Chainage,LL,PL  | chainage_m,codes
    plus,12+500,40,20         | 12500,null
    km,Km 12+500,40,20        | 12500,null
    stroke,Ch. 12/500,40,20   | 12500,null
    fraction,0+020.5,40,20    | 20.5,null
    station,12+50,40,20       | 1250,null
    only-km,km 12.5,40,20     | 12500,null
    bridge,At bridge,40,20    | null,place_unreadable
    """,
    """
    sample_id,Station,Depth (ft),Ground elevation,LL,PL | chainage_m,ground_level_m,location_id
    feet,12+50,1,100,40,20    | 381,30.48,null
    """,
    """
    sample_id,Chainage (km),LL,PL | chainage_m
    in-km,12.25,40,20         | 12250
    """,
    """
    sample_id,Chainage,LL,PL  | chainage_m
    km-or-m,12.25,40,20       | null
    """,
    """
    sample_id,Profile,Depth (cm),LL,PL | depth_m,base_depth_m,location_id,codes
    range,P1,0-20,40,20       | 0,0.2,P1,null
    words,P1,20 to 50,40,20   | 0.2,0.5,P1,null
    overlap,P1,40-60,40,20    | 0.4,0.6,P1,layers_overlap
    litter,P1,-5 - 0,40,20    | -0.05,0,P1,null
    too-high,P2,-150,40,20    | null,null,P2,out_of_range
    """,
    """
    sample_id,hzn_top,hzn_bot,LL,PL | base_depth_m,codes
    base,10,30,40,20          | 0.3,null
    equal,10,10,40,20         | null,null
    zero,10,0,40,20           | null,null
    above,10,5,40,20          | null,base_above_top
    """,
)


@GROUND.each
def test_a_place_is_read_and_the_sample_keeps_its_class(sample):
    GROUND.check(sample)
    assert GROUND.results[sample]["uscs_fines_symbol"] == "CL"


def test_a_column_that_becomes_a_field_keeps_its_own_name():
    assert GROUND.results["km"]["Chainage"] == "Km 12+500"


def dates(*cells, header="Date sampled", **options):
    results = classify_text(
        "\n".join([f"id,{header},LL,PL", *(f'{n},"{c}",40,20' for n, c in enumerate(cells))]), **options
    )
    return results.samples["sampled_on"].to_list(), results.findings.drop_nulls("sample_id")


def test_dates_are_read_in_the_order_that_their_column_shows():
    spellings = (
        "2020-06-14",
        "2020-06-14T10:30",
        "20200614",
        "14/06/2020",
        "14.6.20",
        "14-Jun-2020",
        "June 14th, 2020",
    )
    found, findings = dates(*spellings, "03/04/2020", "31/02/2020", date_order="mdy")
    assert found == [date(2020, 6, 14)] * len(spellings) + [date(2020, 4, 3), None]
    assert findings["code"].to_list() == ["place_unreadable"]


def test_a_date_that_could_be_either_waits_for_the_option():
    found, findings = dates("03/04/2020", "05/05/2020")
    assert found == [None, date(2020, 5, 5)]
    assert (findings["severity"].item(), "date_order" in findings["message"].item()) == ("note", True)
    assert dates("03/04/2020", date_order="mdy")[0] == [date(2020, 3, 4)]
    assert dates("2020-06-14", header="Date")[0] == [None]


def test_a_repeated_test_on_a_later_date_is_another_sample():
    later = "sample_id,Sampling date,Fines\nA,2020-06-14,30\nB,2020-06-14,90"
    first = "sample_id,Sampling date,LL,PL,Fines\nA,2005-05-01,40,20,30\nB,2020-06-14,60,25,"
    samples = classify_text(later, first).samples
    assert samples.select("sample_id", "liquid_limit").rows() == [("A@2020-06-14", None), ("B", 60), ("A", 40)]


def test_only_a_lone_grading_and_lone_limits_join_at_a_chainage():
    gradings = """
        Chainage,Side,Layer,Fines
        1+000,LHS,Subgrade,90
        1+000,LHS,Fill,80
        2+000,LHS,Fill,70
        2+000,LHS,Fill,60
        3+000,RHS,Fill,55
    """
    limits = "Chainage,Side,Layer,LL,PL\n1+000,Left,subgrade,60,25\n2+000,L,Fill,41,20\n3+000,LHS,Fill,42,20"
    samples = classify_text(limits, gradings).samples
    assert samples.height == 7
    assert samples.drop_nulls("uscs_symbol").select("sample_id", "fines_pct").rows() == [("table-2.csv:2", 90)]
    assert classify_text("Chainage,Fines,LL,PL\n1+000,90,,\n1+000,,60,25").samples.height == 2


@pytest.mark.parametrize(
    ("depth", "options", "is_warned"), [(60, {}, True), (2, {}, False), (60, {"depth_unit": "cm"}, False)]
)
def test_textures_tens_of_metres_deep_get_a_warning(depth, options, is_warned):
    findings = classify_text(f"id,Depth,Sand,Silt,Clay\nA,{depth},40,40,20", **options).findings
    assert any("--depth-unit" in message for message in findings.filter(severity="warning")["message"]) == is_warned

"""The finding codes. An error is a value that cannot be used, a warning a doubtful one, a note an assumption."""

from typing import Literal, NamedTuple

Severity = Literal["note", "warning", "error"]


class Code(NamedTuple):
    severity: Severity
    meaning: str


CODES: dict[str, Code] = {
    "unreadable_value": Code("error", "A cell is not a number or word that its field takes."),
    "out_of_range": Code("error", "A value is outside its field's range."),
    "broken_row": Code("error", "A row's cells do not line up with the header. The row is set aside."),
    "bound_not_value": Code("note", "A cell such as `<0.002` is a bound, and counts as no value."),
    "row_set_aside": Code("note", "A row holds no test, or is a total or a repeated header."),
    "reading_assumed": Code("note", "Something was assumed in reading a file, such as a unit."),
    "not_read": Code("warning", "A sheet, block or column that seems to hold a test could not be read."),
    "specimen_set_aside": Code("note", "A result is of treated soil, or is no natural water content. It is not used."),
    "position_doubtful": Code("warning", "An easting and northing lie outside their grid, and give no latitude."),
    "place_unreadable": Code(
        "warning", "A date, chainage, level or base depth, or a cell of a site or stratum, is unreadable."
    ),
    "date_ambiguous": Code("note", "A date's day and month cannot be told apart. `--date-order` says which is first."),
    "depth_doubtful": Code("warning", "Depths with no unit would put a survey's textures tens of metres deep."),
    "base_above_top": Code("warning", "A base depth lies above its top, and is not used."),
    "layers_overlap": Code("note", "Two layers of one location overlap. Means and thicknesses share the overlap."),
    "conflicting_sites": Code("warning", "Two rows for one site, or two logs of one location, differ."),
    "resurveyed": Code("note", "A test is repeated on another sampling date, so the later sample's id gains its date."),
    "joined_by_chainage": Code("note", "A grading and limits with no ids were joined at their chainage."),
    "repeated_record": Code("warning", "A test is recorded twice with the same values. It counts once."),
    "conflicting_records": Code("warning", "Records with one id differ, so each is a sample: `S1#1`, `S1#2`."),
    "conflicting_values": Code("warning", "Two files give different values for one sample. Neither is used."),
    "id_at_several_places": Code("note", "An id repeats at different locations or depths, which join the id."),
    "place_unknown": Code("warning", "An id is used at several places, and this record does not say which."),
    "joined_across_folders": Code("warning", "Records from different folders were joined on the id alone."),
    "paired_by_depth": Code("note", "`--pair-by-depth` took the limits from another sample at this depth."),
    "incomplete_reading": Code("error", "A reading lacks a value that its formula needs."),
    "fines_unknown": Code("error", "A sieving has no total, and was washed or lacks its pan."),
    "total_may_be_moist": Code("error", "A total is not called dry, and a moisture content stands beside it."),
    "split_size_unknown": Code("error", "Nothing says which sieve a hydrometer specimen or a sub-sample passed."),
    "correction_sign_unknown": Code("error", "A negative composite correction could be meant to be added."),
    "mass_exceeds_total": Code("error", "The sieves, or a sub-sample, hold more than the mass they came from."),
    "mass_loss": Code("warning", "The sieves and pan are over 1 % from the mass that went onto them."),
    "curve_rises": Code("error", "Passing rises toward a finer size by more than 2 points."),
    "curve_rises_slightly": Code("warning", "Passing rises by up to 2 points. The finer point is capped."),
    "fine_end_rises": Code("error", "Passing rises below 0.063 mm. Silt, clay and textures are withheld."),
    "conflicting_points": Code("error", "One size has two values more than 2 points apart. Neither is used."),
    "nothing_under_75mm": Code("error", "Nothing passes 75 mm, so there is no soil to classify."),
    "curve_as_fractions": Code("warning", "No sieve passes more than 1 %, as if 0.35 were written for 35 %."),
    "hydrometer_step": Code("warning", "The curve drops over 20 points from the last sieve to the hydrometer."),
    "hydrometer_assumed": Code("note", "A hydrometer test gives no correction or no split size, or overlaps a sieve."),
    "d10_extended": Code("note", "D10 lies below the finest point, on the last segment extended."),
    "fractions_do_not_sum": Code("error", "Fractions miss 100 by more than 5. They are not used."),
    "fractions_sum_doubtful": Code("warning", "Fractions miss 100 by more than 2."),
    "fractions_differ_from_curve": Code("warning", "A reported fraction is over 1 point from the curve, which wins."),
    "zeros_for_no_value": Code("note", "Two of sand, silt and clay are 0 beside a blank. None is used."),
    "fraction_misnamed": Code("note", "Clay holds all the fines, or gravel means over 2 mm."),
    "reported_differs": Code("warning", "A reported value wins over a derived one that is over 1 point or 20 % away."),
    "d_values_out_of_order": Code("error", "D10, D30, D50 and D60 do not rise. They are not used."),
    "cc_outside_range": Code("warning", "Cc lies outside 1/Cu to Cu, which no curve can give."),
    "masses_impossible": Code("error", "A dry mass is above the wet one, or a container is lighter with its soil."),
    "no_liquid_limit": Code("error", "The trials give no liquid limit."),
    "flow_curve_slope": Code("warning", "The cup or cone line slopes the wrong way."),
    "trials_do_not_span": Code("warning", "All the trials lie on one side of 25 blows or 20 mm."),
    "trials_scatter": Code(
        "warning", "A trial is over 10 % from its cup or cone line, or from the mean of its fellows."
    ),
    "shrinkage_impossible": Code("error", "The pat grew on drying, or lost more volume than water."),
    "limits_as_fractions": Code("error", "The limits look like 0.35 for 35 %, among rows that are in percent."),
    "limits_scaled": Code("note", "The whole column of limits holds fractions, and was multiplied by 100."),
    "limits_swapped": Code("error", "PL is more than 5 above LL. The limits are not used."),
    "pi_exceeds_ll": Code("error", "PI is above LL."),
    "pi_differs": Code("warning", "The reported PI or NP does not agree with the other limits."),
    "plastic_limit_zero": Code("warning", "PL is 0, which databases write for non-plastic."),
    "above_u_line": Code("warning", "The point is above the U-line, PI = 0.9 (LL − 8)."),
    "assumed_non_plastic": Code("note", "No limits: taken as non-plastic, for under 5 % fines or by option."),
    "taken_as_peat": Code("note", "The soil is peat by its own description, or by its stratum's and its wetness."),
    "may_be_organic": Code("warning", "The record points to organic matter, and no test settles it."),
    "field_conflict": Code("warning", "The hand tests and the laboratory's class disagree."),
    "field_fits_no_group": Code("note", "The hand tests fit no group of IS 1498 Table 2."),
    "black_cotton": Code("note", "An expansive inorganic fine soil: IS 1498 clause 3.6, and Note 5 of Table 5."),
}

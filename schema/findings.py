"""The finding codes. An error is a value that cannot be used, a warning a doubtful one, a note an assumption."""

from typing import Literal, NamedTuple

Severity = Literal["note", "warning", "error"]


class Code(NamedTuple):
    severity: Severity
    meaning: str


CODES: dict[str, Code] = {
    "unreadable_value": Code("error", "A cell is not a number or word that its field accepts."),
    "out_of_range": Code("error", "A value is outside its field's range."),
    "broken_row": Code("error", "A row's cells do not line up with the header. The row is skipped."),
    "bound_not_value": Code("note", "A cell such as `<0.002` gives only a bound, and is not used."),
    "row_set_aside": Code("note", "A row was skipped, because it has no test or is a total or repeated header."),
    "reading_assumed": Code("note", "Something was assumed in reading a file, such as a unit."),
    "not_read": Code("warning", "A sheet, block or column that seems to hold a test could not be read."),
    "specimen_set_aside": Code("note", "A result for treated soil, or a non-natural water content, is not used."),
    "position_doubtful": Code("warning", "An easting and northing are outside their grid, and are not converted."),
    "place_unreadable": Code(
        "warning", "A date, chainage, level or base depth, or a cell of a site or stratum, is unreadable."
    ),
    "date_ambiguous": Code("note", "A date's day and month are ambiguous. Give `--date-order`."),
    "depth_doubtful": Code("warning", "Depths with no unit look like centimetres. If so, give `--depth-unit cm`."),
    "base_above_top": Code("warning", "A base depth lies above its top, and is not used."),
    "layers_overlap": Code("note", "Two layers of one location overlap. Means and thicknesses share the overlap."),
    "conflicting_sites": Code("warning", "Two rows for one site, or two logs of one location, differ."),
    "resurveyed": Code("note", "A test is repeated on a later date, which is added to that sample's id."),
    "joined_by_chainage": Code("note", "A grading and limits with no ids were joined at their chainage."),
    "repeated_record": Code("warning", "A test is recorded twice with the same values. It counts once."),
    "conflicting_records": Code("warning", "Records with one id differ, so each is a sample: `S1#1`, `S1#2`."),
    "conflicting_values": Code("warning", "Two files give different values for one sample. Neither is used."),
    "id_at_several_places": Code("note", "An id occurs at several locations or depths, which are added to the id."),
    "place_unknown": Code("warning", "An id is used at several places, and this row gives no place."),
    "joined_across_folders": Code("warning", "Records from different folders were joined on the id alone."),
    "paired_by_depth": Code("note", "`--pair-by-depth` took the limits from another sample at this depth."),
    "incomplete_reading": Code("error", "A reading lacks a value that its formula needs."),
    "fines_unknown": Code("error", "A sieving has no total, and was washed or lacks its pan."),
    "total_may_be_moist": Code("error", "A total mass has a moisture content beside it, and may not be dry."),
    "split_size_unknown": Code("error", "The sieve that a hydrometer specimen or sub-sample passed is not given."),
    "correction_sign_unknown": Code("error", "It is unclear whether to add or subtract a negative correction."),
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
    "d10_extended": Code("note", "D10 is extrapolated from the last segment of the curve."),
    "fractions_do_not_sum": Code("error", "The sum of the fractions is over 5 from 100. They are not used."),
    "fractions_sum_doubtful": Code("warning", "The sum of the fractions is over 2 from 100."),
    "fractions_differ_from_curve": Code("warning", "A fraction is over 1 point from the curve, which is used."),
    "zeros_for_no_value": Code("note", "Two of sand, silt and clay are 0 and the third is blank. None is used."),
    "fraction_misnamed": Code("note", "Clay is read as all the fines, or gravel as all that is over 2 mm."),
    "reported_differs": Code("warning", "A reported value is used, but is over 1 point or 20 % from the computed one."),
    "d_values_out_of_order": Code("error", "D10, D30, D50 and D60 are not in rising order, and are not used."),
    "cc_outside_range": Code("warning", "Cc lies outside 1/Cu to Cu, which no curve can give."),
    "masses_impossible": Code("error", "A dry mass exceeds the wet mass, or a tare exceeds the gross mass."),
    "no_liquid_limit": Code("error", "The trials give no liquid limit."),
    "flow_curve_slope": Code("warning", "The cup or cone line slopes the wrong way."),
    "trials_do_not_span": Code("warning", "All the trials lie on one side of 25 blows or 20 mm."),
    "trials_scatter": Code("warning", "A trial is over 10 % from the fitted line or the mean of the trials."),
    "shrinkage_impossible": Code("error", "The pat grew on drying, or lost more volume than water."),
    "limits_as_fractions": Code("error", "The limits look like 0.35 for 35 %, among rows that are in percent."),
    "limits_scaled": Code("note", "A column of limits holds ratios such as 0.35, and was multiplied by 100."),
    "limits_swapped": Code("error", "PL is more than 5 above LL. The limits are not used."),
    "pi_exceeds_ll": Code("error", "PI is above LL."),
    "pi_differs": Code("warning", "The reported PI or NP does not agree with the other limits."),
    "plastic_limit_zero": Code("warning", "PL is 0, which databases write for non-plastic."),
    "above_u_line": Code("warning", "The point is above the U-line, PI = 0.9 (LL − 8)."),
    "assumed_non_plastic": Code("note", "Blank limits mean non-plastic here: fines under 5 %, or `--blank-limits np`."),
    "taken_as_peat": Code("note", "The soil is classed as peat from the description of the sample or its stratum."),
    "may_be_organic": Code("warning", "There is a sign of organic matter, but no test for it."),
    "field_conflict": Code("warning", "The hand tests and the laboratory's class disagree."),
    "field_fits_no_group": Code("note", "The hand tests fit no group of IS 1498 Table 2."),
    "black_cotton": Code("note", "An expansive inorganic fine soil: IS 1498 clause 3.6, and Note 5 of Table 5."),
}

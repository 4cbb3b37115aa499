"""The input fields: each one's type, unit, range and description. The headers that mean it are in `vocabulary/`."""

from dataclasses import dataclass
from typing import Literal

from .systems import WITH_RECORDS

ValueKind = Literal["number", "text", "flag", "word", "date"]


@dataclass(frozen=True)
class Field:
    name: str
    description: str
    unit: str = ""
    low: float = 0
    high: float = 100
    kind: ValueKind = "number"
    words: tuple[str, ...] = ()


def _group(*fields: Field) -> dict[str, Field]:
    return {field.name: field for field in fields}


_STRENGTHS = ("none", "low", "medium", "high", "very high")

KEYS = _group(
    Field("project", "Project. Sample ids are unique within a project", kind="text"),
    Field("sample_id", "The sample's id", kind="text"),
    Field("location_id", "Borehole or pit", kind="text"),
    Field("depth_m", "Depth to the top of the sample", "m", -1, 12000),
)

PLACE = _group(
    Field("latitude", "Latitude, WGS 84", "°", -90, 90),
    Field("longitude", "Longitude, WGS 84", "°", -180, 180),
    Field("easting_m", "Grid easting", "m", -1e8, 1e8),
    Field("northing_m", "Grid northing", "m", -1e8, 1e8),
    Field("crs", "The grid of the easting and northing, as `EPSG:27700`", kind="text"),
)

# These are claimed last, from the columns that nothing else reads, so that they change no plan and no id.
GROUND = _group(
    Field("site_id", "Site or profile. Fills a blank `location_id`, but is not part of the sample's id", kind="text"),
    Field("base_depth_m", "Depth to the base of the sample", "m", -1, 12000),
    Field("ground_level_m", "Level of the ground at the location", "m", -500, 9000),
    Field("chainage_m", "Distance along the road or line", "m", -1e5, 1e7),
    Field("road_side", "Side of the road, as it was written", kind="text"),
    Field("sampled_on", "Date of sampling", kind="date"),
    Field("stratum_geology", "The geological unit of a logged stratum", kind="text"),
)
DATE_ORDERS = ("dmy", "mdy")
# The fields that say which sample a record is of, and where and when it was taken.
WHEREABOUTS = KEYS | PLACE | GROUND

FRACTIONS = _group(
    Field("gravel_pct", "Gravel", "%"),
    Field("sand_pct", "Sand", "%"),
    Field("fines_pct", "Fines", "%"),
    Field("silt_pct", "Silt", "%"),
    Field("clay_pct", "Clay", "%"),
)

OVERSIZE = _group(
    Field("cobbles_pct", "Cobbles, beside the other fractions", "%"),
    Field("boulders_pct", "Boulders, beside the other fractions", "%"),
)

USDA_FRACTIONS = _group(
    Field("usda_sand_pct", "Sand (2 to 0.05 mm) in the part under 2 mm", "%"),
    Field("usda_silt_pct", "Silt (0.05 to 0.002 mm) in the part under 2 mm", "%"),
    Field("usda_clay_pct", "Clay (under 0.002 mm) in the part under 2 mm", "%"),
)

CURVE_SHAPE = _group(
    Field("d10_mm", "Size that 10 % passes", "mm", 0, 2000),
    Field("d30_mm", "Size that 30 % passes", "mm", 0, 2000),
    Field("d50_mm", "Size that 50 % passes", "mm", 0, 2000),
    Field("d60_mm", "Size that 60 % passes", "mm", 0, 2000),
    Field("cu", "Coefficient of uniformity, D60 / D10", "", 1, 1e7),
    Field("cc", "Coefficient of curvature, D30² / (D10 × D60)", "", 0, 1e7),
)

LIMITS = _group(
    Field("liquid_limit", "Liquid limit, LL", "%", 0, 1000),
    Field("plastic_limit", "Plastic limit, PL", "%", 0, 1000),
    Field("plasticity_index", "Plasticity index, PI: 0 is non-plastic", "%", 0, 1000),
)

OTHER_TESTS = _group(
    Field("liquid_limit_oven_dried", "Liquid limit after oven drying", "%", 0, 1000),
    Field("shrinkage_limit", "Shrinkage limit, SL", "%", 0, 500),
    Field("flow_index", "Drop in water content for a tenfold rise in blows", "%", 0, 1000),
    Field("description", "The sample's description", kind="text"),
    Field("stratum_description", "The description of the logged stratum at its depth", kind="text"),
    Field("organic", "Seen to be organic", kind="flag"),
    Field("peat", "Seen to be peat", kind="flag"),
    Field("water_content_pct", "Water content", "%", 0, 3000),
    Field("specific_gravity", "Specific gravity of the solids", "", 1.01, 5.5),
    Field("free_swell_pct", "Free swell", "%", -100, 3000),
    Field("swell_water_cm3", "Volume after swelling in water", "cm3", 0, 1000),
    Field("swell_kerosene_cm3", "Volume in kerosene", "cm3", 0, 1000),
    Field("ucs_undisturbed_kpa", "Unconfined strength, undisturbed", "kPa", 0, 100000),
    Field("ucs_remoulded_kpa", "Unconfined strength, remoulded", "kPa", 0, 100000),
    Field("dry_strength", "Dry strength by hand", kind="word", words=_STRENGTHS),
    Field("dilatancy", "Reaction to shaking", kind="word", words=("none", "very slow", "slow", "quick")),
    Field("toughness", "Toughness of a thread", kind="word", words=_STRENGTHS),
    Field("particles_visible", "Grains that the eye can see", kind="word", words=("all", "some", "none")),
    Field("feel", "Feel between the fingers", kind="word", words=("gritty", "rough", "smooth")),
    Field("crumbling", "What the dry soil does on the hand", kind="word", words=("falls off", "dusts off", "sticks")),
    Field("hand_plasticity", "Plasticity of the moist soil, by hand", kind="word", words=("none", "some", "plastic")),
    Field("shine", "A cut or rubbed surface", kind="word", words=("dull", "shiny")),
    Field("acid_reaction", "Reaction to dilute hydrochloric acid", kind="word", words=("none", "weak", "strong")),
)

RECORDED = _group(
    *(
        Field(f"recorded_{one.name}", f"The {one.title} class recorded in the input", kind="text")
        for one in WITH_RECORDS
    )
)

SIEVING = _group(
    Field("size_mm", "Particle or sieve size", "mm", 1e-5, 2000),
    Field("sieve", "A sieve by name: `No. 200`, `3/8 in.`, `75 µ`, `pan`", kind="text"),
    Field("passing_pct", "Percent passing", "%"),
    Field("grading_method", "How a point was measured", kind="word", words=("sieve", "hydrometer")),
    Field("retained_g", "Mass retained on a sieve", "g", 0, 1e7),
    Field("cumulative_retained_g", "Mass retained on a sieve and those above it", "g", 0, 1e7),
    Field("retained_pct", "Percent retained on a sieve", "%"),
    Field("cumulative_retained_pct", "Percent retained on a sieve and those above it", "%"),
    Field("sieve_mass_g", "Mass of the empty sieve", "g", 0, 1e7),
    Field("sieve_and_soil_g", "Mass of the sieve with what it retains", "g", 0, 1e7),
    Field("total_mass_g", "Dry mass before sieving or washing. A new value starts a stage", "g", 0.001, 1e7),
    Field("dry_or_moist_mass_g", "A total that is not called dry, with a moisture content beside it", "g", 0.001, 1e7),
    Field(
        "subsample_mass_g", "Dry mass, before washing, of the part that goes on to the finer sieves", "g", 0.001, 1e7
    ),
    Field("air_dry_mass_g", "Mass of a stage or a hydrometer specimen, with its moisture", "g", 0.001, 1e7),
    Field("hygroscopic_moisture_pct", "Water content of the air-dry mass", "%", 0, 3000),
    Field("washed", "The fines were washed out before sieving", kind="flag"),
    Field("washed_mass_g", "Dry mass after washing on the 0.075 mm sieve", "g", 0, 1e7),
    Field("total_and_tare_g", "The dry mass before sieving or washing, with its container", "g", 0.001, 1e7),
    Field("washed_and_tare_g", "The dry mass after washing, with its container", "g", 0.001, 1e7),
    Field("wash_tare_g", "Mass of the container for the total and washed masses", "g", 0, 1e7),
    Field("split_size_mm", "The sieve that a hydrometer specimen or a sub-sample passed", "mm", 0.01, 75),
)

SEDIMENTATION = _group(
    Field("elapsed_min", "Time since settling began", "min", 0.001, 100000),
    Field("stopwatch_time", "Time since settling began, as h:mm:ss", kind="text"),
    Field("clock_time", "Time of day of a reading, with or without its date", kind="text"),
    Field("start_time", "Time of day when settling began, with or without its date", kind="text"),
    Field("reading_date", "Date of a reading, beside its `clock_time`", kind="text"),
    Field("reading", "Hydrometer reading", "", -10, 100),
    Field("temperature_c", "Temperature of the suspension", "°C", 0, 40),
    Field("dry_mass_g", "Dry mass of soil in the suspension", "g", 1, 500),
    Field("suspension_volume_cm3", "Volume of the suspension: one litre for a hydrometer, if blank", "cm3", 100, 5000),
    Field("hydrometer", "Type of instrument", kind="word", words=("152h", "151h", "calibrated")),
    Field("meniscus_correction", "Meniscus correction, added to the reading", "", -5, 5),
    Field("composite_correction", "Composite correction, taken from the reading (ASTM sheets)", "", -20, 20),
    Field("correction_added", "Composite correction, added to the reading (Indian sheets)", "", -20, 20),
    Field("correction_of_either_sign", "A composite correction: taken away if positive, an error if not", "", -20, 20),
    Field("dispersant_correction", "Dispersant correction, taken from the reading", "", -20, 20),
    Field("temperature_correction", "Temperature correction, added to the reading", "", -20, 20),
    Field("effective_depth_cm", "Effective depth, L, or a pipette's sampling depth", "cm", 1, 50),
    Field("calibration_intercept_cm", "H1 at a reading of 0 (1.000) on the calibration line", "cm", 0, 50),
    Field("calibration_slope_cm", "Fall in H1 for each division (0.001)", "cm", 0, 5),
    Field("bulb_height_cm", "Height of the bulb, h", "cm", 1, 50),
    Field("bulb_volume_cm3", "Volume of the bulb, V", "cm3", 1, 500),
    Field("cylinder_area_cm2", "Inner area of the cylinder, A", "cm2", 1, 500),
    Field("residue_g", "Dry residue of one pipette of suspension", "g", 0, 50),
    Field("dispersant_residue_g", "Dry residue of one pipette of the dispersant alone", "g", 0, 50),
    Field("pipette_volume_cm3", "Volume of the pipette", "cm3", 1, 200),
)

TRIALS = _group(
    Field("blows", "Blows of the cup", "", 1, 200),
    Field("penetration_mm", "Penetration of the cone", "mm", 1, 60),
    Field("initial_reading_mm", "The cone's dial before the fall", "mm", -100, 200),
    Field("final_reading_mm", "The cone's dial after the fall", "mm", -100, 200),
    Field("cone_reference_mm", "The penetration at the liquid limit: 20, if blank", "mm", 1, 60),
    Field("one_point_factor", "Turns the water content of one trial into the liquid limit", "", 0.5, 2),
    Field("test", "Which water content a row holds", kind="word", words=("ll", "pl", "natural")),
    Field("tare_g", "Mass of the container", "g", 0, 100000),
    Field("wet_g", "Container with wet soil", "g", 0, 100000),
    Field("dry_g", "Container with dry soil", "g", 0, 100000),
)

PATS = _group(
    Field("wet_volume_cm3", "Volume of the wet pat", "cm3", 0.1, 10000),
    Field("dry_volume_cm3", "Volume of the dry pat", "cm3", 0.1, 10000),
    Field("mercury_g", "Mercury that the dry pat displaces", "g", 1, 100000),
    Field("coated_in_air_g", "The dry pat in its wax, weighed in air", "g", 0.1, 100000),
    Field("coated_in_water_g", "The dry pat in its wax, weighed under water", "g", -1000, 100000),
    Field("wax_g", "Mass of the wax: the coated pat less the dry one, if blank", "g", 0, 100000),
    Field("wax_density", "Density of the wax, in g/cm³", "", 0.7, 1.2),
)

READINGS = SIEVING | SEDIMENTATION | TRIALS | PATS
RESULTS = FRACTIONS | OVERSIZE | USDA_FRACTIONS | CURVE_SHAPE | LIMITS | OTHER_TESTS | RECORDED
SAMPLE_FIELDS = PLACE | GROUND | RESULTS
FIELDS = KEYS | SAMPLE_FIELDS | READINGS

RETAINED_FIELDS = ("retained_g", "cumulative_retained_g", "retained_pct", "cumulative_retained_pct")
GRADING_FIELDS = ("passing_pct", *RETAINED_FIELDS)
WEIGHED_SIEVE = ("sieve_mass_g", "sieve_and_soil_g")
DESCRIPTIONS = ("description", "stratum_description")
MASSES = ("tare_g", "wet_g", "dry_g")
TIMES = ("elapsed_min", "stopwatch_time", "clock_time")
DIAL = ("initial_reading_mm", "final_reading_mm")
COMPOSITES = ("composite_correction", "correction_added", "correction_of_either_sign")
CORRECTIONS = (*COMPOSITES, "dispersant_correction", "temperature_correction")
CALIBRATION = (
    "calibration_intercept_cm",
    "calibration_slope_cm",
    "bulb_height_cm",
    "bulb_volume_cm3",
    "cylinder_area_cm2",
)
AIR_DRY = ("air_dry_mass_g", "hygroscopic_moisture_pct")
STAGE_MASSES = ("total_mass_g", "dry_or_moist_mass_g", "subsample_mass_g", "air_dry_mass_g", "total_and_tare_g")
# Each mass that holds a container, and the field of the soil alone.
WITH_TARE = {"total_and_tare_g": "total_mass_g", "washed_and_tare_g": "washed_mass_g"}

Kind = Literal["samples", "curve", "hydrometer", "trials", "shrinkage"]

# What holds for a whole test. It may be written on one of its rows, or in another table of the same sample.
CONSTANTS: dict[Kind, tuple[str, ...]] = {
    "curve": (
        *(*STAGE_MASSES, "hygroscopic_moisture_pct", "split_size_mm"),
        *("washed", "washed_mass_g", "washed_and_tare_g", "wash_tare_g"),
    ),
    "hydrometer": (
        *("hydrometer", "start_time", "dry_mass_g", *AIR_DRY, "split_size_mm", "suspension_volume_cm3"),
        *("temperature_c", "meniscus_correction", *CORRECTIONS, *CALIBRATION),
        *("pipette_volume_cm3", "dispersant_residue_g"),
    ),
    "trials": ("cone_reference_mm",),
    "shrinkage": ("wax_density",),
}

# The fields that belong to one row of a table of readings, and not to its sample.
ROW_FIELDS: dict[Kind, tuple[str, ...]] = {
    "samples": tuple(dict.fromkeys(name for names in CONSTANTS.values() for name in names)),
    "curve": ("size_mm", "sieve", *GRADING_FIELDS, *WEIGHED_SIEVE, "grading_method", *CONSTANTS["curve"]),
    "hydrometer": (
        *(*TIMES, "reading_date", "reading", "residue_g", "tare_g", "dry_g", "size_mm"),
        *("specific_gravity", "effective_depth_cm", *CONSTANTS["hydrometer"]),
    ),
    "trials": ("blows", "penetration_mm", *DIAL, "one_point_factor", "test", "water_content_pct", *MASSES)
    + CONSTANTS["trials"],
    "shrinkage": (*MASSES, *PATS),
}

"""The input fields: each one's type, unit, range, description and the headers that mean it."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["number", "text", "flag", "word"]


@dataclass(frozen=True)
class Field:
    """`aliases` are separated by commas, and match whatever their case, accents, spacing and punctuation.

    A `weak` alias gives way when another column claims the field.
    """

    name: str
    description: str
    unit: str = ""
    low: float = 0
    high: float = 100
    aliases: str = ""
    weak: str = ""
    kind: Kind = "number"
    words: tuple[str, ...] = ()


def _group(*fields: Field) -> dict[str, Field]:
    return {field.name: field for field in fields}


_STRENGTHS = ("none", "low", "medium", "high", "very high")

# fmt: off
KEYS = _group(
    Field("project", "Project: ids need be unique only within one", kind="text",
          aliases="project id, proj id, project no, project code, proyecto, projeto",
          weak="project name, job no"),
    Field("sample_id", "The sample's id", kind="text",
          aliases="sample, sample no, sample number, sample name, sample ref, sample reference, sample code, samp id, "
                  "sample identification, muestra, no muestra, no de muestra, muestra no, id muestra, amostra, "
                  "no amostra, amostra no, id amostra, chkey",
          weak="id, specimen, specimen id, specimen no, lab no, lab id, lab ref, lab sample no, lab sample id, "
               "soil no, soil sample, codigo"),
    Field("location_id", "Borehole or pit", kind="text",
          aliases="borehole, borehole id, borehole no, borehole name, borehole number, bh, bh no, bh id, hole id, "
                  "hole no, hole, loca id, boring, boring no, boring id, pit, pit no, test pit, test pit no, "
                  "boring number, tp no, test hole, test hole no, trial pit, trial pit no, "
                  "sondeo, calicata, sondagem, furo, cokey",
          weak="location, test location, ubicacion"),
    Field("depth_m", "Depth to the top of the sample", "m", 0, 12_000,
          "depth, sample depth, top depth, depth top, depth from, from depth, depth of sample, samp top, profundidad, "
          "sampling depth, depth of sampling, depth interval, depth range, depth below gl, depth below egl, "
          "depth below ground level, depth bgl, profundidade, prof, hzdept r", weak="top, from"),
)

PLACE = _group(
    Field("latitude", "Latitude, WGS 84", "°", -90, 90, "lat, latitud"),
    Field("longitude", "Longitude, WGS 84", "°", -180, 180, "lon, lng, long, longitud"),
    Field("easting_m", "Grid easting", "m", -1e8, 1e8, "easting, este"),
    Field("northing_m", "Grid northing", "m", -1e8, 1e8, "northing, norte"),
)

FRACTIONS = _group(
    Field("gravel_pct", "Gravel", "%",
          aliases="gravel, gravels, gravel content, grava, gravas, pedregulho, cascalho"),
    Field("sand_pct", "Sand", "%", aliases="sand, sands, sand content, total sand, arena, arenas, areia"),
    Field("fines_pct", "Fines", "%",
          aliases="fines, fines content, silt clay, silt and clay, clay silt, clay and silt, finos, limo y arcilla, "
                  "silte e argila, silte argila, limo arcilla"),
    Field("silt_pct", "Silt", "%", aliases="silt, silt content, limo, limos, silte"),
    Field("clay_pct", "Clay", "%", aliases="clay, clay content, clay fraction, arcilla, arcillas, argila"),
)

OVERSIZE = _group(
    Field("cobbles_pct", "Cobbles, beside the other fractions", "%", weak="cobbles, cobble, bolones"),
    Field("boulders_pct", "Boulders, beside the other fractions", "%", weak="boulders, boulder"),
)

USDA_FRACTIONS = _group(
    Field("usda_sand_pct", "Sand (2 to 0.05 mm) in the part under 2 mm", "%", aliases="usda sand, sandtotal r"),
    Field("usda_silt_pct", "Silt (0.05 to 0.002 mm) in the part under 2 mm", "%", aliases="usda silt, silttotal r"),
    Field("usda_clay_pct", "Clay (under 0.002 mm) in the part under 2 mm", "%", aliases="usda clay, claytotal r"),
)

CURVE_SHAPE = _group(
    Field("d10_mm", "Size that 10 % passes", "mm", 0, 2000, "d10, effective size"),
    Field("d30_mm", "Size that 30 % passes", "mm", 0, 2000, "d30"),
    Field("d50_mm", "Size that 50 % passes", "mm", 0, 2000, "d50"),
    Field("d60_mm", "Size that 60 % passes", "mm", 0, 2000, "d60"),
    Field("cu", "Coefficient of uniformity, D60 / D10", "", 1, 1e7,
          "coefficient of uniformity, uniformity coefficient, coeficiente de uniformidad, coeficiente de uniformidade"),
    Field("cc", "Coefficient of curvature, D30² / (D10 × D60)", "", 0, 1e7,
          "coefficient of curvature, curvature coefficient, coefficient of gradation, coeficiente de curvatura"),
)

LIMITS = _group(
    Field("liquid_limit", "Liquid limit, LL", "%", 0, 1000,
          "ll, wl, limite liquido, lim liquido, limite de liquidez, ll r, ll air dried, liquid limit air dried, "
          "ll not dried, liquid limit not dried"),
    Field("plastic_limit", "Plastic limit, PL", "%", 0, 1000,
          "pl, wp, lp, limite plastico, lim plastico, limite de plasticidade"),
    Field("plasticity_index", "Plasticity index, PI: 0 is non-plastic", "%", 0, 1000,
          "pi, ip, plastic index, indice de plasticidad, indice plastico, indice de plasticidade, pi r, "
          "pi ll pl, ip wl wp, ip ll lp"),
)

OTHER_TESTS = _group(
    Field("liquid_limit_oven_dried", "Liquid limit after oven drying", "%", 0, 1000,
          "ll oven dried, oven dried ll, oven dried liquid limit, ll oven dry, liquid limit oven dry"),
    Field("shrinkage_limit", "Shrinkage limit, SL", "%", 0, 500, "ws, limite de contraccion, limite de contracao",
          weak="sl"),
    Field("flow_index", "Drop in water content for a tenfold rise in blows", "%", 0, 1000, "indice de flujo"),
    Field("organic", "Seen to be organic", kind="flag", aliases="is organic, organico"),
    Field("peat", "Seen to be peat", kind="flag", aliases="is peat, turba, turfa"),
    Field("water_content_pct", "Water content", "%", 0, 3000,
          "water content, natural water content, moisture content, natural moisture content, natural moisture, nmc, "
          "field moisture, field moisture content, in situ moisture, in situ moisture content, moisture, wn, humedad, "
          "humedad natural, contenido de humedad, umidade, umidade natural, teor de umidade",
          weak="w, mc, wc"),
    Field("specific_gravity", "Specific gravity of the solids", "", 1.01, 5.5,
          "gs, sp gr, sp gravity, particle density, gravedad especifica, densidade dos graos"),
    Field("free_swell_pct", "Free swell", "%", -100, 3000,
          "free swell, free swell index, fsi, differential free swell, dfs"),
    Field("swell_water_cm3", "Volume after swelling in water", "cm3", 0, 1000, "volume in water"),
    Field("swell_kerosene_cm3", "Volume in kerosene", "cm3", 0, 1000, "volume in kerosene"),
    Field("ucs_undisturbed_kpa", "Unconfined strength, undisturbed", "kPa", 0, 1e5, "ucs undisturbed, qu undisturbed"),
    Field("ucs_remoulded_kpa", "Unconfined strength, remoulded", "kPa", 0, 1e5,
          "ucs remoulded, ucs remolded, qu remoulded, qu remolded"),
    Field("dry_strength", "Dry strength by hand", kind="word", words=_STRENGTHS),
    Field("dilatancy", "Reaction to shaking", kind="word", words=("none", "very slow", "slow", "quick")),
    Field("toughness", "Toughness of a thread", kind="word", words=_STRENGTHS),
    Field("particles_visible", "Grains that the eye can see", kind="word", words=("all", "some", "none")),
    Field("feel", "Feel between the fingers", kind="word", words=("gritty", "rough", "smooth")),
)

RECORDED = _group(
    Field("recorded_uscs", "The USCS class on the record", kind="text",
          aliases="uscs, sucs, usc, uscs class, uscs classification, uscs symbol, uscs group, unified, unified class, "
                  "unifiedcl, clasificacion sucs, classificacao sucs"),
    Field("recorded_is1498", "The IS 1498 class on the record", kind="text",
          aliases="is 1498, is 1498 symbol, is 1498 class, is class, is classification, is soil classification, "
                  "isscs, iscs"),
    Field("recorded_aashto", "The AASHTO class on the record", kind="text",
          aliases="aashto, aashto class, aashto classification, aashto group, aashtocl, hrb, trb, "
                  "clasificacion aashto, classificacao aashto"),
    Field("recorded_usda", "The USDA texture on the record", kind="text",
          aliases="usda, usda texture, usda class, texcl"),
)

READINGS = _group(
    Field("size_mm", "Particle or sieve size", "mm", 1e-5, 2000,
          "size, particle size, grain size, sieve size, sieve opening, opening, size opening, diameter, "
          "particle diameter, aperture, abertura, diametro, tamano"),
    Field("sieve", "A sieve by name: `No. 200`, `3/8 in.`, `75 µ`, `pan`", kind="text",
          aliases="sieve no, sieve number, is sieve, is sieve size, is sieve designation, us sieve, us sieve no, "
                  "us sieve size, bs sieve, sieve designation, tamiz no, peneira no, tamiz, malla, peneira"),
    Field("passing_pct", "Percent passing", "%",
          aliases="passing, finer, percent passing, percent finer, cumulative passing, que pasa, pasa, pasante, "
                  "passante, passando, que passa"),
    Field("grading_method", "How a point was measured", kind="word", words=("sieve", "hydrometer")),
    Field("retained_g", "Mass retained on a sieve", "g", 0, 1e7,
          "retained, mass retained, weight retained, wt retained, retained mass, retained weight, "
          "mass of soil retained, weight of soil retained, peso retenido, retenido, massa retida, retido"),
    Field("cumulative_retained_g", "Mass retained on a sieve and those above it", "g", 0, 1e7,
          "cumulative retained, cumulative mass retained, cumulative weight retained, cum retained, "
          "retenido acumulado, retido acumulado"),
    Field("retained_pct", "Percent retained on a sieve", "%",
          aliases="retained, percent retained, retenido, retenido parcial, retido"),
    Field("cumulative_retained_pct", "Percent retained on a sieve and those above it", "%",
          aliases="cumulative retained, cum retained, retenido acumulado, retido acumulado"),
    Field("total_mass_g", "Dry mass before sieving or washing", "g", 1e-3, 1e7,
          "total mass, total weight, total dry mass, total dry weight, sample mass, sample weight, initial dry mass, "
          "initial weight, initial mass, initial dry weight, initial sample mass, original mass, original dry mass, "
          "total sample mass, total wt, mass of sample, weight of sample, oven dry mass, dry mass before washing, "
          "dry weight before washing, mass before washing, mass before wash, "
          "peso total, peso inicial, massa total, massa inicial"),
    Field("washed", "The fines were washed out before sieving", kind="flag", aliases="wet sieving, lavado"),
    Field("elapsed_min", "Time since settling began", "min", 1e-3, 1e5, "elapsed time, elapsed",
          weak="time, tiempo, tempo"),
    Field("reading", "Hydrometer reading", "", -10, 100, "hydrometer reading, rh, lectura, leitura"),
    Field("temperature_c", "Temperature of the suspension", "°C", 0, 40, "temperature, temp, temperatura"),
    Field("dry_mass_g", "Dry mass of soil in the suspension", "g", 1, 500,
          "dry mass, dry weight, mass of dry soil, peso seco, massa seca"),
    Field("hydrometer", "The instrument", kind="word", words=("152h", "151h", "calibrated"),
          aliases="hydrometer type"),
    Field("meniscus_correction", "Added to the reading", "", -5, 5, "meniscus, cm"),
    Field("composite_correction", "Taken from the reading", "", -20, 20),
    Field("dispersant_correction", "Taken from the reading", "", -20, 20, "dispersing agent correction, cd"),
    Field("temperature_correction", "Added to the reading", "", -20, 20, "ct, mt"),
    Field("split_size_mm", "The sieve that the hydrometer specimen passed", "mm", 0.01, 75, "split size"),
    Field("effective_depth_cm", "Effective depth, L", "cm", 1, 50, "effective depth"),
    Field("calibration_intercept_cm", "H1 at a reading of 0 (1.000) on the calibration line", "cm", 0, 50),
    Field("calibration_slope_cm", "Fall in H1 for each division (0.001)", "cm", 0, 5),
    Field("bulb_height_cm", "Height of the bulb, h", "cm", 1, 50, "bulb height"),
    Field("bulb_volume_cm3", "Volume of the bulb, V", "cm3", 1, 500, "bulb volume"),
    Field("cylinder_area_cm2", "Inner area of the cylinder, A", "cm2", 1, 500, "cylinder area"),
    Field("blows", "Blows of the cup", "", 1, 200,
          "no of blows, number of blows, blow count, no blows, drops, golpes, no de golpes, numero de golpes"),
    Field("penetration_mm", "Penetration of the cone", "mm", 1, 60,
          "penetration, cone penetration, average penetration, mean penetration, penetracion, penetration 0.1 mm, "
          "penetration 1/10 mm"),
    Field("test", "Which water content a row holds", kind="word", words=("ll", "pl", "natural"), aliases="test type"),
    Field("tare_g", "Mass of the container", "g", 0, 1e5,
          "tare, tin tare, mass of container, weight of container, container mass, tin g, mass of tin, mass of dish, "
          "weight of dish, tara"),
    Field("wet_g", "Container with wet soil", "g", 0, 1e5,
          "container wet soil, wet soil container, wet soil tare, tare wet soil, mass of container wet soil, "
          "tin wet soil, wet soil tin, dish wet soil, weight of container wet soil, tara suelo humedo"),
    Field("dry_g", "Container with dry soil", "g", 0, 1e5,
          "container dry soil, dry soil container, dry soil tare, tare dry soil, mass of container dry soil, "
          "tin dry soil, dry soil tin, dish dry soil, weight of container dry soil, tara suelo seco"),
    Field("wet_volume_cm3", "Volume of the wet pat", "cm3", 0.1, 1e4, "wet volume, volume of wet pat"),
    Field("dry_volume_cm3", "Volume of the dry pat", "cm3", 0.1, 1e4, "dry volume, volume of dry pat"),
    Field("mercury_g", "Mercury that the dry pat displaces", "g", 1, 1e5, "mercury, mercury displaced"),
)
# fmt: on

SAMPLE_FIELDS = PLACE | FRACTIONS | OVERSIZE | USDA_FRACTIONS | CURVE_SHAPE | LIMITS | OTHER_TESTS | RECORDED
FIELDS = KEYS | SAMPLE_FIELDS | READINGS

RETAINED_FIELDS = ("retained_g", "cumulative_retained_g", "retained_pct", "cumulative_retained_pct")

# A class column with one of these headers goes to the system that its values belong to.
CLASS_HEADERS = (
    "class, classification, soil class, soil classification, soil group, group symbol, symbol, soil type, texture, "
    "soil texture, texture class, textural class, clasificacion, classificacao, textura"
)

# Aliases whose values are not in the field's own unit.
ALIAS_UNITS = {"hzdept r": "cm", "penetration 0.1 mm": "0.1mm", "penetration 1/10 mm": "0.1mm"}

NO_VALUE = (
    *("", "-", "--", "---", "—", "–", "－", "─", "−", "na", "n/a", "n.a.", "nan", "null", "nd", "n.d.", "n/d", "s/d"),
    *("#div/0!", "#n/a", "#value!", "#ref!", "#num!", "not tested", "nt", "-999", "-9999"),
)
NON_PLASTIC = ("np", "nonplastic", "notplastic", "noplastico", "naoplastico", "nãoplástico", "noplástico", "nv", "nl")
YES = ("yes", "y", "true", "t", "1", "1.0", "si", "sí", "s", "sim", "x")
NO = ("no", "n", "false", "f", "0", "0.0", "não", "nao")
# Whether each way of sieving washes the fines out.
SIEVING_METHODS = {
    **dict.fromkeys(("washed", "wash", "wet", "wet sieve", "wet sieving", "wash sieving", "lavado"), 1.0),
    **dict.fromkeys(("unwashed", "not washed", "dry", "dry sieve", "dry sieving", "seco"), 0.0),
}
WORD_SYNONYMS = {
    "rapid": "quick",
    "nil": "none",
    "no": "none",
    "slight": "low",
    "152 h": "152h",
    "151 h": "151h",
    "plastic limit": "pl",
    "liquid limit": "ll",
    "nmc": "natural",
}

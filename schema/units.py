"""The units that a value may be written in, with the factor that brings it to the field's own unit."""

FACTORS: dict[str, dict[str, float]] = {
    "%": {"%": 1, "fraction": 100, "g/kg": 0.1},
    "mm": {"mm": 1, "um": 0.001, "0.1mm": 0.1, "cm": 10, "m": 1000, "in": 25.4},
    "cm": {"cm": 1, "mm": 0.1},
    "m": {"m": 1, "cm": 0.01, "mm": 0.001, "km": 1000, "ft": 0.3048, "in": 0.0254},
    "g": {"g": 1, "kg": 1000, "mg": 0.001, "lb": 453.59237},
    "cm3": {"cm3": 1},
    "cm2": {"cm2": 1},
    "kPa": {"kPa": 1, "MPa": 1000, "kg/cm2": 98.0665, "psf": 0.04788026, "psi": 6.894757, "tsf": 95.76052},
    "min": {"min": 1, "s": 1 / 60, "h": 60},
    "°C": {"°C": 1},
    "°": {"°": 1, "°S": 1, "°W": 1},
    "": {"g/cm3": 1},
}

# For each coordinate: its positive hemisphere, its negative hemisphere, and the unit that means the negative one.
HEMISPHERES = {"latitude": ("north", "south", "°S"), "longitude": ("east", "west", "°W")}

# The sizes in mm that bound each fraction, in each scheme.
FRACTION_CUTS: dict[str, tuple[float, float, float]] = {
    "astm": (4.75, 0.075, 0.002),
    "iso": (2, 0.063, 0.002),
    "usda": (2, 0.05, 0.002),
}

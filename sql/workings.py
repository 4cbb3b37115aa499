"""The macros through which the engine and the reports reach every system, without naming any.

The conditions that a sample meets are kept as one number for each system, its code. A condition has two bits in it:
0 where it is unknown, 1 where it is false, and 2 or 3 where it is true. Samples with one code have the same classes.
"""

from collections.abc import Iterable
from functools import cache

from ..schema import systems
from ..schema.systems import System
from . import layers
from .layers import Layer

# What a condition may read. It reads the inputs of one group only, so that each group can be searched by itself.
INPUTS = {
    "grading": ("gravel_pct", "sand_pct", "fines_pct", "has_cobbles", "has_boulders"),
    "shape": ("cu", "cc", "p2_min", "p2_max", "p425_min", "p425_max"),
    "plasticity": ("ll", "pi", "is_organic", "is_peat"),
}
_MOST_CONDITIONS = 31
_TOLERANCE = "boundary_tolerance()"


def layers_of(system: System, *files: str) -> list[Layer]:
    return [layer for file in files for layer in layers.read(system.folder / f"{file}.sql")]


def conditions(system: System) -> Layer:
    (own,) = layers_of(system, "conditions")
    if len(own) > _MOST_CONDITIONS:
        raise ValueError(f"{system.folder} has over {_MOST_CONDITIONS} conditions, which is all that a code holds.")
    return {name: expression.replace("tolerance", _TOLERANCE) for name, expression in own.items()}


def _group_of(condition: str) -> str:
    groups = [group for group, inputs in INPUTS.items() if layers.names_in(condition).intersection(inputs)]
    if len(groups) != 1:
        raise ValueError(f"The condition `{condition}` must read the inputs of one of {', '.join(INPUTS)}.")
    return groups[0]


def _codes_macro(*groups: str) -> str:
    """A table macro that adds each system's code, from the conditions of these groups of inputs alone."""

    def code(system: System) -> str:
        bits = (
            f"CASE ({test}) WHEN true THEN {2 << 2 * place}::BIGINT WHEN false THEN {1 << 2 * place} ELSE 0 END"
            for place, test in enumerate(conditions(system).values())
            if _group_of(test) in groups
        )
        return " | ".join(bits) or "0::BIGINT"

    codes = {f"{system.name}_code": code(system) for system in systems.WITH_CONDITIONS}
    return f"CREATE MACRO {'_and_'.join(groups)}_codes(t) AS TABLE {layers.as_select([codes], 'query_table(t)')};"


def _system_macros(system: System) -> str:
    """A system's macros: `_meets` reads one condition out of a code, and `_decisions` adds all its columns to a table
    of soils.
    """
    own = conditions(system)
    every = [own, *layers_of(system, "classes", "details")]
    return f"""
        CREATE MACRO {system.name}_meets(code, name) AS
        nullif((code >> 2 * (list_position({list(own)}, name) - 1)) & 3, 0) >= 2;
        CREATE MACRO {system.name}_decisions(t) AS TABLE {layers.as_select(every, "query_table(t)")};
    """


def classes_query(system: System) -> str:
    """For each `row` of the table `soils`: the system's own columns, from its `code`."""
    decoded = {name: f"nullif((code >> {2 * place}) & 3, 0) >= 2" for place, name in enumerate(conditions(system))}
    query = layers.as_select([decoded, *layers_of(system, "classes")], "soils")
    return f"SELECT row, COLUMNS('^{system.name}_') FROM ({query})"


def _limits_macros() -> Iterable[str]:
    """A macro for each input that lists the values at which a condition changes.

    A system whose conditions read the tolerance also has limits that far to each side of its LL limits and lines.
    """
    limits: dict[str, list[str]] = {name: [] for name in ("fines_pct", "cu", "cc", "p2", "p425", "ll", "pi", "lines")}
    for system in systems.WITH_CONDITIONS:
        is_tolerant = any(_TOLERANCE in test for test in conditions(system).values())
        shifts = ["0", *[f"-{_TOLERANCE}", _TOLERANCE] * is_tolerant]
        for name, values in system.limits.items():
            for shift in shifts if name in ("ll", "lines") else shifts[:1]:
                line = "{{'slope': {slope}::DOUBLE, 'll': {ll}::DOUBLE, 'shift': {shift}::DOUBLE}}"
                limits[name] += [line.format(**x, shift=shift) if name == "lines" else f"{x} + {shift}" for x in values]
    yield f"CREATE MACRO sloping_lines() AS [{', '.join(dict.fromkeys(limits.pop('lines')))}];"
    for name, values in limits.items():
        yield f"CREATE MACRO {name}_limits() AS [{', '.join(dict.fromkeys(values))}]::DOUBLE[];"


def _case(subject: str, values: dict[str, object]) -> str:
    return f"CASE {subject} {' '.join(f'WHEN {name!r} THEN {value}' for name, value in values.items())} END"


@cache
def codes() -> str:
    """The macros of a run."""
    groups = [*map(_codes_macro, INPUTS), _codes_macro("grading", "shape")]
    # Each cursor that runs the rules replaces this with a temporary macro of its own.
    tolerance = f"CREATE MACRO {_TOLERANCE} AS error('No tolerance is set.')::DOUBLE;"
    return "\n".join([tolerance, *groups, *map(_system_macros, systems.WITH_CONDITIONS), *_limits_macros()])


@cache
def triangles() -> str:
    """The macros of the texture triangles."""
    own = {name: layers_of(systems.TEXTURES, name)[0][f"{name}_texture"] for name in systems.TEXTURES.triangles}
    unknown = f"error('There is no such triangle. The triangles are {', '.join(own)}.')"
    cuts = _case("lower(triangle)", {**systems.TEXTURES.triangles}).replace(" END", f" ELSE {unknown} END")
    textures = _case("lower(triangle)", {name: f"{name}_at(sand, silt, clay)" for name in own})
    return "\n".join(
        [
            *(f"CREATE MACRO {name}_at(sand, silt, clay) AS {case};" for name, case in own.items()),
            f"CREATE MACRO triangle_cuts(triangle) AS {cuts}::DOUBLE[];",
            f"CREATE MACRO texture_at(triangle, sand, silt, clay) AS {textures};",
        ]
    )


@cache
def records() -> str:
    """Each system's recorded.sql, and the macros that choose among them."""
    names = [system.name for system in systems.WITH_RECORDS]
    own = [(system.folder / "recorded.sql").read_text(encoding="utf-8") for system in systems.WITH_RECORDS]
    parts = _case("system", {name: f"{name}_parts(written)" for name in names})
    causes = _case("system", {name: f"{name}_cause(parts, class, by_clay, codes)" for name in names})
    return f"""{"".join(own)}
        CREATE MACRO recorded_parts(system, written) AS {parts};
        CREATE MACRO cause_of_parting(system, parts, class, by_clay, codes) AS {causes};
    """


@cache
def lists() -> str:
    """The macros that list the systems for the reports.

    `by_system` gives a table a row for each system, with that system's `class`.
    """
    every = systems.ALL.values()
    searched = systems.WITH_CONDITIONS
    candidates = ", ".join(f"{system.name}_candidates" for system in searched)
    classes = ", ".join(system.class_column for system in every)
    return f"""
CREATE MACRO system_names() AS {list(systems.ALL)};
CREATE MACRO recorded_systems() AS {[system.name for system in systems.WITH_RECORDS]};
CREATE MACRO candidates_by_system(t) AS TABLE
SELECT project, sample_id, unnest({[one.name for one in searched]}) AS system, unnest([{candidates}]) AS candidates
FROM query_table(t);
CREATE MACRO class_columns() AS {[system.class_column for system in every]};
CREATE MACRO has_dual_symbols(system) AS system IN {[system.name for system in every if system.has_dual_symbols]};
CREATE MACRO by_system(t) AS TABLE
SELECT *, unnest(system_names()) AS system, unnest([{classes}]) AS class FROM query_table(t);
"""

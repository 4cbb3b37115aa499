"""The USDA and BPR textures. Tests that only bound the shares leave a patch of the triangle open, and a patch has a
texture where all its corners have the same one."""

import polars as pl

from .steps import Steps, true_at

_SYSTEMS = ("usda", "bpr")
# The corners that are tried together. The two far ones come first, since they rule out most patches.
_ROUNDS = ((1,), (2, 3, 4))
_least_sand, _most_sand = pl.col("usda_sand_min"), pl.col("usda_sand_max")


def _corner(system: str, number: int) -> list[pl.Expr]:
    """The sand and clay at one corner of each patch.

    Where the bounds reach past the triangle's side of no silt, that side cuts one corner into the last two.
    """
    least_clay, most_clay = pl.col(f"{system}_clay_min"), pl.col(f"{system}_clay_max")
    sand, clay = (
        (_most_sand, least_clay),
        (_least_sand, most_clay),
        (_least_sand, least_clay),
        (_most_sand, most_clay.clip(upper_bound=100 - _most_sand)),
        (_most_sand.clip(upper_bound=100 - most_clay), most_clay),
    )[number]
    return [sand.alias(f"{system}_sand"), clay.alias(f"{system}_clay")]


def _at_corners(steps: Steps, patches: pl.DataFrame, corners: tuple[int, ...]) -> pl.DataFrame:
    points = pl.concat(patches.select(*_corner("usda", number), *_corner("bpr", number)) for number in corners)
    return steps.for_each("textures", points)


def find_textures(steps: Steps, parameters: pl.DataFrame) -> pl.DataFrame:
    """`usda_texture` and `bpr_texture` for each sample."""
    patches = parameters.select("^(usda|bpr)_.*_(min|max)$")
    if not patches["usda_sand_min"].count():
        return pl.select(pl.repeat(None, patches.height, dtype=pl.String).alias(f"{name}_texture") for name in _SYSTEMS)
    textures = _at_corners(steps, patches, (0,))
    is_open = [
        ((_least_sand < _most_sand) | (pl.col(f"{name}_clay_min") < pl.col(f"{name}_clay_max")))
        & pl.col(f"{name}_texture").is_not_null()
        for name in _SYSTEMS
    ]
    for corners in _ROUNDS:
        rows = patches.hstack(textures).select(pl.any_horizontal(is_open)).to_series().arg_true()
        if rows.is_empty():
            break
        others, their_rows = _at_corners(steps, patches[rows], corners), pl.concat([rows] * len(corners))
        textures = textures.select(
            pl.when(~true_at(their_rows.filter(other != own.gather(their_rows)), own.len())).then(own.name)
            for own, other in zip(textures, others, strict=True)
        )
    return textures

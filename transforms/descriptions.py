"""Reads logged descriptions for peat and organic matter. The words are in the vocabulary.

A log names the soil first and its lesser parts after: "fibrous PEAT with lenses of clay" is peat, and "SAND with
pockets of peat" is not.
"""

import polars as pl

from ..schema.vocabulary import pattern


def _word(*topics: str) -> str:
    return rf"\b{pattern(*topics)}\b"


def _plain(text: pl.Expr) -> pl.Expr:
    """The text in lower case, without accents, and with the space that "PEATwith" has lost."""
    spaced = text.str.replace_all(r"(\p{Lu}{3})(\p{Ll}{2})", "$1 $2").str.to_lowercase()
    return spaced.str.normalize("NFKD").str.replace_all(r"\p{Mn}", "").str.replace_all(r"[\s_-]+", " ")


def _without_small_parts(text: pl.Expr) -> pl.Expr:
    """Drops "slightly organic", and writes `~` for "pockets of brown peat" or "peat odour" and `&` for "and"."""
    organic = _word("peat_noun", "organic_adjective")
    return (
        text.str.replace_all(_word("beside"), "&")
        .str.replace_all(rf"{_word('slightly')}\.? ?{organic}", "")
        .str.replace_all(rf"{_word('small_part')}(?: \([^)]*\))?(?: \w+){{0,4}}? {organic}", "~")
        .str.replace_all(rf"{_word('peat_noun')} {_word('peat_sign')}", "~")
    )


def _names_peat_first(text: pl.Expr) -> pl.Expr:
    return text.str.extract(f"({_word('peat_noun', 'mineral_noun')})").str.contains(_word("peat_noun"))


def _is_peat(text: pl.Expr) -> pl.Expr:
    """True if peat is the first soil named, with no "with" or "possibly" before it and no question mark after."""
    doubtful = rf"(?:{_word('containing', 'perhaps')}|~)[^.:;]*|{_word('peat_noun')} ?\(?\?"
    return _names_peat_first(text) & _names_peat_first(text.str.replace_all(doubtful, "")) & ~_is_mixed(text)


def _is_mixed(text: pl.Expr) -> pl.Expr:
    """True if peat stands beside another soil as its equal, as in "PEAT and CLAY" or "silt/peat"."""
    peat, mineral, joined = _word("peat_noun"), _word("mineral_noun"), r" ?[&/+] ?(?:\w+ ){0,4}"
    main_part = text.str.replace_all(rf"{_word('containing')}[^.;]*", "")
    return main_part.str.contains(f"{peat}{joined}{mineral}|{mineral}{joined}{peat}")


def _stresses_another_soil(written: pl.Expr) -> pl.Expr:
    """True if another soil is in capitals and peat is not. Logs write the main soil in capitals."""
    capitals = _plain(written.str.extract_all(r"\p{Lu}{3,}").list.join(" "))
    return capitals.str.contains(_word("mineral_noun")) & ~capitals.str.contains(_word("peat_noun"))


def _read(descriptions: pl.Series) -> pl.DataFrame:
    """For each description: `is_peat`, `may_be_peat` and `is_organic`. Each distinct one is read once."""
    names = ("is_peat", "may_be_peat", "is_organic")
    if not descriptions.count():
        return pl.select(pl.repeat(False, descriptions.len()).alias(name) for name in names)
    written, text = descriptions.cast(pl.String).to_frame("written"), pl.col("text")
    read = (
        written.unique()
        .filter(_plain(pl.col("written")).str.contains(_word("peat_noun", "organic_adjective")))
        # The readers put a bar between the descriptions of a sample's specimens.
        .with_columns(text=pl.col("written").str.split(" | "))
        .explode("text")
        .with_columns(_without_small_parts(_plain(text)), stresses_another=_stresses_another_soil(text))
        .with_columns(
            is_peat=_is_peat(text) & ~pl.col("stresses_another"),
            is_other=~_names_peat_first(text),
            may_be_peat=_names_peat_first(text) | _is_mixed(text),
            is_organic=text.str.contains(_word("organic_adjective")),
        )
        .group_by("written")
        .agg(pl.col(*names, "is_other").any())
        .with_columns(pl.col("is_peat") & ~pl.col("is_other"))
    )
    return written.join(read, "written", "left", maintain_order="left").select(pl.col(names).fill_null(False))


def read_descriptions(samples: pl.DataFrame) -> pl.DataFrame:
    """Adds the flags of peat and organic matter that `description` and `stratum_description` give.

    A blank `description` is filled with that of the stratum.
    """
    own, stratum = _read(samples["description"]), _read(samples["stratum_description"])
    return samples.with_columns(
        description=pl.coalesce("description", "stratum_description"),
        is_described_peat=own["is_peat"],
        is_described_organic=own["is_organic"] | own["may_be_peat"],
        is_in_peat=stratum["is_peat"],
        may_be_in_peat=stratum["is_peat"] | stratum["may_be_peat"],
    )

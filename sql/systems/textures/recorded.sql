-- How a recorded USDA texture is read, and where it parts from the computed one.

-- Words for the size of the sand, or for stones beside it, do not change the class. Nor do NRCS codes for them.
CREATE MACRO bare_texture(words) AS regexp_replace(
    regexp_replace(trim(words), '^((p?(gr|cb|st|cn|fl|by)[vxfmc]?|art[vx]?|ashy|medl|hydr|mk|pt) ?- ?)+', ''),
    '\b(very|extremely|fine|medium|coarse|ashy|mucky|(para)?(gravelly|cobbly|stony|channery|flaggy|bouldery))\b|\W',
    '', 'g'
);

CREATE MACRO texture_part(bare) AS CASE
    WHEN bare IN ('sand', 's', 'cos', 'fs', 'vfs') THEN 'sand'
    WHEN bare IN ('loamysand', 'ls', 'lcos', 'lfs', 'lvfs') THEN 'loamy sand'
    WHEN bare IN ('sandyloam', 'sl', 'cosl', 'fsl', 'vfsl') THEN 'sandy loam'
    WHEN bare IN ('loam', 'l') THEN 'loam'
    WHEN bare IN ('siltloam', 'siltyloam', 'sil') THEN 'silt loam'
    WHEN bare IN ('silt', 'si') THEN 'silt'
    WHEN bare IN ('sandyclayloam', 'scl') THEN 'sandy clay loam'
    WHEN bare IN ('clayloam', 'cl') THEN 'clay loam'
    WHEN bare IN ('siltyclayloam', 'sicl') THEN 'silty clay loam'
    WHEN bare IN ('sandyclay', 'sc') THEN 'sandy clay'
    WHEN bare IN ('siltyclay', 'sic') THEN 'silty clay'
    WHEN bare IN ('clay', 'c') THEN 'clay'
END;

-- A hyphen between two codes is a range: S-L is sand to loam, and not SL.
CREATE MACRO usda_parts(written) AS invoke(lambda found: one_or_two(found), list_transform(
    [bare_texture(words) FOR words IN regexp_split_to_array(
        regexp_replace(replace(lower(written), '_', ' '), '\b(s|si|c|l|sc|sic)-(l|c|s|cl)\b', '\1/\2'), '/| or '
    )],
    lambda bare: texture_part(bare)
));

-- `by_clay` lists the textures that the sample's clay allows, whatever its sand and silt.
CREATE MACRO usda_cause(parts, class, by_clay, codes) AS
['1', if(list_has_any([part FOR part IN parts IF part != class], by_clay), 'a sand or silt limit', 'a clay limit')];

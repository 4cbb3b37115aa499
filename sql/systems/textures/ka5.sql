-- Germany's KA5. Silt is under 0.063 mm, and clay under 0.002 mm. A lower limit belongs to its class (ours).
SELECT CASE
    WHEN sand + silt + clay IS null THEN null
    WHEN clay < 5 AND silt < 25 THEN CASE WHEN silt < 10 THEN 'Ss' ELSE 'Su2' END
    WHEN clay < 17 AND silt < 10 THEN 'St2'
    WHEN clay < 8 THEN CASE
        WHEN silt < 25 THEN 'Sl2' WHEN silt < 40 THEN 'Su3' WHEN silt < 50 THEN 'Su4' WHEN silt < 80 THEN 'Us' ELSE 'Uu'
    END
    WHEN clay < 12
        THEN CASE WHEN silt < 40 THEN 'Sl3' WHEN silt < 50 THEN 'Slu' WHEN silt < 65 THEN 'Uls' ELSE 'Ut2' END
    WHEN clay < 17
        THEN CASE WHEN silt < 40 THEN 'Sl4' WHEN silt < 50 THEN 'Slu' WHEN silt < 65 THEN 'Uls' ELSE 'Ut3' END
    WHEN clay < 30 AND silt >= 50 AND silt < 65 THEN 'Lu'
    WHEN clay < 25 THEN CASE
        WHEN silt < 15 THEN 'St3' WHEN silt < 30 THEN 'Ls4' WHEN silt < 40 THEN 'Ls3' WHEN silt < 50 THEN 'Ls2'
        ELSE 'Ut4'
    END
    WHEN clay < 35 THEN CASE
        WHEN silt < 15 THEN 'Ts4' WHEN silt < 30 THEN 'Lts' WHEN silt < 50 THEN 'Lt2' WHEN silt < 65 THEN 'Tu3'
        ELSE 'Tu4'
    END
    WHEN clay < 45
        THEN CASE WHEN silt < 15 THEN 'Ts3' WHEN silt < 30 THEN 'Lts' WHEN silt < 50 THEN 'Lt3' ELSE 'Tu3' END
    WHEN clay < 65 THEN CASE WHEN silt < 15 THEN 'Ts2' WHEN silt < 30 THEN 'Tl' ELSE 'Tu2' END
    ELSE 'Tt'
END AS ka5_texture
FROM shares;

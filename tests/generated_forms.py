"""Generated sheets of many shapes, each with the tables that it holds. ` // ` ends a line."""

SIEVING = "Sieve (mm),Mass retained (g) // 4.75,20 // 0.425,100 // 0.075,160 // Pan,120"
SIEVED = {"size_mm": [4.75, 0.425, 0.075, 0], "retained_g": [20, 100, 160, 120]}
CUP = "No. of blows,16,25,39 // Container + wet soil,38.8,38,37.2 // Container + dry soil,30,30,30 // Tare,10,10,10"
CUPS = {"blows": [16, 25, 39], "wet_g": [38.8, 38, 37.2], "dry_g": [30] * 3, "tare_g": [10] * 3}
TIN = "Container + wet soil,22,23 // Container + dry soil,20,20 // Tare,10,10"
TINS = {"wet_g": [22, 23], "dry_g": [20, 20], "tare_g": [10, 10]}
LIMITS = {"liquid_limit": [40], "plastic_limit": [20]}


def of(table, **constants):
    return table | {name: [value] * len(next(iter(table.values()))) for name, value in constants.items()}


def beside(*blocks, gap=1):
    lines = [[line.split(",") for line in block.split(" // ")] for block in blocks]
    widths = [max(map(len, block)) + gap for block in lines]
    rows = (
        [
            cell
            for block, width in zip(lines, widths, strict=True)
            for cell in ([*block, *[[]] * 30][n] + [""] * 30)[:width]
        ]
        for n in range(max(map(len, lines)))
    )
    return " // ".join(",".join(row) for row in rows)


FORMS = {
    "results below": (
        f"Sample No: A1 // {SIEVING} //  // Liquid limit,40 // Plastic limit,20",
        [of(SIEVED, sample_id="A1"), of(LIMITS, sample_id="A1")],
    ),
    "results right under the pan": (f"{SIEVING} // Liquid limit,40 // Plastic limit,20", [SIEVED, LIMITS]),
    "results above": (f"LL = 40,PL = 20 // {SIEVING}", [SIEVED, LIMITS]),
    "results under their labels": (f"{SIEVING} //  // LL,PL // 40,20", [SIEVED, LIMITS]),
    "results beside, with no gap": (
        beside(SIEVING, "Results // Liquid limit,40 // Plastic limit,20", gap=0),
        [SIEVED, LIMITS],
    ),
    "a result and its rounding": (
        f"{SIEVING} // Liquid limit,40,40 // Plastic limit,%,20.4,20",
        [SIEVED, LIMITS | {"plastic_limit": [20.4]}],
    ),
    "a class and no id": (f"{SIEVING} // USCS classification:,SC", [of(SIEVED, recorded_uscs="SC")]),
    "non-plastic": (f"{SIEVING} // Plastic limit:,NP", [SIEVED, {"plastic_limit": ["NP"]}]),
    "a blank form's zeros": (f"{SIEVING} // Liquid limit,0 // Plastic limit,0 // Plasticity index,#DIV/0!", [SIEVED]),
    "a chart's legend": (f"Report // {SIEVING} //  // Gravel,4.75 // Sand,0.075 // Fines,0.002", [SIEVED]),
    "keys and a total": (
        f"Borehole:,BH-2,,Depth:,5,ft // Sample No:,7,,Date:,2020-01-02 // Total dry mass,:,400,g // {SIEVING}",
        [of(SIEVED, sample_id="7", location_id="BH-2", depth_m=1.524, total_mass_g=400)],
    ),
    "an id that could be a unit": (f"Sample No:,C // {SIEVING}", [of(SIEVED, sample_id="C")]),
    "keys in a row": (
        f"Borehole,Sample No,Depth // BH-2,7,1.5 //  // {SIEVING}",
        [of(SIEVED, sample_id="7", location_id="BH-2", depth_m=1.5)],
    ),
    "keys in one cell": (f"Borehole: BH-2; Sample No: 7 // {SIEVING}", [of(SIEVED, sample_id="7", location_id="BH-2")]),
    "an id left blank": (f"Sample No:,,Date:,2020-01-02 // {SIEVING}", [SIEVED]),
    "an id left blank before a label with no colon": (f"Sample No:,,Date,2020-01-02 // {SIEVING}", [SIEVED]),
    "a total that is only the sum": (f"Report // {SIEVING} // Total mass,400", [SIEVED]),
    "workings under the pan": (f"Report // {SIEVING} // Loss,0.3 // Tested by,Ann", [SIEVED]),
    "a bare mass beside the sieves": (f"Report // {SIEVING.replace('Mass retained', 'Weight')}", [SIEVED]),
    "merged columns": (
        "Report // Sieve (mm),,,Mass retained (g) // 4.75,,,20 // 0.425,,,100 //  // 0.075,,,160 // Pan,,,120",
        [SIEVED],
    ),
    "a header of three rows": (
        "Report // Sieve,Mass // size,retained // (mm),(g) // " + SIEVING.partition(" // ")[2],
        [SIEVED],
    ),
    "sieves along a row": (
        "Sample No:,7 //  // Sieve (mm),4.75,0.425,0.075,Pan // Mass retained (g),20,100,160,120",
        [of(SIEVED, sample_id="7")],
    ),
    "three blocks": (beside(SIEVING, f"{CUP} // Plastic limit // {TIN}"), [SIEVED, CUPS, of(TINS, test="pl")]),
    "side by side, with no gap": (beside(SIEVING, CUP, gap=0), [SIEVED, CUPS]),
    "two titles over one block": (
        f"Liquid limit // {CUP} //  // ,Plastic limit,Natural water content // {TIN}",
        [CUPS, TINS | {"test": ["pl", "natural"]}],
    ),
    "two blocks of tins side by side": (
        beside(f"Liquid limit // {CUP}", f"P L A S T I C  L I M I T //  // {TIN}"),
        [CUPS, of(TINS, test="pl")],
    ),
    "a subtitle names no test": (
        f"{CUP} // Plastic limit // Moisture content determination // {TIN}",
        [CUPS, of(TINS, test="pl")],
    ),
    "numbers, symbols and units": (
        "Plastic limit // 1,Container + wet soil,W2,g,22,23 // 2,Container + dry soil,W3,g,20,20 // 3,Tare,W1,g,10,10",
        [of(TINS, test="pl")],
    ),
    "a chart's numbers beside the trials": (
        beside(f"Liquid limit //  // {CUP}", "76 // 63 // 50 // 38 // 25 // 19 // 12"),
        [CUPS],
    ),
    "a chart's copy of the trials": (f"{CUP} //  // Blows,Water content // 16,44 // 25,40 // 39,36", [CUPS]),
    "a title over the numbers of its trials": (f",Liquid limit // ,1 // {CUP}", [CUPS]),
    "a trial that was not made": (CUP.replace(",39", ",39,45").replace("37.2", "37.2,0"), [CUPS]),
    "upright trials under titles": (
        "Liquid limit // Blows,Water content // 16,44 // 39,36 // Plastic limit // No,Water content // 1,20 // 2,22",
        [{"blows": [16, 39], "water_content_pct": [44, 36]}, {"water_content_pct": [20, 22], "test": ["pl", "pl"]}],
    ),
    "a hydrometer with its constants": (
        "Dry mass (g),50 // Meniscus correction,1 // Elapsed time,Reading // 2,40 // 30,25",
        [of({"elapsed_min": [2, 30], "reading": [40, 25]}, dry_mass_g=50, meniscus_correction=1)],
    ),
    "a hydrometer by name": (
        "Hydrometer:,152H // Elapsed time,Reading // 2,40 // 30,25",
        [of({"elapsed_min": [2, 30], "reading": [40, 25]}, hydrometer="152h")],
    ),
    "one reading in a plain table": (
        "Sample,Sieve (mm),Mass retained (g),Total dry mass (g),LL // dry,0.075,110,220,40",
        [of({"size_mm": [0.075], "retained_g": [110]}, sample_id="dry", total_mass_g=220, liquid_limit=40)],
    ),
    "labels alone": (
        "Sample No:,7,,Liquid limit,40 // Depth:,1.5,,Plastic limit,20",
        [of(LIMITS, sample_id="7", depth_m=1.5)],
    ),
    "one form under another": (
        f"Borehole: BH1 // Sample No:,1 // {SIEVING} // LL,40 // PL,20 //  // Sample No:,2 // {SIEVING}",
        [of(table, sample_id=name, location_id="BH1") for table, name in ((SIEVED, "1"), (LIMITS, "1"), (SIEVED, "2"))],
    ),
    "one form beside another": (
        beside(f"Sample No:,1 // {SIEVING}", f"Sample No:,2 // {SIEVING} // LL,40 // PL,20"),
        [of(SIEVED, sample_id="1"), of(SIEVED, sample_id="2"), of(LIMITS, sample_id="2")],
    ),
    "one header for two samples": (
        f"Sample 1 // {SIEVING} // Sample 2 // {SIEVING.partition(' // ')[2]}",
        [of(SIEVED, sample_id="1"), of(SIEVED, sample_id="2")],
    ),
    "a chart's copy of the sieves": (
        beside(f"Report // {SIEVING}", "Size,Retained (g) // 4.75,20 // 0.425,100".replace("Size", " // Size")),
        [SIEVED],
    ),
    "a long list of workings beside the readings": (
        beside(f"Weight,Liquid limit //  // {SIEVING}", " // ".join(["No. 4,100,36", *["2,100,5"] * 14])),
        [SIEVED],
    ),
    "a chart's A-line": (f"{SIEVING} //  // LL,PI // 20,0 // 100,58", [SIEVED]),
}


TWO = {"sample_id": ["A", "B"], "liquid_limit": [40, 50], "plastic_limit": [20, 25]}
FINES = {"sample_id": ["A", "B"], "fines_pct": [60, 70]}
TABLE = "Sample,LL,PL // A,40,20 // B,50,25"
SEVERAL = {
    "another order": (f"{TABLE} //  // Sample,PL,LL // A,20,40 // B,25,50", [TWO, TWO]),
    "a narrower one": (f"{TABLE} // Grading // Sample,Fines // A,60 // B,70", [TWO, FINES]),
    "a wider one": (f"Sample,Fines // A,60 // B,70 //  // {TABLE}", [FINES, TWO]),
    "of one row each": (
        "Sample,LL,PL // A,40,20 //  // Sample,PL,LL // B,25,50",
        [{k: [v[n]] for k, v in TWO.items()} for n in (0, 1)],
    ),
    "side by side": (beside(TABLE, "Sample,Fines // A,60 // B,70"), [TWO, FINES]),
    "one for each borehole": (
        f"Borehole No:,BH1 // {TABLE} //  // Borehole No:,BH2 // {TABLE} //  // Sample,Fines // A,60 // B,70",
        [of(TWO, location_id="BH1"), of(TWO, location_id="BH2"), of(FINES, location_id="BH2")],
    ),
    "a form under a table": (f"{TABLE} //  // Sample No: A1 // {SIEVING}", [TWO, of(SIEVED, sample_id="A1")]),
    "a form above a table": (f"Sample No: A1 // {SIEVING} //  // {TABLE}", [of(SIEVED, sample_id="A1"), TWO]),
}

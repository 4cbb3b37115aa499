"""The codes, links and reference systems of DIGGS 2.6 and 3."""

import pytest

import soilbatch

EPSG = "http://www.opengis.net/def/crs/EPSG/0/"


def prop(code, more=""):
    return f'<Property><propertyClass codeSpace="properties.xml#{code}">A label</propertyClass>{more}</Property>'


def lab_test(properties, values, where='<samplingFeatureRef href="#b"/><location><pos>1</pos></location>', data=""):
    return f"<Test>{where}<outcome>{properties}<dataValues {data}>{values}</dataValues></outcome></Test>"


def document(*parts, point=""):
    hole = f'<Borehole id="b"><name>B</name><referencePoint>{point}</referencePoint><lrm href="#md_ft"/></Borehole>'
    return "\n".join(["<Diggs>", hole, *parts, "</Diggs>"])


LIMITS = prop("liquid_limit") + prop("plastic_limit")


def test_values_by_their_codes(read):
    properties = [
        prop("liquid_limit", "<nullValue>9999</nullValue>"),
        *map(prop, ("non_plastic", "uscs_symbol", "uscs_symbol_425", "water_content_optimum", "percent_fines")),
        prop("d60", "<uom>um</uom>"),
    ]
    table = read(document(lab_test("".join(properties), '9999;true;"SM";ML;12;20,5;500', data='cs=";" decimal=","')))
    tests = {name: values[0] for name, values in table.items() if name not in ("project", "location_id", "sample_id")}
    assert tests == {"depth_m": 0.3048, "plastic_limit": "NP", "recorded_uscs": "SM", "fines_pct": 20.5, "d60_mm": 0.5}


@pytest.mark.parametrize(("depths", "limits"), [("1 2", [40, 50]), ("1 2 3", ["fault"])])
def test_one_test_at_several_depths(depths, limits, read):
    where = f'<samplingFeatureRef href="#b"/><location><posList>{depths}</posList></location>'
    assert read(document(lab_test(LIMITS, "40,20 50,25", where)))["liquid_limit"] == limits


def test_a_test_finds_its_borehole_depth_and_descriptions_by_links(save):
    extent = '<location><LinearExtent id="{}"><posList>{}</posList></LinearExtent></location>'
    path = save(
        document(
            '<SamplingActivity id="a"><samplingFeatureRef href="#b"/>',
            f'<SampleProduced id="p">{extent.format("at4", "4.0 4.5")}</SampleProduced></SamplingActivity>',
            '<Sample id="s"><description>Brown peat</description>',
            '<samplingActivityRef href="#a"/><sampleProducedRef href="#p"/></Sample>',
            f'<LithologySystem><samplingFeatureRef href="#b"/><LithologyObservation>{extent.format("top", "0 5")}',
            "<lithDescription>Soft CLAY</lithDescription></LithologyObservation></LithologySystem>",
            lab_test(LIMITS, "40,20", '<sampleRef href="#s"/>'),
            lab_test(LIMITS, "40,20", '<samplingFeatureRef href="#b"/><location href="#at4"/>'),
        )
    )
    soilbatch.run(path, path.parent / "store", dashboard=False)
    with soilbatch.connect(path.parent / "store") as database:
        samples = database.sql("SELECT sample_id, description, base_depth_m FROM samples").fetchall()
        assert samples == [("B:4", "Brown peat", 1.3716)]
        strata = database.sql("SELECT location_id, top_m, base_m, description FROM logged_strata").fetchall()
        assert strata == [("B", 0, 1.524, "Soft CLAY")]


@pytest.mark.parametrize(
    ("attributes", "numbers"),
    [
        ('srsName="urn:diggs:def:crs:DIGGS:0.1:4326_5702"', "8 47"),
        ('srsName="urn:diggs:def:crs:DIGGS:0.1:4326_5702" axisLabels="latitude longitude height"', "47 8"),
        (f'srsName="https://www.opengis.net/def/crs-compound?1={EPSG}4326%262={EPSG}5702"', "47 8"),
        ('srsName="urn:ogc:def:crs:EPSG::4326" axisLabels="Lon Lat"', "8 47"),
    ],
)
def test_the_order_of_latitude_and_longitude(attributes, numbers, read):
    point = f"<PointLocation {attributes}><pos>{numbers} 400</pos></PointLocation>"
    table = read(document(lab_test(LIMITS, "40,20"), point=point))
    assert (table["latitude"], table["longitude"], table.notes) == ([47], [8], "")


@pytest.mark.parametrize(("labels", "latitude"), [("", 40), ("lat lon", -83)])
def test_only_labels_put_a_borehole_in_antarctica(labels, latitude, read):
    point = f'<pos srsName="{EPSG}4326" axisLabels="{labels}">-83 40</pos>'
    table = read(document(lab_test(LIMITS, "40,20"), point=point))
    assert (table["latitude"], "turned round" in table.notes) == ([latitude], not labels)


@pytest.mark.parametrize(
    ("system", "crs", "easting"), [("urn:def:crs:DIGGS:0.1:3734_6360", "EPSG:3734", 1), (f"{EPSG}2193", "EPSG:2193", 2)]
)
def test_a_grid_has_its_own_order(system, crs, easting, read):
    table = read(document(lab_test(LIMITS, "40,20"), point=f'<pos srsName="{system}">1 2</pos>'))
    assert (table["crs"], table["easting_m"]) == ([crs], [easting])


def test_a_depth_is_in_the_linear_system_that_it_names(read):
    system = '<LinearSpatialReferenceSystem id="m"><lrm><units>m</units></lrm></LinearSpatialReferenceSystem>'
    where = '<samplingFeatureRef href="#b"/><location><PointLocation {}><pos>{}</pos></PointLocation></location>'
    tests = (lab_test(LIMITS, "40,20", where.format(*at)) for at in (('srsName="#m"', 3), ("", 10)))
    assert read(document(system, *tests))["depth_m"] == [3, 3.048]


def test_a_curve_may_give_what_is_retained_and_a_system_may_be_an_entry_of_the_dictionary(read):
    point = '<Grading><particleSize uom="mm">{}</particleSize>{}</Grading>'
    curve = point.format(2, "<percentRetained>5</percentRetained>")
    curve += point.format(0.075, '<percentPassing uom="Euc">0.75</percentPassing>')
    test = f'<Test><samplingFeatureRef href="#b"/><location><pos>1</pos></location>{curve}</Test>'
    table = read(document(test, point='<pos srsName="compoundCRS.xml#diggs-crs-4326_5702">40 -50 9</pos>'))
    assert (table["passing_pct"], table["latitude"]) == ([95, 75], [40, 40])

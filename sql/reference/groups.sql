-- The classes of each system in the order of its standard.
CREATE VIEW class_order AS
WITH listed (system, classes) AS (
    VALUES
    ('is1498', [
        'GW', 'GP', 'GM', 'GC', 'SW', 'SP', 'SM', 'SC', 'ML', 'CL', 'OL', 'MI', 'CI', 'OI', 'MH', 'CH', 'OH', 'Pt'
    ]),
    ('uscs', [
        'GW', 'GP', 'GW-GM', 'GW-GC', 'GP-GM', 'GP-GC', 'GM', 'GC-GM', 'GC',
        'SW', 'SP', 'SW-SM', 'SW-SC', 'SP-SM', 'SP-SC', 'SM', 'SC-SM', 'SC',
        'CL', 'CL-ML', 'ML', 'OL', 'CH', 'MH', 'OH', 'PT'
    ]),
    ('aashto', [
        'A-1-a', 'A-1-b', 'A-3', 'A-2-4', 'A-2-5', 'A-2-6', 'A-2-7', 'A-4', 'A-5', 'A-6', 'A-7-5', 'A-7-6', 'A-8'
    ])
)

SELECT system, unnest(classes) AS class, generate_subscripts(classes, 1) AS place
FROM listed;

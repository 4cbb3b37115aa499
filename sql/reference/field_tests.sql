-- IS 1498 Table 2: the hand tests of each fine-grained group.
CREATE VIEW is1498_field_tests (is1498_group, dry_strengths, dilatancies, toughnesses) AS
VALUES
('ML', ['none', 'low'], ['quick'], ['none']),
('CL', ['medium'], ['none', 'very slow'], ['medium']),
('OL', ['low'], ['slow'], ['low']),
('MI', ['low'], ['quick', 'slow'], ['none']),
('CI', ['medium', 'high'], ['none'], ['medium']),
('OI', ['low', 'medium'], ['slow'], ['low']),
('MH', ['low', 'medium'], ['slow', 'very slow', 'none'], ['low', 'medium']),
('CH', ['high', 'very high'], ['none'], ['high']),
('OH', ['medium', 'high'], ['none', 'very slow'], ['low', 'medium']);

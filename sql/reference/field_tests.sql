-- IS 1498 Table 2: the hand tests of each fine-grained group.
CREATE VIEW is1498_field_tests (is1498_group, dry_strengths, dilatancies, toughnesses, is_highly_plastic_clay) AS
VALUES
('ML', ['none', 'low'], ['quick'], ['none'], false),
('CL', ['medium'], ['none', 'very slow'], ['medium'], false),
('OL', ['low'], ['slow'], ['low'], false),
('MI', ['low'], ['quick', 'slow'], ['none'], false),
('CI', ['medium', 'high'], ['none'], ['medium'], false),
('OI', ['low', 'medium'], ['slow'], ['low'], false),
('MH', ['low', 'medium'], ['slow', 'very slow', 'none'], ['low', 'medium'], false),
('CH', ['high', 'very high'], ['none'], ['high'], true),
('OH', ['medium', 'high'], ['none', 'very slow'], ['low', 'medium'], true);

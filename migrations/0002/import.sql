
-- The ends of the scale that the listeners saw, where it is not the method's own.
ALTER TABLE study ADD COLUMN scale_low REAL;
ALTER TABLE study ADD COLUMN scale_high REAL
    CHECK ((scale_low IS NULL) = (scale_high IS NULL) AND scale_low < scale_high);

-- The secret from which an import makes a code out of a name or an address. It is never exported,
-- so nobody can test a guess at who is behind a code.
CREATE TABLE code_key (
    id  INTEGER PRIMARY KEY CHECK (id = 1),
    key TEXT    NOT NULL
) STRICT;
INSERT INTO code_key VALUES (1, lower(hex(randomblob(32))));

-- Grades and means may now lie on any such scale. A CHECK changes only with its table.

CREATE TABLE old_grades AS SELECT * FROM grades;
DROP TABLE grades;

-- The raw grade of each stimulus of a trial, and how it was listened to. An ungraded stimulus has
-- a NULL grade. In ABX the item's grade is 1 for a right answer and 0 for a wrong one.
CREATE TABLE grades (
    trial_id         INTEGER NOT NULL REFERENCES answers (trial_id) ON DELETE CASCADE,
    slot             INTEGER NOT NULL,
    grade            REAL CHECK (grade BETWEEN -1000 AND 1000),
    -- For a table that gave the difference without the two grades.
    imported_sdg     REAL CHECK (imported_sdg BETWEEN -4 AND 4),
    listened_seconds REAL CHECK (listened_seconds >= 0),
    switches         INTEGER CHECK (switches >= 0),
    CHECK (grade IS NULL OR imported_sdg IS NULL),
    PRIMARY KEY (trial_id, slot),
    FOREIGN KEY (trial_id, slot) REFERENCES trial_stimuli (trial_id, slot) ON DELETE CASCADE
) STRICT, WITHOUT ROWID;
INSERT INTO grades SELECT * FROM old_grades;
DROP TABLE old_grades;

CREATE TRIGGER grades_are_never_changed BEFORE UPDATE ON grades
BEGIN SELECT RAISE(ABORT, 'raw grades are never changed'); END;

CREATE TRIGGER grades_are_never_deleted BEFORE DELETE ON grades
WHEN EXISTS (SELECT 1 FROM trials WHERE id = OLD.trial_id)
BEGIN SELECT RAISE(ABORT, 'raw grades are never deleted'); END;

CREATE TRIGGER grades_are_never_replaced BEFORE INSERT ON grades
WHEN EXISTS (SELECT 1 FROM grades WHERE trial_id = NEW.trial_id AND slot = NEW.slot)
BEGIN SELECT RAISE(ABORT, 'raw grades are never changed'); END;

CREATE TABLE old_means AS SELECT * FROM imported_means;
DROP TABLE imported_means;

-- Published means, for which the single grades are not at hand.
CREATE TABLE imported_means (
    item_id   INTEGER PRIMARY KEY REFERENCES items (id),
    mean      REAL    NOT NULL CHECK (mean BETWEEN -1000 AND 1000),
    ci95      REAL CHECK (ci95 >= 0),
    n         INTEGER CHECK (n >= 1),
    simulated INTEGER NOT NULL CHECK (simulated IN (0, 1))
) STRICT;
INSERT INTO imported_means SELECT * FROM old_means;
DROP TABLE old_means;

CREATE TRIGGER means_are_never_changed BEFORE UPDATE ON imported_means
WHEN NEW.mean <> OLD.mean OR NEW.simulated < OLD.simulated
BEGIN SELECT RAISE(ABORT, 'an imported mean is never changed'); END;

CREATE TRIGGER means_are_never_deleted BEFORE DELETE ON imported_means
BEGIN SELECT RAISE(ABORT, 'an imported mean is never deleted'); END;

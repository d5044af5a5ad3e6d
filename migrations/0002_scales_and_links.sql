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

-- What was amiss with the file that a reference came from, as a sentence.
ALTER TABLE excerpts ADD COLUMN damage TEXT;
-- The revision of the decoders that read that file. Those of format 1, 0, got some files wrong.
ALTER TABLE excerpts ADD COLUMN revision INTEGER NOT NULL DEFAULT 0;

-- The gain that brought an excerpt and all its items to the study's common loudness.
ALTER TABLE excerpts ADD COLUMN gain_db REAL NOT NULL DEFAULT 0;

-- A score that was measured on a stimulus says nothing of the one that takes its place.
CREATE TRIGGER measured_scores_go_with_their_audio AFTER UPDATE OF stimulus ON items
WHEN old.stimulus IS NOT new.stimulus
BEGIN
    DELETE FROM imported_scores WHERE item_id = new.id AND source = '(measured on the stimulus)';
END;

-- The language, the consent text, the questions and whether there is a headphone check.
ALTER TABLE study ADD COLUMN reception TEXT NOT NULL DEFAULT '{}' CHECK (json_valid(reception));

-- NULL unless the trial was heard in a browser.
ALTER TABLE answers ADD COLUMN browser TEXT;

-- The hash is the SHA-256 of the text, which stays here when the design's has changed.
CREATE TABLE consent_texts (
    hash TEXT PRIMARY KEY,
    text TEXT NOT NULL
) STRICT;

CREATE TABLE consents (
    listener_id INTEGER NOT NULL REFERENCES listeners (id) ON DELETE CASCADE,
    text_hash   TEXT    NOT NULL,
    given_at    TEXT    NOT NULL,
    PRIMARY KEY (listener_id, text_hash)
) STRICT, WITHOUT ROWID;

-- What a listener said to the experimenter's questions. A question that was passed over has ''.
CREATE TABLE replies (
    id          INTEGER PRIMARY KEY,
    listener_id INTEGER NOT NULL REFERENCES listeners (id) ON DELETE CASCADE,
    question    TEXT    NOT NULL,
    reply       TEXT    NOT NULL,
    UNIQUE (listener_id, question)
) STRICT;

CREATE TABLE headphone_checks (
    listener_id INTEGER PRIMARY KEY REFERENCES listeners (id) ON DELETE CASCADE,
    attempts    INTEGER NOT NULL CHECK (attempts >= 1),
    passed      INTEGER NOT NULL CHECK (passed IN (0, 1))
) STRICT;

-- One link for many volunteers, each of whom gets a link of their own through it.
CREATE TABLE open_links (
    id               INTEGER PRIMARY KEY,
    secret           TEXT    NOT NULL UNIQUE,
    places           INTEGER NOT NULL CHECK (places >= 1),
    worker_parameter TEXT,
    completion_code  TEXT,
    redirect         TEXT,
    abandon_minutes  INTEGER NOT NULL CHECK (abandon_minutes >= 1),
    withdrawn        INTEGER NOT NULL DEFAULT 0 CHECK (withdrawn IN (0, 1))
) STRICT;

CREATE TABLE links (
    id           INTEGER PRIMARY KEY,
    secret       TEXT    NOT NULL UNIQUE,
    listener_id  INTEGER NOT NULL REFERENCES listeners (id) ON DELETE CASCADE,
    withdrawn    INTEGER NOT NULL DEFAULT 0 CHECK (withdrawn IN (0, 1)),
    -- The rest is for a volunteer. The visitor is a worker's id, or a random one from the browser.
    open_link_id INTEGER REFERENCES open_links (id),
    visitor      TEXT,
    seen_at      TEXT,
    -- Their place was abandoned, and somebody else has taken it.
    displaced    INTEGER NOT NULL DEFAULT 0 CHECK (displaced IN (0, 1))
) STRICT;
CREATE INDEX links_by_listener ON links (listener_id);
CREATE INDEX links_by_visitor ON links (visitor);

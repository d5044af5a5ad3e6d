-- There are more methods. A CHECK changes only with its table.

CREATE TABLE old_study AS SELECT * FROM study;
DROP TABLE study;

CREATE TABLE study (
    id                 INTEGER PRIMARY KEY CHECK (id = 1),
    uid                TEXT    NOT NULL,
    created_at         TEXT    NOT NULL,
    method             TEXT    NOT NULL CHECK (method IN
                           ('bs1116', 'mushra', 'abx', 'mos', 'dmos', 'preference')),
    title              TEXT    NOT NULL DEFAULT '',
    purpose            TEXT    NOT NULL DEFAULT '',
    instructions       TEXT    NOT NULL DEFAULT '',
    attribute          TEXT    NOT NULL DEFAULT '',
    repeats            INTEGER NOT NULL DEFAULT 1 CHECK (repeats >= 1),
    allow_two_fives    INTEGER NOT NULL DEFAULT 0 CHECK (allow_two_fives IN (0, 1)),
    share              INTEGER CHECK (share >= 1),
    practice_trials    INTEGER NOT NULL DEFAULT 0 CHECK (practice_trials >= 0),
    trials_per_session INTEGER NOT NULL DEFAULT 15 CHECK (trials_per_session >= 1),
    rest_seconds       INTEGER NOT NULL DEFAULT 0 CHECK (rest_seconds >= 0),
    room_notes         TEXT    NOT NULL DEFAULT '',
    equipment_notes    TEXT    NOT NULL DEFAULT '',
    easy_item_sdg      REAL    NOT NULL DEFAULT -2 CHECK (easy_item_sdg BETWEEN -4 AND 0),
    pin_hash           TEXT
) STRICT;
INSERT INTO study SELECT * FROM old_study;
DROP TABLE old_study;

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

-- Grades and means may now lie on any such scale.

CREATE TABLE old_grades AS SELECT * FROM grades;
DROP TABLE grades;

-- The raw grade of each stimulus of a trial, and how it was listened to. An ungraded stimulus has
-- a NULL grade. In ABX the item's grade is 1 for a right answer and 0 for a wrong one. In a
-- preference test the item that was chosen has 1 and the other 0, and "neither" gives each 0.5.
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

-- An empty question or list of labels stands for the method's own.
ALTER TABLE study ADD COLUMN question TEXT NOT NULL DEFAULT '';
ALTER TABLE study ADD COLUMN labels TEXT NOT NULL DEFAULT '[]' CHECK (json_valid(labels));
ALTER TABLE study ADD COLUMN continuous INTEGER NOT NULL DEFAULT 0 CHECK (continuous IN (0, 1));
ALTER TABLE study ADD COLUMN votes INTEGER CHECK (votes >= 1);
-- The name of the system that each other is compared with.
ALTER TABLE study ADD COLUMN baseline TEXT;
ALTER TABLE study ADD COLUMN allow_neither INTEGER NOT NULL DEFAULT 0 CHECK (allow_neither IN (0, 1));
ALTER TABLE study ADD COLUMN restart_on_switch INTEGER NOT NULL DEFAULT 0
    CHECK (restart_on_switch IN (0, 1));
-- The systems with a known answer, how many checks each listener gets, and how many they may miss.
ALTER TABLE study ADD COLUMN checks TEXT NOT NULL DEFAULT '{}' CHECK (json_valid(checks));

-- The trials that test the listener. The first item's grade should lie from low to high.
CREATE TABLE checks (
    trial_id INTEGER PRIMARY KEY REFERENCES trials (id) ON DELETE CASCADE,
    kind     TEXT NOT NULL CHECK (kind IN ('known', 'attention')),
    low      REAL NOT NULL,
    high     REAL NOT NULL CHECK (low <= high)
) STRICT;

-- One row for each check that was answered.
CREATE VIEW check_results AS
SELECT checks.*, listener_id, grade, grade BETWEEN low AND high AS passed
FROM checks
JOIN trials ON trials.id = checks.trial_id
JOIN grades ON grades.trial_id = checks.trial_id AND grades.slot = (
    SELECT min(slot) FROM trial_stimuli WHERE trial_id = checks.trial_id AND role = 'item');

CREATE TRIGGER checks_are_never_changed BEFORE UPDATE ON checks
BEGIN SELECT RAISE(ABORT, 'a check is never changed'); END;

CREATE TRIGGER checks_are_never_deleted BEFORE DELETE ON checks
WHEN EXISTS (SELECT 1 FROM trials WHERE id = OLD.trial_id)
BEGIN SELECT RAISE(ABORT, 'a check goes only with its trial'); END;

CREATE TRIGGER graded_trials_never_become_checks BEFORE INSERT ON checks
WHEN EXISTS (SELECT 1 FROM answers WHERE trial_id = NEW.trial_id)
BEGIN SELECT RAISE(ABORT, 'a graded trial is never changed'); END;

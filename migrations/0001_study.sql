-- Row ids are local to one copy of a study. Across copies, a study and a listener are known by
-- their uid, an excerpt and a system by their name, and a stimulus by its hash.
-- Times are UTC, as in 2025-01-31 09:30:00.25+00:00.

CREATE TABLE study (
    id                 INTEGER PRIMARY KEY CHECK (id = 1),
    uid                TEXT    NOT NULL,
    created_at         TEXT    NOT NULL,
    method             TEXT    NOT NULL CHECK (method IN ('bs1116', 'mushra', 'abx', 'mos')),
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

-- The file is audio/<hash>.wav, and the hash is its SHA-256.
CREATE TABLE stimuli (
    hash        TEXT    PRIMARY KEY CHECK (length(hash) = 64 AND hash NOT GLOB '*[^0-9a-f]*'),
    sample_rate INTEGER NOT NULL CHECK (sample_rate > 0),
    channels    INTEGER NOT NULL CHECK (channels > 0),
    frames      INTEGER NOT NULL CHECK (frames > 0)
) STRICT, WITHOUT ROWID;

-- Excerpts and items have no stimulus when only their grades were imported.
CREATE TABLE excerpts (
    id          INTEGER PRIMARY KEY,
    name        TEXT NOT NULL UNIQUE CHECK (name <> ''),
    reference   TEXT REFERENCES stimuli (hash),
    -- The name of the file that the reference came from, and where in that file it begins.
    source      TEXT,
    start_frame INTEGER NOT NULL DEFAULT 0 CHECK (start_frame >= 0)
) STRICT;

CREATE TABLE systems (
    id           INTEGER PRIMARY KEY,
    name         TEXT NOT NULL UNIQUE CHECK (name <> ''),
    codec        TEXT NOT NULL CHECK (codec <> ''),
    bitrate_kbps REAL CHECK (bitrate_kbps > 0)
) STRICT;

CREATE TABLE items (
    id          INTEGER PRIMARY KEY,
    excerpt_id  INTEGER NOT NULL REFERENCES excerpts (id) ON DELETE CASCADE,
    system_id   INTEGER NOT NULL REFERENCES systems (id) ON DELETE CASCADE,
    stimulus    TEXT REFERENCES stimuli (hash),
    preparation TEXT CHECK (preparation IS NULL OR json_valid(preparation)),
    UNIQUE (excerpt_id, system_id)
) STRICT;

CREATE TABLE listeners (
    id               INTEGER PRIMARY KEY,
    uid              TEXT    NOT NULL UNIQUE,
    code             TEXT    NOT NULL UNIQUE CHECK (code <> ''),
    group_name       TEXT    NOT NULL DEFAULT '',
    experience       TEXT    NOT NULL DEFAULT '',
    notes            TEXT    NOT NULL DEFAULT '',
    simulated        INTEGER NOT NULL CHECK (simulated IN (0, 1)),
    -- Picks this listener's share of a study too large for one person.
    seat             INTEGER NOT NULL UNIQUE CHECK (seat >= 0),
    induction        TEXT    NOT NULL DEFAULT 'not_started' CHECK (induction IN
                         ('not_started', 'instructed', 'sound_checked', 'familiarised', 'complete', 'skipped')),
    -- The length of an imported listener's plan, which tells whether they finished it.
    imported_trials  INTEGER NOT NULL DEFAULT 0 CHECK (imported_trials >= 0),
    device           TEXT,
    gain_db          REAL    NOT NULL DEFAULT 0,
    exclusion_reason TEXT CHECK (exclusion_reason <> '')
) STRICT;

-- The uids that a listener has in the copies that were merged into this one.
CREATE TABLE listener_aliases (
    uid         TEXT    NOT NULL,
    listener_id INTEGER NOT NULL REFERENCES listeners (id) ON DELETE CASCADE,
    PRIMARY KEY (listener_id, uid)
) STRICT, WITHOUT ROWID;

CREATE VIEW listener_uids AS
SELECT uid, id AS listener_id FROM listeners UNION SELECT uid, listener_id FROM listener_aliases;

-- Keeps a merge from bringing an erased listener back.
CREATE TABLE erased_listeners (
    uid       TEXT PRIMARY KEY,
    erased_at TEXT NOT NULL
) STRICT, WITHOUT ROWID;

-- A listener's plan. Rows are stored before the first trial is shown.
CREATE TABLE trials (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    listener_id INTEGER NOT NULL REFERENCES listeners (id) ON DELETE CASCADE,
    practice    INTEGER NOT NULL CHECK (practice IN (0, 1)),
    position    INTEGER NOT NULL CHECK (position >= 1),
    excerpt_id  INTEGER NOT NULL REFERENCES excerpts (id),
    started_at  TEXT,
    UNIQUE (listener_id, practice, position)
) STRICT;
CREATE INDEX trials_by_excerpt ON trials (excerpt_id);

-- The draw: what lies behind each button. The label is NULL where the position was not recorded.
CREATE TABLE trial_stimuli (
    trial_id INTEGER NOT NULL REFERENCES trials (id) ON DELETE CASCADE,
    slot     INTEGER NOT NULL CHECK (slot >= 0),
    label    TEXT,
    role     TEXT    NOT NULL CHECK (role IN ('reference', 'hidden_reference', 'item')),
    item_id  INTEGER REFERENCES items (id),
    CHECK ((role = 'item') = (item_id IS NOT NULL)),
    PRIMARY KEY (trial_id, slot)
) STRICT, WITHOUT ROWID;
CREATE INDEX trial_stimuli_by_item ON trial_stimuli (item_id);

-- One row for each finished trial. Imported ones have no playback and often no time.
CREATE TABLE answers (
    trial_id          INTEGER PRIMARY KEY REFERENCES trials (id) ON DELETE CASCADE,
    answered_at       TEXT,
    listening_session INTEGER CHECK (listening_session >= 1),
    comment           TEXT NOT NULL,
    -- The name of the file that it was imported from, and the number of its repeat there.
    source            TEXT,
    source_repeat     INTEGER CHECK (source_repeat >= 0),
    device            TEXT,
    device_rate       INTEGER CHECK (device_rate > 0),
    device_bits       INTEGER CHECK (device_bits > 0),
    resampled         INTEGER CHECK (resampled IN (0, 1)),
    gain_db           REAL,
    dropouts          INTEGER CHECK (dropouts >= 0)
) STRICT;

-- The raw grade of each stimulus of a trial, and how it was listened to. An ungraded stimulus has
-- a NULL grade. In ABX the item's grade is 1 for a right answer and 0 for a wrong one.
CREATE TABLE grades (
    trial_id         INTEGER NOT NULL REFERENCES answers (trial_id) ON DELETE CASCADE,
    slot             INTEGER NOT NULL,
    grade            REAL CHECK (grade BETWEEN 0 AND 100),
    -- For a table that gave the difference without the two grades.
    imported_sdg     REAL CHECK (imported_sdg BETWEEN -4 AND 4),
    listened_seconds REAL CHECK (listened_seconds >= 0),
    switches         INTEGER CHECK (switches >= 0),
    CHECK (grade IS NULL OR imported_sdg IS NULL),
    PRIMARY KEY (trial_id, slot),
    FOREIGN KEY (trial_id, slot) REFERENCES trial_stimuli (trial_id, slot) ON DELETE CASCADE
) STRICT, WITHOUT ROWID;

-- Published means, for which the single grades are not at hand.
CREATE TABLE imported_means (
    item_id   INTEGER PRIMARY KEY REFERENCES items (id),
    mean      REAL    NOT NULL CHECK (mean BETWEEN -4 AND 100),
    ci95      REAL CHECK (ci95 >= 0),
    n         INTEGER CHECK (n >= 1),
    simulated INTEGER NOT NULL CHECK (simulated IN (0, 1))
) STRICT;

-- Scores hang on the audio's hashes, so they can never describe other audio than was heard.
CREATE TABLE scorings (
    id             INTEGER PRIMARY KEY,
    reference      TEXT    NOT NULL REFERENCES stimuli (hash) ON DELETE CASCADE,
    test           TEXT    NOT NULL REFERENCES stimuli (hash) ON DELETE CASCADE,
    metric_version TEXT    NOT NULL,
    level_db       REAL    NOT NULL,
    advanced       INTEGER NOT NULL CHECK (advanced IN (0, 1)),
    warnings       TEXT    NOT NULL CHECK (json_valid(warnings)),
    computed_at    TEXT    NOT NULL,
    UNIQUE (reference, test, metric_version, level_db, advanced)
) STRICT;

CREATE TABLE scores (
    scoring_id       INTEGER NOT NULL REFERENCES scorings (id) ON DELETE CASCADE,
    metric           TEXT    NOT NULL,
    value            REAL,
    undefined_reason TEXT,
    CHECK ((value IS NULL) <> (undefined_reason IS NULL)),
    PRIMARY KEY (scoring_id, metric)
) STRICT, WITHOUT ROWID;

CREATE TABLE imported_scores (
    item_id INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE,
    metric  TEXT    NOT NULL CHECK (metric <> ''),
    value   REAL    NOT NULL,
    source  TEXT    NOT NULL,
    PRIMARY KEY (item_id, metric)
) STRICT, WITHOUT ROWID;

-- One row for each BS.1116 trial, without practice and before any screening.
CREATE VIEW difference_grades AS
SELECT listeners.code AS listener, listeners.simulated, trials.position,
       excerpts.name AS excerpt, systems.name AS system, systems.codec,
       tested.label AS test_label, test.grade AS test_grade, reference.grade AS reference_grade,
       coalesce(test.imported_sdg, round(test.grade - reference.grade, 9)) AS sdg,
       answers.answered_at
FROM answers
JOIN trials ON trials.id = answers.trial_id
JOIN listeners ON listeners.id = trials.listener_id
JOIN excerpts ON excerpts.id = trials.excerpt_id
JOIN trial_stimuli AS tested ON tested.trial_id = trials.id AND tested.role = 'item'
JOIN items ON items.id = tested.item_id
JOIN systems ON systems.id = items.system_id
JOIN grades AS test ON test.trial_id = trials.id AND test.slot = tested.slot
LEFT JOIN trial_stimuli AS hidden ON hidden.trial_id = trials.id AND hidden.role = 'hidden_reference'
LEFT JOIN grades AS reference ON reference.trial_id = trials.id AND reference.slot = hidden.slot
WHERE NOT trials.practice AND (SELECT method FROM study) = 'bs1116';

CREATE VIEW graded_items AS
SELECT id, excerpt_id, system_id FROM items
WHERE id IN (SELECT item_id FROM imported_means) OR EXISTS (
    SELECT 1 FROM trial_stimuli
    JOIN answers USING (trial_id)
    JOIN trials ON trials.id = trial_stimuli.trial_id
    WHERE trial_stimuli.item_id = items.id AND NOT trials.practice
);

-- Raw grades are never changed. They are deleted only along with an erased listener, whose row is
-- gone by the time the cascade reaches them. Practice trials may be dropped.

CREATE TRIGGER grades_are_never_changed BEFORE UPDATE ON grades
BEGIN SELECT RAISE(ABORT, 'raw grades are never changed'); END;

CREATE TRIGGER answers_are_never_changed BEFORE UPDATE ON answers
BEGIN SELECT RAISE(ABORT, 'raw grades are never changed'); END;

CREATE TRIGGER draws_are_never_changed BEFORE UPDATE ON trial_stimuli
WHEN EXISTS (SELECT 1 FROM answers WHERE trial_id = OLD.trial_id)
BEGIN SELECT RAISE(ABORT, 'the draw of a graded trial is never changed'); END;

CREATE TRIGGER graded_trials_are_never_changed BEFORE UPDATE ON trials
WHEN EXISTS (SELECT 1 FROM answers WHERE trial_id = OLD.id)
BEGIN SELECT RAISE(ABORT, 'a graded trial is never changed'); END;

CREATE TRIGGER grades_are_never_deleted BEFORE DELETE ON grades
WHEN EXISTS (SELECT 1 FROM trials WHERE id = OLD.trial_id)
BEGIN SELECT RAISE(ABORT, 'raw grades are never deleted'); END;

CREATE TRIGGER answers_are_never_deleted BEFORE DELETE ON answers
WHEN EXISTS (SELECT 1 FROM trials WHERE id = OLD.trial_id)
BEGIN SELECT RAISE(ABORT, 'raw grades are never deleted'); END;

CREATE TRIGGER draws_are_never_deleted BEFORE DELETE ON trial_stimuli
WHEN EXISTS (SELECT 1 FROM trials WHERE id = OLD.trial_id)
BEGIN SELECT RAISE(ABORT, 'a draw goes only with its trial'); END;

-- REPLACE deletes the row in its way without running the triggers above.

CREATE TRIGGER grades_are_never_replaced BEFORE INSERT ON grades
WHEN EXISTS (SELECT 1 FROM grades WHERE trial_id = NEW.trial_id AND slot = NEW.slot)
BEGIN SELECT RAISE(ABORT, 'raw grades are never changed'); END;

CREATE TRIGGER answers_are_never_replaced BEFORE INSERT ON answers
WHEN EXISTS (SELECT 1 FROM answers WHERE trial_id = NEW.trial_id)
BEGIN SELECT RAISE(ABORT, 'raw grades are never changed'); END;

CREATE TRIGGER draws_are_never_replaced BEFORE INSERT ON trial_stimuli
WHEN EXISTS (SELECT 1 FROM answers WHERE trial_id = NEW.trial_id)
BEGIN SELECT RAISE(ABORT, 'the draw of a graded trial is never changed'); END;

CREATE TRIGGER trials_are_never_replaced BEFORE INSERT ON trials
WHEN EXISTS (SELECT 1 FROM trials WHERE id = NEW.id)
BEGIN SELECT RAISE(ABORT, 'a trial is never replaced'); END;

CREATE TRIGGER means_are_never_changed BEFORE UPDATE ON imported_means
WHEN NEW.mean <> OLD.mean OR NEW.simulated < OLD.simulated
BEGIN SELECT RAISE(ABORT, 'an imported mean is never changed'); END;

CREATE TRIGGER means_are_never_deleted BEFORE DELETE ON imported_means
BEGIN SELECT RAISE(ABORT, 'an imported mean is never deleted'); END;

CREATE TRIGGER simulated_listeners_stay_so BEFORE UPDATE OF simulated ON listeners
BEGIN SELECT RAISE(ABORT, 'whether a listener is simulated never changes'); END;

CREATE TRIGGER graded_trials_are_never_deleted BEFORE DELETE ON trials
WHEN NOT OLD.practice
    AND EXISTS (SELECT 1 FROM answers WHERE trial_id = OLD.id)
    AND EXISTS (SELECT 1 FROM listeners WHERE id = OLD.listener_id)
BEGIN SELECT RAISE(ABORT, 'raw grades are never deleted'); END;

CREATE TRIGGER listeners_leave_only_by_erasure BEFORE DELETE ON listeners
WHEN OLD.uid NOT IN (SELECT uid FROM erased_listeners)
BEGIN SELECT RAISE(ABORT, 'a listener can only be erased'); END;

CREATE TRIGGER graded_references_stay BEFORE UPDATE OF reference ON excerpts
WHEN OLD.reference IS NOT NULL AND NEW.reference IS NOT OLD.reference
    AND EXISTS (SELECT 1 FROM graded_items WHERE excerpt_id = OLD.id)
BEGIN SELECT RAISE(ABORT, 'audio that was graded is never changed'); END;

CREATE TRIGGER graded_stimuli_stay BEFORE UPDATE OF stimulus ON items
WHEN OLD.stimulus IS NOT NULL AND NEW.stimulus IS NOT OLD.stimulus
    AND EXISTS (SELECT 1 FROM graded_items WHERE id = OLD.id)
BEGIN SELECT RAISE(ABORT, 'audio that was graded is never changed'); END;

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

-- The gain that brought an excerpt and all its items to the study's common loudness.
ALTER TABLE excerpts ADD COLUMN gain_db REAL NOT NULL DEFAULT 0;

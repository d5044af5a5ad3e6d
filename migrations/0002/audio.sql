-- What was amiss with the file that a reference came from, as a sentence.
ALTER TABLE excerpts ADD COLUMN damage TEXT;
-- The revision of the decoders that read that file. Those of format 1, 0, got some files wrong.
ALTER TABLE excerpts ADD COLUMN revision INTEGER NOT NULL DEFAULT 0;

-- Each record's words, under its id, which has the name that SQLite gives it.
CREATE TABLE record_text (
    rowid BIGINT   PRIMARY KEY,
    terms TSVECTOR NOT NULL
);
CREATE INDEX record_text_terms ON record_text USING GIN (terms);

-- A patient has one conflict for each fact.
ALTER TABLE conflict ADD COLUMN fact TEXT NOT NULL DEFAULT 'sex-at-birth';
ALTER TABLE conflict DROP CONSTRAINT conflict_value_system_key;
ALTER TABLE conflict ADD UNIQUE (value, system, fact);

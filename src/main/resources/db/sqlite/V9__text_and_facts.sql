-- Each record's words, under its id. It keeps no copy of the text.
CREATE VIRTUAL TABLE record_text USING fts5 (terms, content = '', contentless_delete = 1, detail = none, tokenize = 'ascii');

-- A patient has one conflict for each fact. SQLite cannot alter a constraint.
ALTER TABLE conflict RENAME TO earlier_conflict;
CREATE TABLE conflict (
    id           ${identity},
    system       TEXT   NOT NULL,
    value        TEXT   NOT NULL,
    record_id    BIGINT NOT NULL,
    found_at     BIGINT NOT NULL,
    kept_code    TEXT   NOT NULL,
    kept_label   TEXT   NOT NULL,
    kept_source  TEXT   NOT NULL,
    other_code   TEXT   NOT NULL,
    other_label  TEXT   NOT NULL,
    other_source TEXT   NOT NULL,
    decision_id  BIGINT REFERENCES record ON DELETE CASCADE,
    in_ledger    BOOLEAN,
    fact         TEXT   NOT NULL,
    UNIQUE (value, system, fact)
);
INSERT INTO sqlite_sequence SELECT 'conflict', seq FROM sqlite_sequence WHERE name = 'earlier_conflict';
INSERT INTO conflict SELECT *, 'sex-at-birth' FROM earlier_conflict;
DROP TABLE earlier_conflict;
CREATE INDEX conflict_decision ON conflict (decision_id);

-- What the console and the API need. The indexes on record leave out pending ones, so an ACK never waits for them.

ALTER TABLE record ADD COLUMN replayed_at BIGINT;
-- A Coverage, once the record is delivered.
ALTER TABLE record ADD COLUMN coverage TEXT;

CREATE INDEX record_source ON record (source, status, id) WHERE finished_at IS NOT NULL;
CREATE INDEX record_control_id ON record (control_id, status, id) WHERE finished_at IS NOT NULL;
CREATE INDEX record_coverage ON record (source, coverage) WHERE coverage IS NOT NULL;
CREATE INDEX finding_code ON finding (source, code_table, code, record_id) WHERE code IS NOT NULL;

-- A patient's latest sex-at-birth conflict. It outlasts its record, and goes when its decision is purged.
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
    UNIQUE (value, system)
);
CREATE INDEX conflict_decision ON conflict (decision_id);

-- Never purged.
CREATE TABLE audit (
    id        ${identity},
    done_at   BIGINT NOT NULL,
    user_name TEXT   NOT NULL,
    action    TEXT   NOT NULL,
    record_id BIGINT,
    detail    TEXT   NOT NULL
);
CREATE INDEX audit_record ON audit (record_id, id);
CREATE INDEX audit_user ON audit (user_name, id);

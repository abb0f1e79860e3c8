-- Small facts about the journal itself. Mark lists them.
CREATE TABLE mark (
    name  TEXT   PRIMARY KEY,
    value BIGINT NOT NULL
);
INSERT INTO mark SELECT 'LOGINS', 1 WHERE EXISTS (SELECT 1 FROM audit WHERE user_name NOT IN ('local', 'anonymous'));
INSERT INTO mark SELECT 'UNLISTED', group_id FROM patient_key ORDER BY group_id DESC LIMIT 1;

-- What finds a patient's Listing: each word of a name, with an empty system, and each number, all in lower case.
-- A patient who was merged away also has a row that names their survivor.
CREATE TABLE patient_term (
    term    TEXT ${binary} NOT NULL,
    system  TEXT NOT NULL,
    patient TEXT NOT NULL,
    PRIMARY KEY (term, system, patient)
) ${clustered};
CREATE INDEX patient_term_patient ON patient_term (patient, term);

CREATE INDEX patient_key_any_case ON patient_key (LOWER(value));
DROP INDEX record_control_id;
CREATE INDEX record_control_id ON record (LOWER(control_id)) WHERE finished_at IS NOT NULL;

-- The records whose words are not yet in record_text.
CREATE TABLE unindexed (record_id ${rowKey} REFERENCES record ON DELETE CASCADE);
INSERT INTO unindexed SELECT id FROM record;

-- The ACKs that its sender was given, one after the other.
ALTER TABLE record_body ADD COLUMN ack ${bytes};
-- A key of the patient whose record an operator says it is. Both are empty for someone new.
ALTER TABLE record_body ADD COLUMN assignee_system TEXT;
ALTER TABLE record_body ADD COLUMN assignee_value TEXT;

-- An operator's change to a record, and the bytes that it replaced, if it was an edit.
CREATE TABLE amendment (
    id        ${identity},
    record_id BIGINT NOT NULL REFERENCES record ON DELETE CASCADE,
    done_at   BIGINT NOT NULL,
    user_name TEXT   NOT NULL,
    note      TEXT   NOT NULL,
    raw       ${bytes}
);
CREATE INDEX amendment_record ON amendment (record_id);

-- The replay of whatever a search found, and the ids that it has yet to queue, as gzipped JSON.
CREATE TABLE replay (
    id         ${identity},
    started_at BIGINT  NOT NULL,
    user_name  TEXT    NOT NULL,
    search     TEXT    NOT NULL,
    found      BIGINT  NOT NULL,
    done       BIGINT  NOT NULL DEFAULT 0,
    queued     BIGINT  NOT NULL DEFAULT 0,
    stopped    BOOLEAN NOT NULL DEFAULT FALSE
);
CREATE TABLE replay_part (
    replay_id BIGINT  NOT NULL REFERENCES replay ON DELETE CASCADE,
    position  INTEGER NOT NULL,
    ids       ${bytes} NOT NULL,
    PRIMARY KEY (replay_id, position)
);

-- The records that were pending in a backup, as they then stood. The journal that was lost may have delivered them.
CREATE TABLE restored (
    record_id ${rowKey} REFERENCES record ON DELETE CASCADE,
    replays   INTEGER NOT NULL
);

-- One key of the patient that a line is about, since the line outlasts its record. The system is in lower case.
ALTER TABLE audit ADD COLUMN value TEXT;
ALTER TABLE audit ADD COLUMN system TEXT;
CREATE INDEX audit_patient ON audit (value, system) WHERE value IS NOT NULL;

-- On a source's PENDING row: how far its refusals outweigh what it has had accepted, and when the last one came.
ALTER TABLE tally ADD COLUMN strain INTEGER NOT NULL DEFAULT 0;
ALTER TABLE tally ADD COLUMN refused_at BIGINT NOT NULL DEFAULT 0;

-- The nodes that share a PostgreSQL journal. Times are by the database's clock.
CREATE TABLE node (
    name        TEXT    PRIMARY KEY,
    seen_at     BIGINT  NOT NULL,
    connections INTEGER NOT NULL,
    -- The kinds of its own problems, with spaces between.
    problems    TEXT    NOT NULL
);

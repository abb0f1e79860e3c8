-- The pending records that a worker has in hand. A turn that has lost its lock is dead, and its claims are dropped.
CREATE TABLE claim (
    record_id ${rowKey},
    turn      TEXT NOT NULL
);

-- The pending records whose last try failed while the FHIR server was up.
CREATE TABLE waiting (
    record_id   ${rowKey} REFERENCES record ON DELETE CASCADE,
    tries       INTEGER NOT NULL,
    -- Those in which it went alone, and of those the ones that followed another record's write.
    alone       INTEGER NOT NULL,
    strikes     INTEGER NOT NULL,
    -- A write that began after this makes its next failure a strike.
    since       BIGINT  NOT NULL,
    refused     BOOLEAN NOT NULL,
    -- The most records that it may go with next.
    batch_limit INTEGER NOT NULL,
    -- Zero until it has failed alone.
    next_try    BIGINT  NOT NULL,
    cause       TEXT    NOT NULL
);
CREATE INDEX waiting_next ON waiting (next_try, record_id DESC);

-- An attempt is in doubt for each of its records until that record is applied or purged.
CREATE TABLE attempt_record (
    record_id  BIGINT NOT NULL REFERENCES record ON DELETE CASCADE,
    attempt_id BIGINT NOT NULL,
    PRIMARY KEY (record_id, attempt_id)
) ${clustered};
CREATE INDEX attempt_record_attempt ON attempt_record (attempt_id);

-- When the latest write that succeeded began, and until when the server has asked every node to wait.
ALTER TABLE delivery ADD COLUMN wrote_at BIGINT NOT NULL DEFAULT 0;
ALTER TABLE delivery ADD COLUMN not_before BIGINT NOT NULL DEFAULT 0;

-- What the sender sent, if a route rewrote it.
ALTER TABLE record_body ADD COLUMN original ${bytes};

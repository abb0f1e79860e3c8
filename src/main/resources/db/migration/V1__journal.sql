-- One script serves SQLite and PostgreSQL: Database fills in the placeholders. Times are epoch milliseconds.
-- Each index on record, record_body or record_key is one more page to write before every ACK.

CREATE TABLE record (
    id          ${identity},
    received_at BIGINT  NOT NULL,
    format      TEXT    NOT NULL,
    source      TEXT    NOT NULL,
    lane        TEXT    NOT NULL,
    origin      TEXT    NOT NULL,
    type        TEXT    NOT NULL,
    control_id  TEXT    NOT NULL,
    size        INTEGER NOT NULL,
    fingerprint ${bytes} UNIQUE,
    status      TEXT    NOT NULL,
    replays     INTEGER NOT NULL DEFAULT 0,
    finished_at BIGINT,
    reason      TEXT,
    field       TEXT,
    cause       TEXT
);
CREATE INDEX record_queue ON record (status, lane, id) WHERE status = 'PENDING';
CREATE INDEX record_finished ON record (status, id) WHERE finished_at IS NOT NULL;

CREATE TABLE record_body (
    record_id ${rowKey} REFERENCES record ON DELETE CASCADE,
    raw       ${bytes} NOT NULL
);

-- The patients that a record is about.
CREATE TABLE record_key (
    record_id BIGINT NOT NULL REFERENCES record ON DELETE CASCADE,
    value     TEXT   NOT NULL,
    system    TEXT   NOT NULL,
    PRIMARY KEY (record_id, value, system)
) ${clustered};
CREATE INDEX record_key_value ON record_key (value, system, record_id);

-- From the latest time that the record was applied.
CREATE TABLE finding (
    record_id  BIGINT  NOT NULL REFERENCES record ON DELETE CASCADE,
    position   INTEGER NOT NULL,
    source     TEXT    NOT NULL,
    kind       TEXT    NOT NULL,
    field      TEXT    NOT NULL,
    cause      TEXT    NOT NULL,
    code_table TEXT,
    code       TEXT,
    PRIMARY KEY (record_id, position)
);

-- A Trace, as gzipped JSON, for each time that the record was applied.
CREATE TABLE trace (
    record_id BIGINT  NOT NULL REFERENCES record ON DELETE CASCADE,
    replays   INTEGER NOT NULL,
    content   ${bytes} NOT NULL,
    PRIMARY KEY (record_id, replays)
);

-- Transactions that were sent to the FHIR server and whose answer is not yet known.
CREATE TABLE attempt (
    id        ${identity},
    record_id BIGINT NOT NULL,
    outcomes  ${bytes} NOT NULL
);

-- Kept in step with record, so that counting never scans it.
CREATE TABLE tally (
    source   TEXT   NOT NULL,
    status   TEXT   NOT NULL,
    records  BIGINT NOT NULL,
    heard_at BIGINT NOT NULL,
    PRIMARY KEY (source, status)
) ${clustered};

-- The latest time by which a file was expected from a source, and came.
CREATE TABLE file_deadline (
    source TEXT   PRIMARY KEY,
    met    BIGINT NOT NULL
);

CREATE TABLE delivery (paused BOOLEAN NOT NULL);
INSERT INTO delivery VALUES (FALSE);

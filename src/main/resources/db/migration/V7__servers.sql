-- What the FHIR server at a URL has announced that it cannot take.
CREATE TABLE server_limit (
    url       TEXT    NOT NULL,
    name      TEXT    NOT NULL,
    value     INTEGER NOT NULL,
    learnt_at BIGINT  NOT NULL,
    PRIMARY KEY (url, name)
);

-- The resources that we wrote, under a digest of each search term that ought to find them. Retention leaves it alone.
CREATE TABLE location (
    term      BIGINT NOT NULL,
    -- Like Observation/123.
    reference TEXT   NOT NULL,
    version   TEXT   NOT NULL,
    PRIMARY KEY (term, reference)
) ${clustered};

-- It did not go as one transaction, so the server may hold any part of it.
ALTER TABLE attempt ADD COLUMN in_parts BOOLEAN NOT NULL DEFAULT FALSE;

-- The tries at taking back this record's share of an attempt that had another write between them, and the latest one's time.
ALTER TABLE attempt_record ADD COLUMN undo_tries INTEGER NOT NULL DEFAULT 0;
ALTER TABLE attempt_record ADD COLUMN undo_at BIGINT NOT NULL DEFAULT 0;

-- What the server has answered to the entries of such an attempt, as JSON; or 'unsent', or '' for no answer.
CREATE TABLE attempt_answer (
    attempt_id BIGINT NOT NULL REFERENCES attempt ON DELETE CASCADE,
    entry      TEXT   NOT NULL,
    answer     TEXT   NOT NULL,
    PRIMARY KEY (attempt_id, entry)
) ${clustered};

-- The entries of tries that were never answered and have been made again, as gzipped JSON. The server may yet commit them.
CREATE TABLE overtaken (
    id         ${identity},
    entries    ${bytes} NOT NULL,
    since      BIGINT NOT NULL,
    next_check BIGINT NOT NULL
);

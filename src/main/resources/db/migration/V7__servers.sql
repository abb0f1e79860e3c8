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

-- This record's share of such an attempt is being taken back, so its answers may no longer be so.
ALTER TABLE attempt_record ADD COLUMN undoing BOOLEAN NOT NULL DEFAULT FALSE;

-- What the server has answered to the entries of such an attempt, as JSON.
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

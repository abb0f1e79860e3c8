-- Retention leaves both of these tables alone.

-- What each source has said of each patient. A page is gzipped JSON.
CREATE TABLE ledger (
    name    TEXT PRIMARY KEY,
    -- Like Patient/123.
    patient TEXT NOT NULL,
    content ${bytes} NOT NULL
);

-- Keys with one group_id have been joined by a record, an IHI or a merge. The system is in lower case.
CREATE TABLE patient_key (
    value    TEXT   NOT NULL,
    system   TEXT   NOT NULL,
    group_id BIGINT NOT NULL,
    PRIMARY KEY (value, system)
) ${clustered};
INSERT INTO patient_key SELECT value, LOWER(system), MIN(record_id) FROM record_key GROUP BY value, LOWER(system);
CREATE INDEX patient_key_group ON patient_key (group_id);

-- A LedgerChange, as gzipped JSON, to be kept if the transaction turns out to have committed.
ALTER TABLE attempt ADD COLUMN ledger ${bytes};

-- The record is held until its patient next changes.
ALTER TABLE record ADD COLUMN awaits_patient BOOLEAN;

-- The ledger holds both of its sides. It does not for a conflict that an earlier release raised.
ALTER TABLE conflict ADD COLUMN in_ledger BOOLEAN;

-- A delivered record's segments and fields that had data and were not mapped, with spaces between.
ALTER TABLE record ADD COLUMN unmapped TEXT;
CREATE INDEX record_unmapped ON record (source, unmapped, id) WHERE unmapped IS NOT NULL;

package au.bowerbird.journal;

/** SQL for the records of one patient, who may have several keys through an IHI or a merge. */
final class SamePatient {
    /** Names as {@code patient} every key that a chain of records links to record {@code :id}. */
    static final String KEYS =
            """
            WITH RECURSIVE patient (value, system) AS (
                SELECT value, system FROM record_key WHERE record_id = :id
                UNION
                SELECT other.value, other.system FROM patient CROSS JOIN record_key known CROSS JOIN record_key other
                WHERE known.value = patient.value AND known.system = patient.system
                    AND other.record_id = known.record_id)
            """;

    /** Selects the ids of the patient's records after record {@code :id}. */
    static final String LATER = KEYS
            + """
            SELECT later.record_id FROM patient CROSS JOIN record_key later
            WHERE later.value = patient.value AND later.system = patient.system AND later.record_id > :id
            """;

    private SamePatient() {}
}

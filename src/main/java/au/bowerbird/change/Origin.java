package au.bowerbird.change;

import java.util.Set;
import org.hl7.fhir.r4.model.DateTimeType;
import org.jspecify.annotations.Nullable;

/**
 * Who sent a record, and how far to trust it.
 *
 * @param formerName the name that the sender had before a source file described it
 * @param time when the record was sent, if it says
 * @param adt it is an ADT message, and not a result, an order or a row
 * @param decision who decided and why, if it is an operator's decision
 * @param assignee a key of the patient whose record an operator says it is, or {@link #SOMEONE_NEW}
 */
public record Origin(
        String source,
        String formerName,
        Standing standing,
        boolean fromTable,
        @Nullable DateTimeType time,
        Set<String> resourceTypes,
        boolean adt,
        @Nullable String decision,
        @Nullable Key assignee) {
    @Internal
    public static final Key SOMEONE_NEW = new Key("", "");

    public Origin(
            String source,
            String formerName,
            Standing standing,
            boolean fromTable,
            @Nullable DateTimeType time,
            Set<String> resourceTypes,
            boolean adt) {
        this(source, formerName, standing, fromTable, time, resourceTypes, adt, null, null);
    }

    public Origin(
            String source,
            String formerName,
            Standing standing,
            boolean fromTable,
            @Nullable DateTimeType time,
            Set<String> resourceTypes) {
        this(source, formerName, standing, fromTable, time, resourceTypes, standing == Standing.CURRENT && !fromTable);
    }

    public enum Standing {
        /** ADT, or an authoritative source: it updates. */
        CURRENT,
        /** A table of unknown age: it fills gaps and corrects what it supplied. */
        EXTRACT,
        /** A laboratory's copy of the demographics: it only fills gaps. */
        COPY
    }

    public boolean sends(String resourceType) {
        return resourceTypes.contains(resourceType);
    }

    @Internal
    public Origin assignedTo(@Nullable Key patient) {
        return new Origin(source, formerName, standing, fromTable, time, resourceTypes, adt, decision, patient);
    }
}

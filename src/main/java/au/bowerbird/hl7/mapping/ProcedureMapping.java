package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Care;
import au.bowerbird.change.ItemIdentity;
import au.bowerbird.change.Listed;
import au.bowerbird.change.Moments;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.mapping.PatientSegments.Owner;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.Procedure;
import org.hl7.fhir.r4.model.Procedure.ProcedureStatus;
import org.jspecify.annotations.Nullable;

/** PR1 to Procedure. One is known by its visit, its code and its time, and by its place where a message repeats those. */
record ProcedureMapping(
        MessageContext reading, ClinicalSexMapping clinicalSex, Map<String, Integer> seen, boolean isPreadmitted) {
    /** When PR1 has no action codes, the PR1 segments are their source's whole list of procedures. */
    static Listed of(MessageContext reading, PatientSegments patient, ClinicalSexMapping clinicalSex) {
        ProcedureMapping mapping = new ProcedureMapping(
                reading,
                clinicalSex,
                new HashMap<>(),
                patient.first("PV1").filter(pv1 -> pv1.code(2).equals("P")).isPresent());
        List<Owner> segments = patient.withNotes("PR1");
        List<Listed.Item> items =
                segments.stream().flatMap(pr1 -> mapping.item(pr1).stream()).toList();
        boolean isWhole = items.isEmpty()
                ? ListItems.clears(segments, 3)
                : items.size() == segments.size()
                        && !reading.message().isUnfinished()
                        && segments.stream().allMatch(pr1 -> pr1.head().text(20).isEmpty());
        return new Listed(
                Procedure.class,
                Listed.Scope.VISIT,
                isWhole ? Set.of(Listed.EVERY_LIST) : Set.of(),
                Listed.State.WRONG,
                items);
    }

    private Optional<Listed.Item> item(Owner owner) {
        Segment pr1 = owner.head();
        CodeableConcept code = ListItems.described(reading, pr1, 3);
        DateTimeType time = reading.times().of(pr1, 5);
        String id = ListItems.idOf(pr1, 19);
        int occurrence =
                !id.isEmpty() ? 1 : seen.merge(pr1.raw(3) + "|" + pr1.raw(4) + "|" + pr1.raw(5), 1, Integer::sum);
        List<ItemIdentity.Name> names = ListItems.namesOf(code).stream()
                .map(name -> new ItemIdentity.Name(name.value() + "#" + occurrence, name.detail()))
                .toList();
        ItemIdentity identity = new ItemIdentity(id, names, ListItems.textOf(time), false);
        if (ListItems.isNameless(reading, pr1, 3, identity)) {
            return Optional.empty();
        }
        Procedure procedure = new Procedure()
                .setStatus(status(time))
                .setCode(code)
                .setPerformed(time)
                .setReasonCode(reading.terms(pr1, 15))
                .setNote(ListItems.notesOf(owner));
        procedure.getMeta().addProfile(Uris.AU_CORE + "au-core-procedure");
        for (int field : List.of(11, 12)) {
            new PractitionerMapping(reading)
                    .in(pr1, field)
                    .forEach(actor -> procedure.addPerformer().setActor(actor));
        }
        Set<String> cleared = new Cleared()
                .by(pr1, 5, "performed")
                .by(pr1, 11, "performer")
                .by(pr1, 12, "performer")
                .by(pr1, 15, "reasonCode")
                .paths();
        return Optional.of(new Listed.Item(
                new Care.Part<>(ListItems.keyOf(identity) + "^" + identity.time(), procedure, "PR1", cleared),
                identity,
                "",
                pr1.code(20).equals("D") ? Listed.State.WRONG : Listed.State.STANDS,
                null,
                clinicalSex.ofProcedure(pr1)));
    }

    /** PR1 has no status, and a booking uses it for what is planned. */
    private ProcedureStatus status(@Nullable DateTimeType time) {
        DateTimeType sent = reading.sent();
        String event = reading.message().event();
        if (event.matches("A27|A38")) {
            return ProcedureStatus.NOTDONE;
        } else if (event.matches("A11|A23")) {
            return ProcedureStatus.UNKNOWN;
        } else if (event.matches("A05|A14")
                || isPreadmitted
                || (time != null && sent != null && Moments.startOf(time) > Moments.endOf(sent))) {
            return ProcedureStatus.PREPARATION;
        }
        return time == null ? ProcedureStatus.UNKNOWN : ProcedureStatus.COMPLETED;
    }
}

package au.bowerbird.record;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Origin;
import au.bowerbird.change.Refusal;
import au.bowerbird.change.Sighting;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.hl7.mapping.Acceptance;
import au.bowerbird.hl7.mapping.MessageMapping;
import au.bowerbird.source.AckPolicy;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Source;
import au.bowerbird.table.Row;
import au.bowerbird.table.RowMapping;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** Maps a record of any format to its changes. */
public record Mapper(Mappings mappings) {
    /**
     * The service's check of a message before it is acknowledged.
     *
     * @return nothing when the message is of a type that its source wants acknowledged and ignored
     * @throws Refusal when the sender should be told that it is wrong
     */
    public Optional<Changes> admit(Hl7Message message) {
        return admit(message, Mappings.DEFAULT, new Findings());
    }

    /** Checks a message from a file, whose folder may name its source. */
    public Optional<Changes> admit(Hl7Message message, String named, Findings findings) {
        Source source = sourceOf(message, named);
        Acceptance.checkProcessingId(message, source);
        return isOnlyARest(message)
                ? Optional.of(noChanges(source))
                : unlessIgnored(message, source, () -> MessageMapping.map(message, source, findings));
    }

    /**
     * Checks a message for a sender that is waiting for its ACK. It finds only the record's keys, which is much quicker
     * than mapping it.
     */
    @Internal
    public Optional<Set<Key>> admitQuickly(Hl7Message message, String named) {
        Source source = sourceOf(message, named);
        Acceptance.checkProcessingId(message, source);
        return isOnlyARest(message)
                ? Optional.of(Set.of())
                : unlessIgnored(message, source, () -> MessageMapping.keysOf(message, source));
    }

    /** A record that its source wants ignored changes no patient. */
    public Changes map(Incoming record, Findings findings) {
        return map(record, findings, Fragments.NONE);
    }

    /** Maps a record that may be the rest of an earlier message. */
    @Internal
    public Changes map(Incoming record, Findings findings, Fragments fragments) {
        Changes changes =
                switch (record.format()) {
                    case HL7 -> mapMessage(record, findings, fragments);
                    case ROW -> RowMapping.map(Row.read(record.raw()), mappings.named(record.source()), findings);
                    case DECISION -> Decision.read(record.raw()).changes(mappings.named(Mappings.DEFAULT));
                };
        return record.assignee() == null
                ? changes
                : new Changes(
                        changes.origin().assignedTo(record.assignee()),
                        changes.patients(),
                        changes.parties(),
                        changes.unmapped());
    }

    /** Says whom a record is about, as far as it can be read, even if it would be refused. */
    @Internal
    public List<Sighting> sightings(Incoming record) {
        try {
            if (record.format() == Format.HL7) {
                Hl7Message message = Hl7Message.read(record.raw());
                return MessageMapping.sightings(message, sourceOf(message, record.source()));
            }
            return sightingsOfOther(record);
        } catch (RuntimeException | StackOverflowError unreadable) {
            return List.of();
        }
    }

    public Source sourceOf(Hl7Message message) {
        return mappings.forSender(message.application(), message.facility());
    }

    /** A source that was named for the record, as by its inbox folder, outranks the one that its header matches. */
    public Source sourceOf(Hl7Message message, String named) {
        return !named.equals(Mappings.DEFAULT) && mappings.hasFileFor(named)
                ? mappings.named(named)
                : sourceOf(message);
    }

    private List<Sighting> sightingsOfOther(Incoming record) {
        try {
            return map(record, new Findings()).patients().stream()
                    .map(patient -> Sighting.of(patient.identity(), patient.person()))
                    .toList();
        } catch (Refusal refused) {
            return record.format() == Format.ROW
                    ? List.of(RowMapping.sighting(Row.read(record.raw()), mappings.named(record.source())))
                    : List.of();
        }
    }

    private Changes mapMessage(Incoming record, Findings findings, Fragments fragments) {
        Hl7Message message = fragments.whole(Hl7Message.read(record.raw()));
        if (isOnlyARest(message)) {
            throw new Refusal(
                    Refusal.Reason.MISSING_FIELD,
                    "MSH-14",
                    "it continues a message that did not come just before it; have the sender send them all again");
        }
        Source source = sourceOf(message, record.source());
        return unlessIgnored(message, source, () -> MessageMapping.map(message, source, findings))
                .orElseGet(() -> noChanges(source));
    }

    /** It continues an earlier message, and its patient is known only once the two are joined. */
    private static boolean isOnlyARest(Hl7Message message) {
        return !message.msh().text(14).isEmpty() && message.first("PID").isEmpty();
    }

    private static Changes noChanges(Source source) {
        return new Changes(source.origin(source.name(), Origin.Standing.COPY, null), List.of());
    }

    private static <T> Optional<T> unlessIgnored(Hl7Message message, Source source, Supplier<T> mapping) {
        try {
            return Optional.of(mapping.get());
        } catch (Refusal refusal) {
            boolean unsupported = refusal.reason() == Refusal.Reason.UNSUPPORTED_TYPE
                    || refusal.reason() == Refusal.Reason.UNSUPPORTED_EVENT;
            // A sender that is given application ACKs may acknowledge them.
            boolean isExpected =
                    source.ackPolicy() == AckPolicy.BOTH && message.code().equals("ACK");
            if (unsupported && (isExpected || source.messages().ignoresUnsupported())) {
                return Optional.empty();
            }
            throw refusal;
        }
    }
}

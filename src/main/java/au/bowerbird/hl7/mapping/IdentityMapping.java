package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Identity;
import au.bowerbird.change.Key;
import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.meaning.Authority;
import au.bowerbird.meaning.Identifiers;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Identifier;
import org.jspecify.annotations.Nullable;

/** PID-3 and MRG-1 to identifiers. */
record IdentityMapping(Reading reading) {
    private static final Set<String> DVA_TYPES = Set.of("DVA", "DV", "DVG", "DVW", "DVO", "DVL", "DVU", "DVAU");
    private static final Set<String> NATIONAL_AUTHORITIES =
            Set.of("AUSHIC", "AUSDVA", "AUSLINK", "MEDICARE", "HIC", "DVA", "CENTRELINK");

    Identity of(Segment pid) {
        return identity(pid, 3, 2);
    }

    /** The identity that a merge retires, without the numbers that the survivor shares. */
    Identity prior(Segment mrg, Identity survivor) {
        Identity sent = identity(mrg, 1, 4);
        List<Identity.RecordNumber> numbers = sent.recordNumbers().stream()
                .map(number -> mrg.first(1).part(4).isEmpty() ? alsoUnderAuthorityOf(survivor, number) : number)
                .filter(number -> Collections.disjoint(number.keys(), survivor.keys()))
                .toList();
        Identifier ihi = sent.ihi() == null || survivor.keys().contains(Key.of(sent.ihi())) ? null : sent.ihi();
        if (numbers.isEmpty() && ihi == null) {
            throw new Refusal(
                    Refusal.Reason.BAD_VALUE, sent.field(), "it names the same patient as " + survivor.field());
        }
        return new Identity(numbers, ihi, List.of(), sent.field());
    }

    /** True when MRG-1 holds only numbers that find no patient, such as a Medicare number. */
    boolean holdsNoKey(Segment mrg) {
        Identity sent = identity(mrg.repeats(1), "MRG-1");
        return sent.keys().isEmpty() && !sent.others().isEmpty();
    }

    /** Senders often name the authority in PID-3, and leave it out of MRG-1. */
    private static Identity.RecordNumber alsoUnderAuthorityOf(Identity survivor, Identity.RecordNumber number) {
        Stream<Key> implied = survivor.recordNumbers().size() == 1
                ? survivor.recordNumberKeys().stream()
                        .map(key -> new Key(key.system(), number.identifier().getValue()))
                : Stream.empty();
        return new Identity.RecordNumber(
                number.identifier(),
                Stream.concat(number.keys().stream(), implied).distinct().toList());
    }

    private Identity identity(Segment segment, int field, int fallback) {
        boolean empty =
                segment.repeats(field).stream().allMatch(cx -> cx.text(1).isEmpty());
        int used = empty && !segment.text(fallback).isEmpty() ? fallback : field;
        Identity identity = identity(segment.repeats(used), segment.at(used));
        if (identity.keys().isEmpty()) {
            throw new Refusal(
                    Refusal.Reason.MISSING_FIELD,
                    segment.at(field),
                    empty
                            ? "there is no patient identifier"
                            : "no identifier is a record number or a valid IHI; name a local type in the source's record-number-types");
        }
        return identity;
    }

    private Identity identity(List<Value> repeats, String field) {
        Identifiers identifiers = new Identifiers(reading.source(), reading.findings());
        Map<Key, Identity.RecordNumber> numbers = new HashMap<>();
        Map<Key, Identifier> ihis = new HashMap<>();
        Map<Key, Identifier> others = new HashMap<>();
        boolean untypedIsKey =
                repeats.stream().noneMatch(cx -> !cx.text(1).isEmpty() && isRecordNumberType(typeOf(cx)));
        for (Value cx : repeats) {
            String value = cx.text(1);
            String type = typeOf(cx);
            Authority named = Reading.authorityOfCx(cx);
            Authority authority = named.or(reading.sender());
            String issuer = named.name().toUpperCase(Locale.ROOT);
            boolean national = issuer.isEmpty() || NATIONAL_AUTHORITIES.contains(issuer);
            if (value.isEmpty()) {
                continue;
            }
            if (isRecordNumberType(type)
                    || (type.isEmpty()
                            && untypedIsKey
                            && !NATIONAL_AUTHORITIES.contains(issuer)
                            && !Identifiers.looksLikeIhi(value))) {
                Identity.RecordNumber number = identifiers.recordNumber(value, authority);
                dated(number.identifier(), cx, field);
                numbers.putIfAbsent(Key.of(number.identifier()), number);
                untypedIsKey = false;
            } else if (type.equals("IHI")
                    || (type.equals("NI") && issuer.equals("AUSHIC"))
                    || ((type.equals("NI") || type.isEmpty()) && Identifiers.looksLikeIhi(value))) {
                add(ihis, identifiers.ihi(value, field), cx, field);
            } else if ((type.equals("MC") && national) || (type.isEmpty() && issuer.equals("MEDICARE"))) {
                add(others, identifiers.medicare(value, field), cx, field);
            } else if (DVA_TYPES.contains(type) || issuer.equals("AUSDVA")) {
                add(others, identifiers.dva(value, type, field), cx, field);
            } else {
                add(others, identifiers.other(value, authority, type), cx, field);
            }
        }
        if (ihis.size() > 1) {
            reading.findings().leftOut(field, "there are several different IHIs");
        }
        return new Identity(
                List.copyOf(numbers.values()),
                ihis.size() == 1 ? ihis.values().iterator().next() : null,
                List.copyOf(others.values()),
                field);
    }

    private void add(Map<Key, Identifier> identifiers, @Nullable Identifier identifier, Value cx, String field) {
        if (identifier != null) {
            identifiers.putIfAbsent(Key.of(identifier), dated(identifier, cx, field));
        }
    }

    private Identifier dated(Identifier identifier, Value cx, String field) {
        return identifier.setPeriod(reading.times().period(cx.text(7), cx.text(8), field));
    }

    private boolean isRecordNumberType(String type) {
        return reading.source().numbering().recordNumberTypes().contains(type);
    }

    private static String typeOf(Value cx) {
        return cx.text(5).toUpperCase(Locale.ROOT);
    }
}

package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Key;
import au.bowerbird.change.Refusal;
import au.bowerbird.change.Uris;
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
record IdentityMapping(MessageContext reading) {
    private static final Set<String> DVA_TYPES = Set.of("DVA", "DV", "DVG", "DVW", "DVO", "DVL", "DVU", "DVAU");
    /** A hospital may count these apart from its medical record numbers. */
    private static final Set<String> OWN_SERIES = Set.of("PI", "PT");

    private static final Set<String> NATIONAL_AUTHORITIES =
            Set.of("AUSHIC", "AUSDVA", "AUSLINK", "MEDICARE", "HIC", "DVA", "CENTRELINK");

    Identity of(Segment pid) {
        return identity(pid, 3, 2);
    }

    Identity asFarAsGiven(Segment pid) {
        try {
            return of(pid);
        } catch (Refusal hasNoKey) {
            return new Identity(List.of(), null, List.of(), "PID-3");
        }
    }

    /** PID-3 of a merge may list the retired number beside the one that takes over from it. */
    Identity survivor(Identity listed, Segment mrg) {
        List<Key> retired = retiredBy(mrg, listed).stream()
                .flatMap(number -> number.keys().stream())
                .toList();
        List<Identity.RecordNumber> staying = listed.recordNumbers().stream()
                .filter(number -> Collections.disjoint(number.keys(), retired))
                .toList();
        List<Identity.RecordNumber> numbers = listed.recordNumbers().stream()
                .filter(number -> staying.contains(number)
                        || staying.stream()
                                .noneMatch(other -> other.series().equals(number.series())
                                        && other.identifier()
                                                .getSystem()
                                                .equals(number.identifier().getSystem())))
                .toList();
        return new Identity(numbers, listed.ihi(), listed.others(), listed.field());
    }

    /** The identity that a merge retires, without the numbers that the survivor shares. */
    Identity prior(Segment mrg, Identity survivor) {
        Identity sent = identity(mrg, 1, 4);
        List<Identity.RecordNumber> numbers = retiredBy(mrg, survivor).stream()
                .filter(number -> Collections.disjoint(number.keys(), survivor.keys()))
                .toList();
        Identifier ihi = sent.ihi() == null || survivor.keys().contains(Key.of(sent.ihi())) ? null : sent.ihi();
        if (numbers.isEmpty() && ihi == null) {
            throw new Refusal(
                    Refusal.Reason.BAD_VALUE, sent.field(), "it names the same patient as " + survivor.field());
        }
        return new Identity(numbers, ihi, List.of(), sent.field());
    }

    /** The patient that MRG-1 names, if it names any. */
    @Nullable
    Identity other(Segment mrg, Identity patient) {
        return identity(mrg.repeats(1), "MRG-1").keys().isEmpty()
                ? null
                : new Identity(retiredBy(mrg, patient), identity(mrg, 1, 4).ihi(), List.of(), "MRG-1");
    }

    /** True when MRG-1 holds only numbers that find no patient, such as a Medicare number. */
    boolean holdsNoKey(Segment mrg) {
        Identity sent = identity(mrg.repeats(1), "MRG-1");
        return sent.keys().isEmpty() && !sent.others().isEmpty();
    }

    /** Senders often name the authority in PID-3, and leave it out of MRG-1. */
    private List<Identity.RecordNumber> retiredBy(Segment mrg, Identity survivor) {
        boolean oneAuthority = survivor.recordNumbers().stream()
                        .map(number -> number.identifier().getSystem())
                        .distinct()
                        .count()
                == 1;
        List<Identity.RecordNumber> sent = identity(mrg, 1, 4).recordNumbers();
        return oneAuthority && mrg.first(mrg.text(1).isEmpty() ? 4 : 1).part(4).isEmpty()
                ? sent.stream()
                        .map(number ->
                                alsoUnderAuthorityOf(survivor.recordNumbers().get(0), number))
                        .toList()
                : sent;
    }

    private static Identity.RecordNumber alsoUnderAuthorityOf(
            Identity.RecordNumber survivor, Identity.RecordNumber number) {
        String value = number.identifier().getValue();
        return new Identity.RecordNumber(
                number.identifier()
                        .copy()
                        .setSystem(survivor.identifier().getSystem())
                        .setAssigner(survivor.identifier().getAssigner()),
                Stream.concat(survivor.keys().stream().map(key -> new Key(key.system(), value)), number.keys().stream())
                        .distinct()
                        .toList(),
                survivor.universalId(),
                number.series());
    }

    private Identity identity(Segment segment, int field, int fallback) {
        boolean empty = segment.repeats(field).stream().allMatch(cx -> Identifiers.isStandIn(cx.text(1)));
        int used = empty && !segment.text(fallback).isEmpty() ? fallback : field;
        Identity identity = identity(segment.repeats(used), segment.at(used));
        if (identity.keys().isEmpty()) {
            throw new Refusal(
                    Refusal.Reason.MISSING_FIELD,
                    segment.at(field),
                    empty
                            ? "there is no patient identifier"
                                    + (segment.text(field).isEmpty() ? "" : ", only a stand-in for one")
                            : "no identifier is a record number or a valid IHI; name a local type in the source's record-number-types");
        }
        return identity;
    }

    private Identity identity(List<Value> repeats, String field) {
        Identifiers identifiers = new Identifiers(reading.source(), reading.findings());
        Map<Key, Identity.RecordNumber> numbers = new HashMap<>();
        Map<Key, Identifier> ihis = new HashMap<>();
        Map<Key, Identifier> others = new HashMap<>();
        List<Value> real = repeats.stream()
                .filter(cx -> !Identifiers.isStandIn(cx.text(1)))
                .toList();
        boolean untypedAreKeys = real.stream().noneMatch(cx -> isRecordNumberType(typeOf(cx)));
        boolean hasPlainNumber =
                real.stream().anyMatch(cx -> mayBeRecordNumber(cx) && !Identifiers.looksLikeMedicare(cx.text(1)));
        for (Value cx : repeats) {
            String value = cx.text(1);
            String type = typeOf(cx);
            Authority named = MessageContext.authorityOfCx(cx);
            Authority authority = named.or(reading.sender());
            String issuer = named.name().toUpperCase(Locale.ROOT);
            boolean national = issuer.isEmpty() || NATIONAL_AUTHORITIES.contains(issuer);
            boolean medicare = (type.equals("MC") && national) || (type.isEmpty() && issuer.equals("MEDICARE"));
            boolean dva = DVA_TYPES.contains(type) || issuer.equals("AUSDVA");
            // A family shares its Medicare number, so one that may be that is a key only when there is no other.
            boolean untypedKey = untypedAreKeys
                    && mayBeRecordNumber(cx)
                    && !(hasPlainNumber && Identifiers.looksLikeMedicare(value));
            if (cx.part(1).clears() && !type.isEmpty() && !isRecordNumberType(type)) {
                boolean ihi = type.equals("IHI") || (type.equals("NI") && national);
                String other = identifiers.other("", authority, type).getSystem();
                String system = ihi ? Uris.IHI : medicare ? Uris.MEDICARE : dva ? Uris.DVA : other;
                others.put(new Key(system, ""), new Identifier().setSystem(system));
            } else if (Identifiers.isStandIn(value)) {
                if (!value.isEmpty()) {
                    reading.findings().leftOut(field, Findings.quote(value) + " is a stand-in, not a number");
                }
            } else if (isRecordNumberType(type) || untypedKey) {
                Identity.RecordNumber number = identifiers.recordNumber(value, authority);
                numbers.merge(
                        Key.of(number.identifier()),
                        new Identity.RecordNumber(
                                dated(number.identifier(), cx, field),
                                number.keys(),
                                named.isEmpty() ? reading.sendersUniversalId() : named.universalId(),
                                OWN_SERIES.contains(type) ? type : ""),
                        (one, other) -> one.series().compareTo(other.series()) <= 0 ? one : other);
            } else if (type.equals("IHI")
                    || (type.equals("NI") && issuer.equals("AUSHIC"))
                    || ((type.equals("NI") || type.isEmpty()) && Identifiers.looksLikeIhi(value))) {
                add(ihis, identifiers.ihi(value, field), cx, field);
            } else if (medicare) {
                add(others, identifiers.medicare(value, field), cx, field);
            } else if (dva) {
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

    private static boolean mayBeRecordNumber(Value cx) {
        return typeOf(cx).isEmpty()
                && !NATIONAL_AUTHORITIES.contains(
                        MessageContext.authorityOfCx(cx).name().toUpperCase(Locale.ROOT))
                && !Identifiers.looksLikeIhi(cx.text(1));
    }

    private boolean isRecordNumberType(String type) {
        return reading.source().numbering().recordNumberTypes().contains(type);
    }

    private static String typeOf(Value cx) {
        return cx.text(5).toUpperCase(Locale.ROOT);
    }
}

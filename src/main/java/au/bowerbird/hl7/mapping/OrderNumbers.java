package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Key;
import au.bowerbird.change.Numbered;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.hl7.mapping.PatientSegments.OrderSegments;
import au.bowerbird.meaning.Authority;
import au.bowerbird.meaning.Identifiers;
import au.bowerbird.meaning.Namespaces;
import au.bowerbird.source.FieldPath;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Reference;

/** An order's placer, filler and accession numbers, as their AU Base profiles want them. */
record OrderNumbers(MessageContext reading, OrderSegments order) {
    private static final Pattern HPIO_OID = Pattern.compile("1\\.2\\.36\\.1\\.2001\\.1003\\.0\\.(800362\\d{10})");

    Optional<Value> placer() {
        return number(2);
    }

    Optional<Value> filler() {
        return number(3);
    }

    /** The filler number, then the placer number. */
    List<Numbered> numbered() {
        return numbered(filler(), placer());
    }

    /** OBR-29 or ORC-8, else its own, since a child often shares its parent's. */
    List<Numbered> ofParent() {
        Value parent = order.first("OBR")
                .map(obr -> obr.first(29))
                .filter(eip -> !eip.isEmpty())
                .or(() -> order.first("ORC").map(orc -> orc.first(8)))
                .filter(eip -> !eip.isEmpty())
                .orElse(null);
        return parent == null ? numbered() : numbered(Optional.of(parent.part(2)), Optional.of(parent.part(1)));
    }

    private List<Numbered> numbered(Optional<Value> filler, Optional<Value> placer) {
        return Stream.of(
                        filler.map(ei ->
                                reading.numbered(Numbered.Role.FILL, ei.text(1), MessageContext.authorityOfEi(ei))),
                        placer.map(ei ->
                                reading.numbered(Numbered.Role.PLAC, ei.text(1), MessageContext.authorityOfEi(ei))))
                .flatMap(Optional::stream)
                .filter(number -> !number.value().isEmpty())
                .toList();
    }

    List<Identifier> identifiers() {
        List<Identifier> identifiers = new ArrayList<>();
        placer().ifPresent(ei ->
                identifiers.add(identifier("PLAC", "order", ei.text(1), MessageContext.authorityOfEi(ei))));
        filler().ifPresent(ei ->
                identifiers.add(identifier("FILL", "order", ei.text(1), MessageContext.authorityOfEi(ei))));
        Map<Key, Identifier> accessions = new LinkedHashMap<>();
        Stream.of(
                        namedAccession().stream(),
                        order.named("IPC").stream()
                                .map(ipc -> ipc.first(1))
                                .filter(ei -> !ei.text(1).isEmpty())
                                .map(ei -> accession(ei.text(1), MessageContext.authorityOfEi(ei), "")),
                        order.named("SPM").stream().flatMap(spm -> accessionOf(spm).stream()))
                .flatMap(Function.identity())
                .forEach(accession -> accessions.putIfAbsent(Key.of(accession), accession));
        identifiers.addAll(accessions.values());
        return identifiers;
    }

    /** SPM-30. */
    Optional<Identifier> accessionOf(Segment spm) {
        Value cx = spm.first(30);
        return cx.text(1).isEmpty()
                ? Optional.empty()
                : Optional.of(accession(cx.text(1), MessageContext.authorityOfCx(cx), cx.text(5)));
    }

    /** The field that the source's file names. */
    Optional<Identifier> namedAccession() {
        FieldPath path = reading.source().numbering().accessionField();
        if (path == null) {
            return Optional.empty();
        }
        return order.first(path.segment())
                .map(segment -> segment.first(path.field()))
                .filter(field -> !field.text(Math.max(1, path.component())).isEmpty())
                .map(field -> accession(
                        field.text(Math.max(1, path.component())),
                        path.component() <= 1 ? MessageContext.authorityOfEi(field) : reading.sender(),
                        ""));
    }

    /**
     * Reads the number from both the ORC and the OBR, so that the one which repeats the other is not counted as
     * unmapped.
     */
    private Optional<Value> number(int field) {
        List<Value> given = Stream.of("OBR", "ORC")
                .flatMap(name -> order.first(name).stream())
                .map(segment -> segment.first(field))
                .toList();
        return given.stream().filter(ei -> !ei.text(1).isEmpty()).findFirst();
    }

    private Identifier accession(String value, Authority authority, String type) {
        Identifier identifier = identifier(type.equals("LACSN") ? type : "ACSN", "accessionnumber", value, authority);
        String configured = reading.source().numbering().accessionSystem();
        return configured.isEmpty() ? identifier : identifier.setSystem(configured);
    }

    private Identifier identifier(String type, String kind, String value, Authority named) {
        Authority authority = named.or(reading.sender());
        String system = hpioOf(authority.universalId())
                .or(() -> authority.uri().isPresent() || !isSenders(type, named) ? Optional.empty() : sendersHpio())
                .map(hpio -> Uris.NATIONAL_ID + "hpio-scoped/" + kind + "/1.0/" + hpio)
                .or(authority::uri)
                .orElse(Namespaces.own(kind, authority.name()));
        return Identifiers.typed(Uris.IDENTIFIER_TYPE, type, system, value)
                .setAssigner(new Reference().setDisplay(authority.name()));
    }

    /** An order number may be the other party's; the accession number is the sender's own. */
    private boolean isSenders(String type, Authority named) {
        return type.endsWith("ACSN") || named.name().equals(reading.sender().name());
    }

    private Optional<String> sendersHpio() {
        String configured = reading.source().numbering().hpio();
        return configured.isEmpty() ? hpioOf(reading.message().msh().first(4).text(2)) : Optional.of(configured);
    }

    private static Optional<String> hpioOf(String oid) {
        Matcher hpio = HPIO_OID.matcher(oid);
        return hpio.matches() ? Optional.of(hpio.group(1)) : Optional.empty();
    }
}

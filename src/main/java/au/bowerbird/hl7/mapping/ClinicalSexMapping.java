package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Care;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Statement;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.hl7.mapping.PatientSegments.OrderSegments;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Extension;

/** GSC and OBX 99501-9 to the patient, or to just the orders and procedures that they belong to. */
final class ClinicalSexMapping {
    private static final Fact FACT = Fact.CLINICAL_SEX;
    private static final Statement WITHDRAWAL =
            Statement.removal(FACT, Statement.Channel.SEGMENT, Statement.Action.WITHDRAW, "GSC-2");
    /** The coded field that says what a segment is about. */
    private static final Map<String, Integer> SUBJECT_FIELD =
            Map.of("OBX", 3, "DG1", 3, "PR1", 3, "OBR", 4, "GSP", 4, "GSR", 5, "AL1", 3, "RXA", 5, "RXO", 1, "RXE", 2);

    /** A value that is for one of these is the patient's, with that as its intended use. */
    private static final Set<String> CONTEXTS = Set.of("DG1", "AL1");

    private final MessageContext reading;
    private final PatientSegments patient;
    private final Map<Segment, Care.Result> results;
    private final boolean oneOrderInMessage;
    private final StatementMapping mapping;
    private final Questions questions;
    private final List<Statement> ofPatient = new ArrayList<>();
    private final IdentityHashMap<OrderSegments, List<Statement>> ofOrders = new IdentityHashMap<>();
    private final Map<Segment, List<Statement>> ofProcedures = new HashMap<>();

    ClinicalSexMapping(
            MessageContext reading,
            PatientSegments patient,
            Map<Segment, Care.Result> results,
            boolean oneOrderInMessage) {
        this.reading = reading;
        this.patient = patient;
        this.results = results;
        this.oneOrderInMessage = oneOrderInMessage;
        this.mapping = new StatementMapping(reading);
        this.questions = new Questions(reading.source());
        List<Segment> segments = patient.own;
        for (int i = 0; i < segments.size(); i++) {
            Segment segment = segments.get(i);
            if (segment.is("GSC")) {
                gsc(segment);
            } else if (segment.is("OBX") && questions.factOf(segment.first(3)).orElse(null) == FACT) {
                mapping.ofObx(FACT, segment, segments.subList(i + 1, segments.size()))
                        .ifPresent(statement -> byPosition(segment).add(statement));
            } else if (!reading.source().messages().fields().isEmpty()) {
                byPosition(segment).addAll(mapping.ofNamedFields(FACT, List.of(segment)));
            }
        }
        if (reading.message().code().equals("ADT")
                && ofOrders.values().stream().flatMap(List::stream).anyMatch(statement -> !statement.removes())) {
            reading.findings()
                    .leftOut("OBR", "a sex for clinical use belongs to an order, and the orders in ADT are not mapped");
        }
    }

    List<Statement> ofPatient() {
        return ofPatient;
    }

    List<Statement> ofOrder(OrderSegments order) {
        return ofOrders.computeIfAbsent(order, unused -> new ArrayList<>());
    }

    List<Statement> ofProcedure(Segment pr1) {
        return ofProcedures.computeIfAbsent(pr1, unused -> new ArrayList<>());
    }

    private void gsc(Segment gsc) {
        if (StatementMapping.clearsAll(gsc)) {
            byPosition(gsc).add(WITHDRAWAL);
            return;
        }
        List<Extension> details = new ArrayList<>();
        mapping.addPeriod(details, "period", gsc, 5);
        StatementMapping.addText(details, "comment", gsc.prose(8));
        mapping.ofSegment(FACT, gsc, 4, details)
                .map(statement -> statement.because(evidence(gsc)))
                .ifPresent(statement -> {
                    List<Value> pointers = pointers(gsc, 6);
                    if (pointers.isEmpty()) {
                        byPosition(gsc).add(statement);
                    }
                    boolean deletesAnywhere = pointers.isEmpty()
                            && statement.removes()
                            && !statement.instance().isEmpty();
                    if (deletesAnywhere || gsc.code(2).equals("S")) {
                        Stream.concat(
                                        patient.orders.stream().map(this::ofOrder),
                                        patient.own.stream()
                                                .filter(segment -> segment.is("PR1"))
                                                .map(this::ofProcedure))
                                .forEach(context -> context.add(deletesAnywhere ? statement : WITHDRAWAL));
                    }
                    IdentityHashMap<List<Statement>, List<CodeableConcept>> uses = new IdentityHashMap<>();
                    for (Value pointer : pointers) {
                        contextOf(pointer).forEach(context -> uses.computeIfAbsent(context, unused -> new ArrayList<>())
                                .addAll(useOf(pointer).stream().toList()));
                    }
                    if (pointers.stream().anyMatch(pointer -> resolve(pointer)
                            .filter(target -> target.is("PID"))
                            .isPresent())) {
                        uses.put(ofPatient, List.of());
                    }
                    uses.forEach((context, intended) -> context.add(intendedFor(statement, intended)));
                });
    }

    private static Statement intendedFor(Statement statement, List<CodeableConcept> uses) {
        Statement intended = statement;
        Set<String> seen = new HashSet<>();
        for (CodeableConcept use : uses) {
            if (!statement.removes() && seen.add(new Answer(use).label())) {
                intended = intended.with(new Extension("intendedClinicalUse", use));
            }
        }
        return intended;
    }

    /** The test, medicine, procedure or diagnosis that GSC-6 points at. An ORC stands for what it orders. */
    private Optional<CodeableConcept> useOf(Value pointer) {
        return resolve(pointer)
                .flatMap(target -> target.is("ORC")
                        ? patient.orderOf(target).flatMap(order -> Stream.of("OBR", "RXE", "RXO")
                                .flatMap(name -> order.first(name).stream())
                                .findFirst())
                        : Optional.of(target))
                .filter(target -> SUBJECT_FIELD.containsKey(target.name())
                        && !target.name().startsWith("GS"))
                .map(target -> target.first(SUBJECT_FIELD.getOrDefault(target.name(), 1)))
                .filter(subject -> !questions.asksOrientation(subject))
                .map(reading::term);
    }

    private List<Statement> byPosition(Segment segment) {
        return patient.orderOf(segment).map(this::ofOrder).orElse(ofPatient);
    }

    /** Where GSC-6 puts a value. One meant for an order or a procedure never widens to the patient. */
    private List<List<Statement>> contextOf(Value pointer) {
        Optional<Segment> target = resolve(pointer);
        if (target.isPresent() && target.get().is("PID")) {
            return List.of(ofPatient);
        }
        Optional<OrderSegments> order = target.flatMap(patient::orderOf);
        if (order.isPresent()) {
            return List.of(ofOrder(order.get()));
        }
        if (target.isPresent() && target.get().is("PR1") && reading.produces("Procedure")) {
            return List.of(ofProcedure(target.get()));
        } else if (target.isPresent()
                && CONTEXTS.contains(target.get().name())
                && patient.orders.isEmpty()
                && useOf(pointer).isPresent()) {
            return List.of(ofPatient);
        }
        String cause = "it points at " + describe(pointer)
                + (target.isPresent()
                        ? ", which is not in an order"
                        : ", which this patient's part of the message lacks");
        if (oneOrderInMessage && patient.orders.size() == 1) {
            reading.findings().irregular("GSC-6", cause + "; the value goes on the only order");
            return List.of(ofOrder(patient.orders.get(0)));
        }
        reading.findings().leftOut("GSC-6", cause);
        return List.of();
    }

    private List<Statement.Evidence> evidence(Segment gsc) {
        List<Statement.Evidence> evidence = new ArrayList<>();
        for (Value pointer : pointers(gsc, 7)) {
            Segment target = resolve(pointer).orElse(null);
            if (target == null) {
                reading.findings()
                        .leftOut(
                                "GSC-7",
                                "it points at " + describe(pointer)
                                        + ", which this patient's part of the message lacks");
                continue;
            }
            Value subject = target.first(SUBJECT_FIELD.getOrDefault(target.name(), 1));
            boolean coded = SUBJECT_FIELD.containsKey(target.name())
                    && !MessageContext.coded(subject).isEmpty();
            if (!questions.asksOrientation(subject)) {
                evidence.add(new Statement.Evidence(
                        coded ? reading.concept(subject) : new CodeableConcept().setText(describe(pointer)),
                        results.get(target)));
            }
        }
        return evidence;
    }

    /** An ERL counts segments over the whole message, from 1. */
    private Optional<Segment> resolve(Value pointer) {
        String name = pointer.text(1).toUpperCase(Locale.ROOT);
        List<Segment> named =
                patient.own.stream().filter(segment -> segment.is(name)).toList();
        if (pointer.text(2).isEmpty()) {
            return named.size() == 1 ? Optional.of(named.get(0)) : Optional.empty();
        }
        return named.stream()
                .filter(segment -> pointer.text(2).matches("0*" + segment.occurrence()))
                .findFirst();
    }

    private static List<Value> pointers(Segment gsc, int field) {
        return gsc.repeats(field).stream().filter(pointer -> !pointer.isEmpty()).toList();
    }

    private static String describe(Value pointer) {
        return Findings.quote(MessageContext.joined("^", pointer.text(1), pointer.text(2)));
    }
}

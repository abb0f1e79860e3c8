package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Findings;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.hl7.Segment;
import au.bowerbird.source.Source;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One patient's segments, sorted by whom they are about. A segment's position in the message decides that. */
final class PatientSegments {
    /** A segment with those that belong to it: NK1 with its GSP and GSR, or OBX with its NTE. */
    record Owner(Segment head, List<Segment> following) {
        String notes() {
            return following.stream()
                    .filter(segment -> segment.is("NTE"))
                    .map(nte -> nte.prose(3))
                    .collect(Collectors.joining("\n"))
                    .strip();
        }
    }

    /** An order's segments from its ORC, or its OBR when there is no ORC. */
    record OrderSegments(List<Segment> all) {
        Optional<Segment> first(String name) {
            return named(name).stream().findFirst();
        }

        List<Segment> named(String name) {
            return all.stream().filter(segment -> segment.is(name)).toList();
        }

        List<Segment> after(Segment segment) {
            return all.subList(all.indexOf(segment) + 1, all.size());
        }

        /** Each segment of this name, with the notes that follow it. */
        List<Owner> withNotes(String name) {
            List<Owner> owners = new ArrayList<>();
            boolean inside = false;
            for (Segment segment : all) {
                if (segment.is(name)) {
                    owners.add(new Owner(segment, new ArrayList<>()));
                    inside = true;
                } else if (segment.is("NTE") && inside) {
                    owners.get(owners.size() - 1).following().add(segment);
                } else {
                    inside &= segment.is("PRT");
                }
            }
            return owners;
        }
    }

    private static final Set<String> OTHER_PEOPLE = Set.of("NK1", "GT1", "IN1");
    private static final Set<String> AROUND_A_RELATIVE = Set.of("GSP", "GSR", "OH2", "OH3", "NTE");
    private static final Set<String> SPECIMEN_FIRST = Set.of("OML^O33", "OML^O35");
    private static final Set<String> PRIOR_RESULT = Set.of("PR", "RE");

    final Segment pid;
    /** Everything from the PID to the next, but for other people's GSP and GSR. */
    final List<Segment> own = new ArrayList<>();

    final List<Owner> relatives = new ArrayList<>();
    final List<OrderSegments> orders = new ArrayList<>();

    private final Map<Segment, OrderSegments> orderBySegment = new HashMap<>();
    private final String type;
    private @Nullable Segment sharedSpecimen;
    private String otherPerson = "";
    private boolean besideOtherPerson;

    private PatientSegments(Segment pid, String type) {
        this.type = type;
        this.pid = pid;
        own.add(pid);
    }

    static List<PatientSegments> of(MessageContext reading) {
        List<PatientSegments> patients = new ArrayList<>();

        for (Segment segment : withoutPriorResults(reading.message())) {
            if (segment.is("PID")) {
                patients.add(new PatientSegments(segment, reading.message().type()));
            } else if (!patients.isEmpty()) {
                patients.get(patients.size() - 1).add(segment, reading);
            } else if (Set.of("GSP", "GSR", "GSC", "OBX", "OBR").contains(segment.name())) {
                reading.findings().leftOut(segment.name(), "it stands before any PID, so whose it is is unknown");
            }
        }
        return patients;
    }

    Optional<Segment> first(String name) {
        return own.stream().filter(segment -> segment.is(name)).findFirst();
    }

    List<Segment> beforeOrders() {
        return own.stream()
                .takeWhile(segment -> !segment.is("ORC") && !segment.is("OBR"))
                .toList();
    }

    /** Gives the segments of this name that belong to no order, each with its notes. */
    List<Owner> withNotes(String name) {
        return new OrderSegments(type.startsWith("ADT") ? own : beforeOrders()).withNotes(name);
    }

    Optional<OrderSegments> orderOf(Segment segment) {
        return Optional.ofNullable(orderBySegment.get(segment));
    }

    private void add(Segment segment, MessageContext reading) {
        Findings findings = reading.findings();
        if (segment.is("NTE") && Questions.mentionsOrientation(segment)) {
            findings.leftOut("NTE-3", "the note is on a subject that is never forwarded");
            return;
        }
        if (OTHER_PEOPLE.contains(segment.name())) {
            otherPerson = segment.name();
            besideOtherPerson = true;
            if (segment.is("NK1")) {
                relatives.add(new Owner(segment, new ArrayList<>()));
            }
        } else if (!otherPerson.isEmpty() && (segment.is("GSP") || segment.is("GSR"))) {
            if (otherPerson.equals("NK1") && besideOtherPerson) {
                relatives.get(relatives.size() - 1).following().add(segment);
            } else {
                findings.leftOut(segment.name(), "it stands after " + otherPerson + ", so it is not the patient's");
            }
            return;
        } else if (otherPerson.equals("NK1")
                && besideOtherPerson
                && mayBeARelatives(segment, reading.source().messages())) {
            findings.leftOut(
                    segment.name(),
                    "it stands directly after NK1, so it may be the relative's; if it is the patient's, name it in the source's after-nk1");
            return;
        } else {
            besideOtherPerson &=
                    AROUND_A_RELATIVE.contains(segment.name()) || segment.name().startsWith("Z");
        }
        own.add(segment);
        addToOrder(segment);
    }

    private static boolean mayBeARelatives(Segment segment, Source.Messages settings) {
        return segment.name().startsWith("Z")
                && !settings.afterNk1().contains(segment.name())
                && settings.fields().keySet().stream().anyMatch(path -> segment.is(path.segment()));
    }

    private void addToOrder(Segment segment) {
        if (segment.is("SPM") && SPECIMEN_FIRST.contains(type)) {
            sharedSpecimen = segment;
            return;
        }
        OrderSegments last = orders.isEmpty() ? null : orders.get(orders.size() - 1);
        if (segment.is("ORC")
                || (segment.is("OBR") && (last == null || last.first("OBR").isPresent()))) {
            List<Segment> shared =
                    new ArrayList<>(Stream.ofNullable(sharedSpecimen).toList());
            if (segment.is("OBR") && last != null && !type.startsWith("ORU")) {
                last.first("ORC").ifPresent(shared::add); // one ORC may order several tests
            }
            last = new OrderSegments(shared);
            orders.add(last);
            for (Segment earlier : shared) {
                orderBySegment.putIfAbsent(earlier, last);
            }
        }
        if (last != null) {
            last.all().add(segment);
            orderBySegment.put(segment, last);
        }
    }

    /** An OML may quote earlier results, with a PID of their own. They are context, not news. */
    private static List<Segment> withoutPriorResults(Hl7Message message) {
        List<Segment> all = message.segments();
        if (!message.code().equals("OML")) {
            return all;
        }
        List<Segment> kept = new ArrayList<>();
        boolean inOrder = false;
        boolean hasTest = false;
        boolean prior = false;
        for (int i = 0; i < all.size(); i++) {
            Segment segment = all.get(i);
            if (segment.is("ORC")) {
                prior = PRIOR_RESULT.contains(segment.code(1));
                inOrder = true;
                hasTest = false;
            } else if (segment.is("OBR")) {
                prior |= hasTest && !segment.text(25).isEmpty();
                hasTest = true;
            } else if (segment.is("PID") && inOrder) {
                prior = all.subList(i, all.size()).stream()
                        .filter(next -> next.is("ORC") || next.is("OBR"))
                        .findFirst()
                        .map(next -> next.is("OBR") || PRIOR_RESULT.contains(next.code(1)))
                        .orElse(false);
            }
            if (!prior) {
                kept.add(segment);
            }
        }
        return kept;
    }
}

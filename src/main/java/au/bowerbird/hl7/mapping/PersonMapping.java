package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Care;
import au.bowerbird.change.Change;
import au.bowerbird.change.Demographics;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Entries;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Occurrences;
import au.bowerbird.change.Person;
import au.bowerbird.change.Statement;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.meaning.Languages;
import au.bowerbird.meaning.SexField;
import au.bowerbird.source.FieldPath;
import au.bowerbird.source.Pid8;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.hl7.fhir.r4.model.Address;
import org.hl7.fhir.r4.model.BooleanType;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.ContactPoint;
import org.hl7.fhir.r4.model.ContactPoint.ContactPointUse;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.DateType;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.HumanName.NameUse;
import org.hl7.fhir.r4.model.IntegerType;
import org.hl7.fhir.r4.model.RelatedPerson;
import org.hl7.fhir.r4.model.Type;

/** PID and NK1 to people. */
record PersonMapping(MessageContext reading) {
    Person patient(PatientSegments patient, List<Statement> clinicalSex) {
        Segment pid = patient.pid;
        SexAndGenderMapping sexAndGender = new SexAndGenderMapping(reading);
        SexField sex = sexField(pid, 8, reading.source().pid8());
        List<Entries<HumanName>> names = new ArrayList<>(names(pid, 5, "name"));
        names.addAll(names(pid, 9, "alias"));
        names.addAll(namesToUse(patient));
        List<Statement> statements = new ArrayList<>(sexAndGender.statements(patient.own));
        statements.addAll(clinicalSex);
        statements.addAll(sex.statements());
        return new Person(
                names,
                addresses(pid, 11),
                telecoms(pid, 13, 14),
                reading.times().birthDate(pid, 7),
                sex.administrativeSex(),
                statements);
    }

    Demographics demographics(Segment pid) {
        return new Demographics(indigenousStatus(pid), deceased(pid), multipleBirth(pid), language(pid));
    }

    private Change<CodeableConcept> language(Segment pid) {
        return pid.clears(15)
                ? Change.clear("PID-15")
                : Change.set(
                        new Languages(reading.codes()).read(MessageContext.coded(pid.first(15)), "PID-15"), "PID-15");
    }

    /** PID-25, the birth order, else PID-24. */
    private Change<Type> multipleBirth(Segment pid) {
        String indicator = pid.code(24);
        String order = pid.text(25);
        if (order.matches("0*[1-9]\\d?") && !indicator.equals("N")) {
            return Change.set(new IntegerType(Integer.parseInt(order)), "PID-25");
        } else if (!order.matches("0*1?")) {
            reading.findings().leftOut("PID-25", Findings.quote(order) + " is not the birth order of a multiple birth");
        }
        if (indicator.equals("Y") || indicator.equals("N")) {
            return Change.set(new BooleanType(indicator.equals("Y")), "PID-24");
        }
        return pid.clears(24) || pid.clears(25) ? Change.clear("PID-24") : Change.silent();
    }

    List<Care.Relative> relatives(List<PatientSegments.Owner> relatives) {
        List<Care.Relative> mapped = new ArrayList<>();
        Map<String, Integer> seen = new HashMap<>();
        for (PatientSegments.Owner relative : relatives) {
            Segment nk1 = relative.head();
            RelatedPerson resource = relatedPerson(nk1);
            // NK1-1 only counts the segments, so without an identifier the name stands for the person.
            String key = MessageContext.firstOf(
                            nk1.text(33),
                            MessageContext.joined(
                                    "^", nk1.first(2).text(1), nk1.first(2).text(2)),
                            nk1.text(3),
                            nk1.text(7))
                    .toUpperCase(Locale.ROOT);
            if (key.isEmpty() || nk1.clears(2)) {
                if (!nk1.clears(2)
                        && (!relative.following().isEmpty() || !nk1.first(5).isEmpty())) {
                    reading.findings().leftOut("NK1-2", "the relative has no name and no relationship");
                }
                continue;
            }
            Person person = new Person(
                    names(nk1, 2, "name"),
                    addresses(nk1, 4),
                    telecoms(nk1, 5, 6),
                    reading.times().birthDate(nk1, 16),
                    sexField(nk1, 15, Pid8.RECORDED).administrativeSex(),
                    new SexAndGenderMapping(reading).statements(relative.following()));
            mapped.add(new Care.Relative(
                    new Care.Part<>(
                            Occurrences.next(key, seen),
                            resource,
                            "NK1",
                            new Cleared()
                                    .by(nk1, 3, "relationship:")
                                    .by(nk1, 7, "relationship:role")
                                    .by(nk1, 8, "period.start")
                                    .by(nk1, 9, "period.end")
                                    .paths()),
                    person));
        }
        return mapped;
    }

    private RelatedPerson relatedPerson(Segment nk1) {
        RelatedPerson resource =
                new RelatedPerson().setPeriod(reading.times().period(nk1.text(8), nk1.text(9), "NK1-8"));
        resource.getMeta().addProfile(Uris.AU_CORE + "au-core-relatedperson");
        if (!nk1.first(3).isEmpty()) {
            resource.addRelationship(
                    reading.codes().mapped("relationship", MessageContext.coded(nk1.first(3)), "NK1-3"));
        }
        if (!nk1.first(7).isEmpty()) {
            resource.addRelationship(
                    (CodeableConcept) reading.concept(nk1.first(7)).setId(Care.CONTACT_ROLE));
        }
        return resource;
    }

    SexField sexField(Segment segment, int field, Pid8 meaning) {
        String name = segment.at(field);
        return segment.clears(field)
                ? SexField.cleared(meaning, name)
                : SexField.read(MessageContext.coded(segment.first(field)), meaning, reading.codes(), name, name);
    }

    List<Entries<HumanName>> names(Segment segment, int field, String slot) {
        return ContactMapping.entries(
                segment, field, slot, xpn -> new ContactMapping(reading).name(xpn, segment.at(field)));
    }

    /** A field that the source names: an XPN, or just the given name. */
    private List<Entries<HumanName>> namesToUse(PatientSegments patient) {
        List<Entries<HumanName>> names = new ArrayList<>();
        reading.source().messages().fields().forEach((path, fact) -> {
            if (fact.equals("name-to-use")) {
                patient.first(path.segment())
                        .ifPresent(segment -> names.addAll(ContactMapping.entries(
                                segment, path.field(), "usual", value -> nameToUse(value, path))));
            }
        });
        return names;
    }

    private HumanName nameToUse(Value value, FieldPath path) {
        HumanName name = path.component() > 0 || value.text(2).isEmpty()
                ? new HumanName().addGiven(value.text(Math.max(1, path.component())))
                : new ContactMapping(reading).name(value, path.toString());
        return name.isEmpty() ? name : name.setUse(NameUse.USUAL);
    }

    private List<Entries<Address>> addresses(Segment segment, int field) {
        return ContactMapping.entries(
                segment, field, "address", xad -> new ContactMapping(reading).address(xad, segment.at(field)));
    }

    private static List<Entries<ContactPoint>> telecoms(Segment segment, int home, int work) {
        List<Entries<ContactPoint>> telecoms =
                new ArrayList<>(ContactMapping.telecoms(segment, home, "home", ContactPointUse.HOME));
        telecoms.addAll(ContactMapping.telecoms(segment, work, "work", ContactPointUse.WORK));
        return telecoms;
    }

    private Change<Coding> indigenousStatus(Segment pid) {
        return pid.clears(10)
                ? Change.clear("PID-10")
                : Change.set(
                        reading.codes().required("indigenous-status", MessageContext.coded(pid.first(10)), "PID-10"),
                        "PID-10");
    }

    private Change<Type> deceased(Segment pid) {
        DateTimeType time = reading.times().of(pid, 29);
        String indicator = pid.code(30);
        DateType born = reading.times().birthDate(pid, 7).value();
        if (time != null && born != null && Elements.isBefore(time.getValueAsString(), born.getValueAsString())) {
            reading.findings().leftOut("PID-29", "the death is before the birth, so it is a stand-in date");
            time = null;
        }
        if (time != null && indicator.equals("N")) {
            reading.findings().leftOut("PID-29", "there is a time of death, but PID-30 says that the patient is alive");
            return Change.silent();
        }
        if (time != null) {
            return Change.set(time, "PID-29");
        }
        if (indicator.equals("Y") || indicator.equals("N")) {
            return Change.set(new BooleanType(indicator.equals("Y")), "PID-30");
        }
        if (!indicator.isEmpty()) {
            reading.findings().leftOut("PID-30", Findings.quote(indicator) + " is not Y or N");
        }
        return pid.clears(29) || pid.clears(30) ? Change.clear("PID-29") : Change.silent();
    }
}

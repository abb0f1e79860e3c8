package au.bowerbird.ops;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Key;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.search.PatientIndex;
import au.bowerbird.ledger.LedgerPages;
import au.bowerbird.ledger.Lineage;
import au.bowerbird.ledger.Listing;
import au.bowerbird.meaning.Namespaces;
import au.bowerbird.merge.Listings;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds patients in the ledger. One who was merged away stands for their survivor. It audits nothing itself. */
@Singleton
class Patients {
    private final PatientIndex index;

    Patients(Journal journal) {
        this.index = journal.patients();
    }

    /** An IHI is printed in groups of four. */
    static String asNumber(String typed) {
        return typed.matches("8003( \\d{4}){3}") ? typed.replace(" ", "") : typed;
    }

    Optional<Listing> find(String id) {
        return index.find("Patient/" + id);
    }

    Listing listed(String id) {
        return find(id).orElseThrow(
                        () -> RequestFailure.missing("There is no patient " + Findings.quote(id) + " in the ledger."));
    }

    Listing survivor(String id) {
        return survivorOf(listed(id));
    }

    Optional<Listing> holding(Key key) {
        return index.holding(key).stream().findFirst().map(this::survivorOf);
    }

    /** Lists the patients with this number first, and then those with this name. */
    List<Listing> search(String text, int limit) {
        return distinct(Stream.concat(
                index.numbered(asNumber(text)).stream(),
                index.named(text, limit).stream().sorted(Comparator.comparing(Listing::name))));
    }

    List<Listing> numbered(String number) {
        return distinct(index.numbered(asNumber(number)).stream());
    }

    /** The patient, then all who were merged into them. */
    List<Listing> family(Listing patient) {
        var family = new ArrayList<>(List.of(patient));
        for (int i = 0; i < family.size(); i++) {
            Stream.concat(
                            family.get(i).merged().stream().flatMap(loser -> index.find(loser).stream()),
                            index.replacedBy(family.get(i).patient()).stream())
                    .distinct()
                    .filter(loser -> !family.contains(loser))
                    .toList()
                    .forEach(family::add);
        }
        return family;
    }

    List<Key> keysOf(Listing patient) {
        return family(patient).stream()
                .flatMap(member -> member.keys().stream())
                .distinct()
                .toList();
    }

    /** Lists the keys that a number has under one authority, which is given by its name or its system. */
    List<Key> keysWith(String number, String authority) {
        var listed = index.numbered(number).stream()
                .flatMap(patient -> patient.numbers().stream())
                .filter(own -> own.value().equalsIgnoreCase(number)
                        && (own.authority().equalsIgnoreCase(authority)
                                || own.system().equalsIgnoreCase(authority)));
        return Stream.concat(
                        listed.map(Listing.PatientNumber::key),
                        keysWith(number).stream()
                                .filter(key -> key.system().equalsIgnoreCase(authority)
                                        || key.system().equalsIgnoreCase(Namespaces.own("mrn", authority))))
                .distinct()
                .toList();
    }

    List<Key> keysWith(String number) {
        return index.keysWith(number);
    }

    Lineage lineageOf(Listing patient) {
        return Listings.lineageOf(patient.patient(), new LedgerPages(index.ledger()));
    }

    private List<Listing> distinct(Stream<Listing> found) {
        return found.map(this::survivorOf).distinct().toList();
    }

    /** Another writer's links may form a circle. */
    private Listing survivorOf(Listing patient) {
        var seen = new HashSet<String>();
        var last = patient;
        while (last.survivor() != null && seen.add(last.patient())) {
            last = index.find(last.survivor()).orElse(last);
        }
        return last;
    }
}

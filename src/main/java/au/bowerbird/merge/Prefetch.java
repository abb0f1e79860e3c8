package au.bowerbird.merge;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Event;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Key;
import au.bowerbird.change.PatientChange;
import au.bowerbird.ledger.LedgerPages;
import au.bowerbird.ledger.Listing;
import au.bowerbird.merge.chart.Filing;
import au.bowerbird.merge.patient.Authorities;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Reads what a batch will need, in a few searches for all of it. Whatever it misses, the merge reads by itself. */
record Prefetch(Layer layer, LedgerPages pages, Workspace.Options options) {
    /** What one finds may lead to more, as a report does to its results. */
    private static final int MOST_REHEARSALS = 3;

    void read(List<Changes> batch) {
        readPatients(batch.stream()
                .flatMap(record -> record.patients().stream())
                .flatMap(Prefetch::identitiesOf)
                .toList());
        List<String> names = new ArrayList<>();
        int rehearsals = 0;
        do {
            names.clear();
            new Rehearsal(layer)
                    .fetchFor(batch, pages, options)
                    .forEach(found -> names.addAll(List.of(Filing.pageOf(found), Filing.cardOf(Filing.nameOf(found)))));
            pages.prefetch(names);
        } while (!names.isEmpty() && ++rehearsals < MOST_REHEARSALS);
    }

    /** They come first, since everything else is found by their keys. */
    private void readPatients(List<Identity> identities) {
        pages.prefetch(identities.stream()
                .flatMap(identity -> identity.recordNumbers().stream())
                .flatMap(number -> Authorities.pagesOf(number).stream())
                .toList());
        pages.prefetch(layer
                .find("Patient", identities.stream().flatMap(this::candidates).toList())
                .stream()
                .map(Layer::referenceTo)
                .flatMap(patient -> Stream.of(patient, Listing.pageOf(patient)))
                .toList());
    }

    private static Stream<Identity> identitiesOf(PatientChange change) {
        return change.event() instanceof Event.Replacing replacing
                ? Stream.of(change.identity(), replacing.prior())
                : Stream.of(change.identity());
    }

    private Stream<Key> candidates(Identity identity) {
        return Stream.concat(
                identity.keys().stream(),
                identity.recordNumbers().stream().flatMap(number -> Authorities.searches(number, pages).stream()));
    }
}

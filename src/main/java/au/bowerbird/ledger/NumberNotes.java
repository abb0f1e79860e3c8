package au.bowerbird.ledger;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import java.util.List;

/**
 * What the ledger knows of one spelling of a record number: the keys that it has been found under, each with the universal id and
 * the series that it came with. It is stored as JSON, so do not rename its components.
 */
@Internal
public record NumberNotes(List<Note> notes) {
    private static final String PAGE = "number ";

    public record Note(Key key, String universalId, String series) {
        public boolean mayBeFrom(String sentId) {
            return universalId.isEmpty() || sentId.isEmpty() || universalId.equals(sentId);
        }

        public boolean isOf(String sentId, String sentSeries) {
            return mayBeFrom(sentId) && series.equals(sentSeries);
        }
    }

    public static String pageOf(String digest) {
        return PAGE + digest;
    }

    public static boolean isPage(String name) {
        return name.startsWith(PAGE);
    }

    /** What an erasure leaves. The patient stays on the FHIR server, where a stranger's like number must still not find them. */
    public NumberNotes withoutTheNumber() {
        return withNumber("");
    }

    public NumberNotes withNumber(String value) {
        return new NumberNotes(notes.stream()
                .map(note -> new Note(new Key(note.key().system(), value), note.universalId(), note.series()))
                .toList());
    }
}

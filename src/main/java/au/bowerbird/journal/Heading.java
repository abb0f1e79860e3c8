package au.bowerbird.journal;

import au.bowerbird.change.Internal;

/**
 * What names a record in a list. A part that is not known is empty.
 *
 * @param origin how it came: a listener, or a file and the place in it
 * @param type such as ADT^A08
 */
public record Heading(Lane lane, String origin, String type, String controlId) {
    /** The type of the record that stands for a file which could not be read. */
    @Internal
    public static final String FILE = "file";
}

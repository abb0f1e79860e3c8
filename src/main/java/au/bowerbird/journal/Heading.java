package au.bowerbird.journal;

/**
 * What names a record in a list. A part that is not known is empty.
 *
 * @param origin how it came: a listener, or a file and the place in it
 * @param type such as ADT^A08
 */
public record Heading(Lane lane, String origin, String type, String controlId) {}

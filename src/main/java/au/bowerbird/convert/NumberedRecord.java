package au.bowerbird.convert;

import au.bowerbird.record.Fragments;
import au.bowerbird.record.Incoming;

/**
 * One record of a file.
 *
 * @param id its place in the whole conversion
 * @param number its place in its file
 * @param earlier the messages that it may continue
 */
record NumberedRecord(long id, int number, Incoming incoming, Fragments earlier, Conversion.Listener listener) {}

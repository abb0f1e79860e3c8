/** An operator's edits, long replays and erasures. */
@NullMarked
package au.bowerbird.journal.repair;

import org.jspecify.annotations.NullMarked;

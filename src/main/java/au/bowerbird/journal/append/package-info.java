/** The commit that comes before an ACK: the record, its patient group and the counts. */
@NullMarked
package au.bowerbird.journal.append;

import org.jspecify.annotations.NullMarked;

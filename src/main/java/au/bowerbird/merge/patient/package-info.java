/** Finds whose a record is, and carries out merges, unmerges and changes of number. */
@NullMarked
package au.bowerbird.merge.patient;

import org.jspecify.annotations.NullMarked;

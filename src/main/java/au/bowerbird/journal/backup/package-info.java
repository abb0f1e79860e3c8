/** Puts a backup back, and makes any restored journal safe to use. */
@NullMarked
package au.bowerbird.journal.backup;

import org.jspecify.annotations.NullMarked;

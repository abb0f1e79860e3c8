/** Finds records by their words, and patients by their names and numbers. */
@NullMarked
package au.bowerbird.journal.search;

import org.jspecify.annotations.NullMarked;

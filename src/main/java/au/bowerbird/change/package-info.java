/** What a record says, whatever its format: for each fact, set it, clear it or say nothing. */
@NullMarked
package au.bowerbird.change;

import org.jspecify.annotations.NullMarked;

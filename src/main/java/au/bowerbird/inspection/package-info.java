/** What a file holds and would become, and a draft of its source file. */
@NullMarked
package au.bowerbird.inspection;

import org.jspecify.annotations.NullMarked;

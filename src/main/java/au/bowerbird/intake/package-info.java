/** Takes messages in by MLLP and HTTP, journals them, and only then acknowledges them. */
@NullMarked
package au.bowerbird.intake;

import org.jspecify.annotations.NullMarked;

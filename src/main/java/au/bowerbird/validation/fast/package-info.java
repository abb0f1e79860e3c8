/** The fast path: profiles compiled into checks that pass only what the HL7 validator would pass. */
@NullMarked
package au.bowerbird.validation.fast;

import org.jspecify.annotations.NullMarked;

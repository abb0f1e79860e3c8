/** HL7 v2 as text: character sets, segments, escapes, batches and acknowledgements. */
@NullMarked
package au.bowerbird.hl7;

import org.jspecify.annotations.NullMarked;

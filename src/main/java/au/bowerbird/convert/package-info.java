/** The pipeline with a local target in place of the journal and the server. */
@NullMarked
package au.bowerbird.convert;

import org.jspecify.annotations.NullMarked;

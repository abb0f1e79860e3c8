/** The steps that a record takes in both {@code convert} and the service. */
@NullMarked
package au.bowerbird.pipeline;

import org.jspecify.annotations.NullMarked;

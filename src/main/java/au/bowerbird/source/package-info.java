/** The mapping files: who each sender is, and what its codes mean. */
@NullMarked
package au.bowerbird.source;

import org.jspecify.annotations.NullMarked;

/** The command line. */
@NullMarked
package au.bowerbird.cli;

import org.jspecify.annotations.NullMarked;

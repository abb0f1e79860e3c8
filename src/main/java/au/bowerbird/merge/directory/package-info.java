/** The practitioners, organisations and places that all patients share. */
@NullMarked
package au.bowerbird.merge.directory;

import org.jspecify.annotations.NullMarked;

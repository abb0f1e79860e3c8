/** Keeps patient data and senders' text from reaching the log as they came. */
@NullMarked
package au.bowerbird.logging;

import org.jspecify.annotations.NullMarked;

/** Who may reach the HTTP and MLLP listeners, and what they may do there. */
@NullMarked
package au.bowerbird.security.access;

import org.jspecify.annotations.NullMarked;

/** Who may reach the service, and how it proves itself to others. */
@NullMarked
package au.bowerbird.security;

import org.jspecify.annotations.NullMarked;

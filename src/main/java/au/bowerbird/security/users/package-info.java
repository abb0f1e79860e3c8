/** The users file: names, hashed passwords and roles. */
@NullMarked
package au.bowerbird.security.users;

import org.jspecify.annotations.NullMarked;

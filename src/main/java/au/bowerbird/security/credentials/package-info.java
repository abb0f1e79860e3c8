/** How Bowerbird signs in to the FHIR server. */
@NullMarked
package au.bowerbird.security.credentials;

import org.jspecify.annotations.NullMarked;

/** Certificates and keys, from PEM or PKCS12 files. */
@NullMarked
package au.bowerbird.security.tls;

import org.jspecify.annotations.NullMarked;

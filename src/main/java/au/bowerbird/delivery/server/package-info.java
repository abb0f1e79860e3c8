/** Requests to the FHIR server: searches, reads, failures, and the limits that it has announced. */
@NullMarked
package au.bowerbird.delivery.server;

import org.jspecify.annotations.NullMarked;

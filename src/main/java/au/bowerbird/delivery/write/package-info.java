/** Turns a batch's writes into bundles, and sends as many as the server needs. */
@NullMarked
package au.bowerbird.delivery.write;

import org.jspecify.annotations.NullMarked;

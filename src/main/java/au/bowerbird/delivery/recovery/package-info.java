/** Finishes or takes back a write whose answer was lost, or that stopped part of the way. */
@NullMarked
package au.bowerbird.delivery.recovery;

import org.jspecify.annotations.NullMarked;

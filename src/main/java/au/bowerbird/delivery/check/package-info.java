/** The {@code check-server} command's trials. */
@NullMarked
package au.bowerbird.delivery.check;

import org.jspecify.annotations.NullMarked;

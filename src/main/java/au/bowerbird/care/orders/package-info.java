/** Requests, reports, results and specimens, and how each version changes the stored one. */
@NullMarked
package au.bowerbird.care.orders;

import org.jspecify.annotations.NullMarked;

/** Encounters: which stored visit a message means, and what its event does to it. */
@NullMarked
package au.bowerbird.care.visits;

import org.jspecify.annotations.NullMarked;

/** What each source has said of each person, and the rules that turn that into what is true now. */
@NullMarked
package au.bowerbird.ledger;

import org.jspecify.annotations.NullMarked;

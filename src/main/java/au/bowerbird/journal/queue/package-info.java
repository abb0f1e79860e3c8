/** Which records a worker takes next, and what the journal notes of each try at delivering them. */
@NullMarked
package au.bowerbird.journal.queue;

import org.jspecify.annotations.NullMarked;

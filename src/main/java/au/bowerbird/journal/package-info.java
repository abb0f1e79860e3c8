/** The durable store of every record, from its arrival to its outcome, on SQLite or PostgreSQL. */
@NullMarked
package au.bowerbird.journal;

import org.jspecify.annotations.NullMarked;

/** Connections to SQLite or PostgreSQL, and the forms in which values are stored. */
@NullMarked
package au.bowerbird.journal.database;

import org.jspecify.annotations.NullMarked;

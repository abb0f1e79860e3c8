/** Tables as people really save them: CSV, TSV and workbooks to rows, and a row to its changes. */
@NullMarked
package au.bowerbird.table;

import org.jspecify.annotations.NullMarked;

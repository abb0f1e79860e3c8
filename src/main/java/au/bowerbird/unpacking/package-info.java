/** What kind a file is, and the files inside an archive. */
@NullMarked
package au.bowerbird.unpacking;

import org.jspecify.annotations.NullMarked;

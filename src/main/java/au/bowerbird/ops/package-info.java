/** What an operator can see and do. The API and the console are both thin layers over this. */
@NullMarked
package au.bowerbird.ops;

import org.jspecify.annotations.NullMarked;

/** A record, from its bytes to its changes: the stages that `convert` and `serve` share before the merge. */
@NullMarked
package au.bowerbird.record;

import org.jspecify.annotations.NullMarked;

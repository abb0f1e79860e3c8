package au.bowerbird.change;

import java.lang.annotation.Documented;

/** Public only so that Bowerbird's own packages can share it. It is not offered, and may change in any release. */
@Documented
public @interface Internal {}

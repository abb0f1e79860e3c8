/** The operator's HTTP API, described at /q/openapi. */
@NullMarked
package au.bowerbird.ops.api;

import org.jspecify.annotations.NullMarked;

/** MLLP on camel-netty: frames in, ACKs out, within limits. */
@NullMarked
package au.bowerbird.intake.mllp;

import org.jspecify.annotations.NullMarked;

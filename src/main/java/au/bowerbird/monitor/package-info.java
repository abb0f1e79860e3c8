/** Keeps watch: problems, health, metrics, the webhook and the mapping files. Nothing here holds patient data. */
@NullMarked
package au.bowerbird.monitor;

import org.jspecify.annotations.NullMarked;

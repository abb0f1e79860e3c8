/** Starts the service and wires its parts into Quarkus and Camel. */
@NullMarked
package au.bowerbird.service;

import org.jspecify.annotations.NullMarked;

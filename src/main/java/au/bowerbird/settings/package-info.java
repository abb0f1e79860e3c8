/** The settings, from application.properties and the environment, checked before anything starts. */
@NullMarked
package au.bowerbird.settings;

import org.jspecify.annotations.NullMarked;

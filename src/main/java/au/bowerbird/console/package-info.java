/** The operator's pages, rendered on the server from the templates in src/main/resources/templates/. */
@NullMarked
package au.bowerbird.console;

import org.jspecify.annotations.NullMarked;

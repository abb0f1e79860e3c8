/** What a sender's values mean, whether a message or a table carried them. */
@NullMarked
package au.bowerbird.meaning;

import org.jspecify.annotations.NullMarked;

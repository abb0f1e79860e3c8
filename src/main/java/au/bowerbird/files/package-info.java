/** Takes files from the inbox, SFTP servers and uploads into the journal, and archives each with its report. */
@NullMarked
package au.bowerbird.files;

import org.jspecify.annotations.NullMarked;

package au.bowerbird.files;

import java.nio.file.Path;

/**
 * A file that has been claimed, in a folder of its own.
 *
 * @param id the time of the claim, then a token
 */
record ClaimedFile(String source, String id, Path file) {
    /** Seeds its records' fingerprints, so that reading it again doubles nothing. */
    String token() {
        return id.substring(id.lastIndexOf('-') + 1);
    }

    String name() {
        return file.getFileName().toString();
    }

    /** Scratch space, which goes when the file is put away. */
    Path work() {
        return file.resolveSibling(FileFolders.WORK);
    }
}

package au.bowerbird.ops;

import au.bowerbird.change.Internal;
import au.bowerbird.files.Archive;
import au.bowerbird.ops.AuditTrail.Action;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Shows the files that have come, and their reports. Each look is in the audit trail. */
@Internal
@Singleton
public class TakenFiles {
    private static final int MOST_FILES = 100;
    private static final int MOST_FINDINGS = 500;

    private final Archive archive;
    private final AuditTrail audit;

    TakenFiles(Archive archive, AuditTrail audit) {
        this.archive = archive;
        this.audit = audit;
    }

    public List<Archive.Report> newest() throws IOException {
        audit.note(Action.VIEWED, "files");
        return archive.newest(MOST_FILES);
    }

    /** The report is empty while the file waits to be read. */
    public Optional<Archive.Report> report(String source, String id) throws IOException {
        if (archive.isWaiting(source, id)) {
            return Optional.empty();
        }
        var report = archive.find(source, id, MOST_FINDINGS).orElseThrow(TakenFiles::missing);
        audit.note(Action.VIEWED, "the report of " + source + "/" + id);
        return Optional.of(report);
    }

    public Path download(String source, String id, String name) throws IOException {
        var file = archive.download(source, id, name).orElseThrow(TakenFiles::missing);
        audit.note(Action.EXPORTED, source + "/" + id + "/" + name);
        return file;
    }

    private static RequestFailure missing() {
        return RequestFailure.missing("There is no such file on this node. It may have been purged.");
    }
}

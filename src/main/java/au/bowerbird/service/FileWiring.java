package au.bowerbird.service;

import au.bowerbird.files.Archive;
import au.bowerbird.files.FileFolders;
import au.bowerbird.files.FileIntake;
import au.bowerbird.files.FileWatch;
import au.bowerbird.files.Inbox;
import au.bowerbird.files.SftpRoutes;
import au.bowerbird.intake.Admission;
import au.bowerbird.journal.Journal;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Named;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.time.Clock;

/** Builds the parts that take files. The named ones are what routes/files.yaml refers to. */
@Singleton
class FileWiring {
    private final Settings settings;
    private final CurrentMappings mappings;
    private final Clock clock;

    FileWiring(Settings settings, CurrentMappings mappings, Clock clock) {
        this.settings = settings;
        this.mappings = mappings;
        this.clock = clock;
    }

    @Produces
    @Singleton
    FileFolders folders() {
        return new FileFolders(settings.get(Setting.DATA_DIR), clock);
    }

    @Produces
    @Dependent
    Archive archive(FileFolders folders) {
        return new Archive(folders);
    }

    @Produces
    @Singleton
    @Named("fileWatch")
    FileWatch watch(Journal journal) {
        return new FileWatch(journal, mappings, clock);
    }

    @Produces
    @Singleton
    @Named("files")
    FileIntake intake(Journal journal, Admission admission, FileFolders folders, FileWatch watch) {
        return new FileIntake(journal, mappings, admission, folders, watch, settings.get(Setting.RETENTION));
    }

    @Produces
    @Singleton
    @Named("inbox")
    Inbox inbox(FileFolders folders, FileWatch watch) throws IOException {
        Inbox inbox = new Inbox(mappings, folders, watch, clock);
        inbox.makeFolders();
        return inbox;
    }

    @Produces
    @Singleton
    @Named("sftpRoutes")
    SftpRoutes sftpRoutes(FileFolders folders, FileIntake intake, FileWatch watch) {
        return new SftpRoutes(new SftpRoutes.Parts(mappings, folders, intake, watch, settings.home(), clock));
    }
}

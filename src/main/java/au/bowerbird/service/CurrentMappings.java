package au.bowerbird.service;

import au.bowerbird.settings.Settings;
import au.bowerbird.source.Mappings;
import java.util.function.Supplier;

/** The mappings in force. */
public final class CurrentMappings implements Supplier<Mappings> {
    private final Settings settings;
    private volatile Mappings mappings;

    CurrentMappings(Settings settings) {
        this.settings = settings;
        this.mappings = settings.mappings(null);
    }

    @Override
    public Mappings get() {
        return mappings;
    }

    /** Throws MappingException, and keeps the old mappings, if a file is broken. */
    public void reload() {
        mappings = settings.mappings(null);
    }
}

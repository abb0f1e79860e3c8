package au.bowerbird.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Internal;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Suppliers;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Changed pages over a ledger, or over other such pages. It asks for each page once. */
@Internal
public final class LedgerPages {
    private static final ObjectMapper JSON =
            new ObjectMapper().setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL);

    /** Long dossiers by their text, so that a long history is not read and folded again for every batch. */
    private static final Cache<String, Dossier> RECENT = CacheBuilder.newBuilder()
            .maximumSize(16)
            .softValues()
            .expireAfterWrite(Duration.ofMinutes(10))
            .build();

    private static final int LONG_DOSSIER = 100_000;

    private record Changed(String patient, Object content) {}

    /** The content of a page that was put as its text. */
    private record Unread(String text) {}

    private final Ledger ledger;
    private final @Nullable LedgerPages below;
    private final Supplier<Optional<Long>> restoredAt;
    private final Map<String, Optional<String>> texts;
    private final Map<String, Object> parsed;
    private final Map<String, Changed> changed = new LinkedHashMap<>();

    public LedgerPages(Ledger ledger) {
        this(ledger, null);
    }

    private LedgerPages(Ledger ledger, @Nullable LedgerPages below) {
        this.ledger = ledger;
        this.restoredAt = below == null ? Suppliers.memoize(ledger::restoredAt) : below.restoredAt;
        this.below = below;
        this.texts = below == null ? new HashMap<>() : below.texts;
        this.parsed = below == null ? new HashMap<>() : below.parsed;
    }

    /** Pages whose changes count only once they are kept. */
    public LedgerPages draft() {
        return new LedgerPages(ledger, this);
    }

    public Set<String> changedNames() {
        return changed.keySet();
    }

    public void keep() {
        requireNonNull(below).changed.putAll(changed);
    }

    /** Whether the ledger has been restored from a backup since this time, in epoch milliseconds. */
    public boolean restoredSince(long time) {
        return restoredAt.get().filter(restored -> restored >= time).isPresent();
    }

    public boolean remembers() {
        return !ledger.equals(Ledger.NONE);
    }

    /** Reads these pages at once. Skipping this costs only time. */
    public void prefetch(Collection<String> names) {
        List<String> unasked = names.stream()
                .filter(name -> !texts.containsKey(name))
                .distinct()
                .toList();
        if (!unasked.isEmpty()) {
            Map<String, String> found = ledger.read(unasked);
            unasked.forEach(name -> texts.put(name, Optional.ofNullable(found.get(name))));
        }
    }

    /** A note, which must not be edited. */
    public <T> Optional<T> read(String name, Class<T> type) {
        Changed page = changed.get(name);
        if (page != null) {
            return Optional.of(
                    type.cast(page.content() instanceof Unread unread ? parse(unread.text(), type) : page.content()));
        } else if (below != null) {
            return below.read(name, type);
        }
        return text(name).map(text -> type.cast(parsed.computeIfAbsent(name, unused -> parse(text, type))));
    }

    /** A page of any kind, as it would be stored. */
    public Optional<String> text(String name) {
        Changed page = changed.get(name);
        if (page != null) {
            return Optional.of(write(page.content()));
        }
        return below != null
                ? below.text(name)
                : texts.computeIfAbsent(
                        name,
                        unused -> Optional.ofNullable(ledger.read(List.of(name)).get(name)));
    }

    public void putText(String name, String patient, String text) {
        put(name, patient, new Unread(text));
    }

    public void put(String name, String patient, Object content) {
        changed.put(name, new Changed(patient, content));
    }

    /** A dossier to edit. It is a new one if there is none, or if the one of that name is not {@code valid}. */
    public Dossier edit(String name, String patient, Predicate<Dossier> valid) {
        return open(
                name,
                patient,
                () -> read(name, Dossier.class).filter(valid).map(Dossier::copy).orElseGet(Dossier::new));
    }

    /** Gives the dossier of someone who is not yet on the server, without asking the ledger. */
    public Dossier start(String name, String patient) {
        return open(name, patient, Dossier::new);
    }

    private Dossier open(String name, String patient, Supplier<Dossier> unlessOpen) {
        Changed open = changed.get(name);
        Dossier dossier = open != null && open.content() instanceof Dossier edited ? edited : unlessOpen.get();
        put(name, patient, dossier);
        return dossier;
    }

    /** What differs from the ledger. */
    public List<Ledger.Page> changes() {
        return changed.entrySet().stream()
                .map(page -> new Ledger.Page(
                        page.getKey(),
                        page.getValue().patient(),
                        write(page.getValue().content())))
                .filter(page -> !Optional.of(page.text()).equals(texts.get(page.name())))
                .toList();
    }

    public static <T> T parse(String text, Class<T> type) {
        Dossier recent = text.length() > LONG_DOSSIER ? RECENT.asMap().remove(text) : null;
        if (recent != null) {
            return type.cast(recent);
        }
        try {
            return type == Dossier.class
                    ? type.cast(new Dossier(JSON.readValue(text, Dossier.Stored.class)))
                    : JSON.readValue(text, type);
        } catch (JsonProcessingException e) {
            // Its own message would quote patient data.
            throw new IllegalStateException("the ledger holds a damaged " + type.getSimpleName());
        }
    }

    private static String write(Object content) {
        if (content instanceof Unread unread) {
            return unread.text();
        }
        try {
            String text = new String(
                    JSON.writeValueAsBytes(content instanceof Dossier dossier ? dossier.stored() : content), UTF_8);
            if (content instanceof Dossier dossier && text.length() > LONG_DOSSIER) {
                RECENT.put(text, dossier);
            }
            return text;
        } catch (JsonProcessingException e) {
            throw new IllegalStateException(e);
        }
    }
}

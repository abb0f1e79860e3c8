package au.bowerbird.ops;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Findings;
import au.bowerbird.monitor.Words;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** A request's parameters. An empty one counts as absent; an unknown or bad one is refused by name. */
public final class Query {
    private static final int DEFAULT_LIMIT = 50;
    private static final int MOST = 1000;

    private final Map<String, String> values = new TreeMap<>();

    public Query(Map<String, List<String>> parameters, String... allowed) {
        parameters.forEach((name, given) -> {
            if (!List.of(allowed).contains(name)) {
                throw RequestFailure.bad(
                        Findings.quote(name) + " is not a parameter here: use " + String.join(", ", allowed) + ".");
            } else if (given.size() > 1) {
                throw RequestFailure.bad(name + " is given twice.");
            }
            given.stream().filter(StringUtils::isNotBlank).forEach(value -> values.put(name, value.strip()));
        });
    }

    public @Nullable String text(String name) {
        return values.get(name);
    }

    @Nullable
    Long number(String name, long most) {
        var text = values.get(name);
        if (text == null) {
            return null;
        }
        long number = text.matches("\\d{1,18}") ? Long.parseLong(text) : 0;
        if (number < 1 || number > most) {
            throw bad(name, "a whole number from 1" + (most == Long.MAX_VALUE ? " up" : " to " + most));
        }
        return number;
    }

    int limit() {
        return requireNonNullElse(number("limit", MOST), DEFAULT_LIMIT).intValue();
    }

    long before() {
        return requireNonNullElse(number("before", Long.MAX_VALUE), Long.MAX_VALUE);
    }

    <E extends Enum<E>> @Nullable E choice(String name, Class<E> type) {
        var text = values.get(name);

        return text == null
                ? null
                : Stream.of(type.getEnumConstants())
                        .filter(choice -> Words.of(choice).equalsIgnoreCase(text))
                        .findFirst()
                        .orElseThrow(() -> bad(name, "one of " + String.join(", ", Words.all(type))));
    }

    record Period(@Nullable Instant from, @Nullable Instant to) {}

    /** @param zone of a time that names none */
    Period period(ZoneId zone) {
        var from = time("from", zone);
        var to = time("to", zone);
        if (from != null && to != null && !from.isBefore(to)) {
            throw RequestFailure.bad("from must be earlier than to.");
        }
        return new Period(from, to);
    }

    String required(String name) {
        var text = values.get(name);
        if (text == null) {
            throw RequestFailure.bad("Give the " + name + ".");
        }
        return text;
    }

    private @Nullable Instant time(String name, ZoneId zone) {
        var text = values.get(name);
        if (text == null) {
            return null;
        }
        // A + that was not escaped arrives as a space.
        var full = text.contains("T") ? text.replace(' ', '+') : text + "T00:00";
        try {
            var time = DateTimeFormatter.ISO_DATE_TIME.parseBest(full, ZonedDateTime::from, LocalDateTime::from);
            return time instanceof LocalDateTime local ? local.atZone(zone).toInstant() : Instant.from(time);
        } catch (DateTimeParseException e) {
            throw bad(name, "a time such as 2026-03-02, 2026-03-02T09:30 or 2026-03-01T22:30:00Z");
        }
    }

    private RequestFailure bad(String name, String form) {
        return RequestFailure.bad(
                name + " must be " + form + ", not " + Findings.quote(values.getOrDefault(name, "")) + ".");
    }

    /** Describes the query for the audit trail. */
    @Override
    public String toString() {
        return values.entrySet().stream().map(Object::toString).collect(Collectors.joining(", "));
    }
}

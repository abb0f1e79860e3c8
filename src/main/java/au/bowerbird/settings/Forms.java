package au.bowerbird.settings;

import au.bowerbird.hl7.mapping.Products;
import au.bowerbird.meaning.VitalSign;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** The forms that a setting's value can take. An error never quotes the value, which may be a secret. */
final class Forms {
    private static final Pattern AMOUNT = Pattern.compile("(\\d{1,9}) ?([a-z]*)");
    private static final Map<String, Long> MILLISECONDS =
            Map.of("ms", 1L, "s", 1000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);
    private static final Map<String, Long> BYTES =
            Map.of("", 1L, "k", 1L << 10, "kb", 1L << 10, "m", 1L << 20, "mb", 1L << 20, "g", 1L << 30, "gb", 1L << 30);

    private static final String WITHDRAWN_PROFILE = "au-core-sexassignedatbirth";
    private static final List<String> PROFILES = Stream.of(
                    Stream.of(
                            "au-core-patient",
                            "au-core-relatedperson",
                            "au-core-encounter",
                            "au-core-diagnosticresult",
                            "au-core-diagnosticresult-path",
                            "au-diagnosticreport",
                            "au-servicerequest",
                            "au-specimen",
                            "au-imagingresult",
                            WITHDRAWN_PROFILE),
                    Stream.of(VitalSign.values())
                            .flatMap(sign -> sign.coreProfile().stream())
                            .map(url -> StringUtils.substringAfterLast(url, "/")),
                    Products.onRequest().stream().map(type -> "au-core-" + type.toLowerCase(Locale.ROOT)))
            .flatMap(Function.identity())
            .toList();

    private Forms() {}

    static Function<String, Integer> number(int least, int most) {
        return text -> {
            int number = text.matches("\\d{1,9}") ? Integer.parseInt(text) : -1;
            require(number >= least && number <= most, "a whole number from " + least + " to " + most);
            return number;
        };
    }

    static Function<String, String> oneOf(String... choices) {
        return text -> {
            var choice = text.toLowerCase(Locale.ROOT);
            require(List.of(choices).contains(choice), "one of " + String.join(", ", choices));
            return choice;
        };
    }

    static boolean flag(String text) {
        return Boolean.parseBoolean(oneOf("true", "false").apply(text));
    }

    static Duration duration(String text) {
        return Duration.ofMillis(amount(text, MILLISECONDS, "a time such as 500ms, 30s, 5m, 12h or 30d"));
    }

    static Duration timeout(String text) {
        var timeout = duration(text);
        require(!timeout.isZero() && timeout.toMinutes() < 60, "more than zero and less than 1h");
        return timeout;
    }

    static long size(String text) {
        return amount(text, BYTES, "a size such as 512K, 32M or 1G");
    }

    static long messageSize(String text) {
        long size = size(text);
        require(size >= 1 << 10 && size <= 512 << 20, "from 1K to 512M");
        return size;
    }

    /** A key pasted in place of its file's name would otherwise be quoted in "no such file". */
    static Path keyFile(String text) {
        require(!text.contains("-----BEGIN"), "the name of a file, not its content");
        return Path.of(text);
    }

    static URI httpUrl(String text) {
        return endpoint(text.replaceFirst("/+$", ""));
    }

    /** Unlike an endpoint it may have a query, which is where chat services put their token. */
    static URI webhook(String text) {
        var form = "an address such as https://chat.example.org/hooks/abc, with no password in it";
        try {
            var url = new URI(text);
            require(text.matches("https?://.*") && url.getHost() != null && url.getUserInfo() == null, form);
            return url;
        } catch (URISyntaxException e) {
            throw new IllegalArgumentException("must be " + form, e);
        }
    }

    static URI endpoint(String text) {
        var form = "an address such as https://fhir.example.org/fhir, with no password or query in it";
        try {
            var url = new URI(text);
            require(text.matches("https?://.*") && url.getHost() != null && url.getPort() <= 65535, form);
            require(url.getUserInfo() == null && url.getQuery() == null && url.getFragment() == null, form);
            return url;
        } catch (URISyntaxException e) {
            throw new IllegalArgumentException("must be " + form, e);
        }
    }

    static URI proxy(String text) {
        require(
                text.matches("https?://[^/@?#]+:\\d+/?"),
                "an address such as http://proxy.example.org:3128, with a port and no password");
        return httpUrl(text);
    }

    static String nodeName(String text) {
        require(text.matches("[\\w.:-]{1,100}"), "a name of up to 100 letters, digits and the signs . : _ -");
        return text;
    }

    static String awsName(String text) {
        require(text.matches("[a-z0-9-]+"), "a name in lower case, such as ap-southeast-2 or healthlake");
        return text;
    }

    /** There is no value "all", so that a later release never writes a type that the site's server may not permit. */
    static Set<String> resourceTypes(String text) {
        if (text.equalsIgnoreCase("none")) {
            return Set.of();
        }
        var types = List.of(text.split("\\s*,\\s*", -1));
        require(Products.onRequest().containsAll(types), "none, or some of " + String.join(", ", Products.onRequest()));
        require(
                types.contains("Practitioner") || !types.contains("PractitionerRole"),
                "a list that has Practitioner wherever it has PractitionerRole");
        return Set.copyOf(types);
    }

    /** Whether a profile of each name may be claimed. */
    static Predicate<String> profiles(String text) {
        var choice = text.toLowerCase(Locale.ROOT);
        return switch (choice) {
            case "all" -> name -> true;
            case "current" -> name -> !name.equals(WITHDRAWN_PROFILE);
            case "none" -> name -> false;
            default -> {
                var names = List.of(choice.split("\\s*,\\s*", -1));
                require(PROFILES.containsAll(names), "all, current, none, or some of " + String.join(", ", PROFILES));
                yield names::contains;
            }
        };
    }

    static String jdbcUrl(String text) {
        require(
                text.matches("jdbc:(postgresql|sqlite):.+"),
                "a JDBC URL such as jdbc:postgresql://db.example.org/bowerbird or jdbc:sqlite:/srv/journal.db");
        return text;
    }

    private static long amount(String text, Map<String, Long> units, String form) {
        var amount = AMOUNT.matcher(text.toLowerCase(Locale.ROOT));
        long unit = amount.matches() ? units.getOrDefault(amount.group(2), 0L) : 0;
        require(unit > 0, form);
        return Long.parseLong(amount.group(1)) * unit;
    }

    private static void require(boolean met, String form) {
        if (!met) {
            throw new IllegalArgumentException("must be " + form);
        }
    }
}

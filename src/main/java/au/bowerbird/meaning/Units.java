package au.bowerbird.meaning;

import au.bowerbird.change.Internal;
import au.bowerbird.source.CodeTable;
import au.bowerbird.source.Source;
import com.google.common.base.Suppliers;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.fhir.ucum.UcumEssenceService;
import org.fhir.ucum.UcumException;

/** A result's unit as a UCUM code. */
@Internal
public final class Units {
    public static final String UCUM = "http://unitsofmeasure.org";

    private static final Set<String> NAMES_OF_UCUM =
            Set.of("UCUM", "2.16.840.1.113883.6.8", UCUM.toUpperCase(Locale.ROOT));
    private static final int LONGEST = 60;
    private static final Pattern BETWEEN_SYMBOLS = Pattern.compile("\\[[^]]*]|\\{[^}]*}|[^A-Za-z]");
    /** To UCUM, G/L is gauss and K/uL kelvin. So unless its sender says UCUM, a unit may use only these symbols. */
    private static final Pattern PLAIN_SYMBOL =
            Pattern.compile("[fpnumcdk]?(g|l|L|mol|m|s|U|eq|osm|kat|Pa|Hz|)|min|h|wk|mo|a|Cel");

    private static final Supplier<UcumEssenceService> LIBRARY = Suppliers.memoize(Units::load);

    private Units() {}

    /** The source's own table comes first, since it holds local spellings. */
    public static Optional<String> ucum(Source source, Coded sent) {
        CodeTable.Term known = source.table("unit").findExact(sent.codeOrText());
        boolean declared = NAMES_OF_UCUM.contains(sent.system().toUpperCase(Locale.ROOT));
        if (known != null) {
            return known.isAsSent() ? Optional.empty() : Optional.of(known.code());
        }
        return Optional.of(sent.codeOrText())
                .filter(unit ->
                        !unit.isEmpty() && unit.length() <= LONGEST && (declared || isPlain(unit)) && isValid(unit));
    }

    private static boolean isPlain(String unit) {
        // A lone u is the atomic mass unit, and a bare number or a caret is seldom meant as UCUM.
        return !unit.matches("\\d+|.*(\\^|\\b[fpnuck]\\b).*")
                && BETWEEN_SYMBOLS
                        .splitAsStream(unit)
                        .allMatch(symbol -> PLAIN_SYMBOL.matcher(symbol).matches());
    }

    private static boolean isValid(String unit) {
        return unit.chars().allMatch(c -> c > ' ' && c <= '~') && LIBRARY.get().validate(unit) == null;
    }

    private static UcumEssenceService load() {
        try (InputStream table = UcumEssenceService.class.getResourceAsStream("/ucum-essence.xml")) {
            return new UcumEssenceService(table);
        } catch (IOException | UcumException e) {
            throw new IllegalStateException("the UCUM table cannot be read", e);
        }
    }
}

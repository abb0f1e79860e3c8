package au.bowerbird.meaning;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Elements;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Uris;
import au.bowerbird.source.CodeTable;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.jspecify.annotations.Nullable;

/** A preferred language, as a BCP 47 tag. */
@Internal
public record Languages(Codes codes) {
    private static final String TABLE = "language";
    private static final Pattern ISO_639 = Pattern.compile("(?i)ISO.?639.*|HL70296|.*BCP.?47");
    private static final Pattern NOT_STATED =
            Pattern.compile("(?i)0+[012]?|u|unk(nown)?|und|ni|ask[ud]|nask|n/a|not (stated|known|asked)");
    private static final Map<String, Locale> BY_CODE = new HashMap<>();
    private static final Map<String, Locale> BY_NAME = new HashMap<>();

    static {
        for (String code : Locale.getISOLanguages()) {
            Locale language = Locale.forLanguageTag(code);
            BY_CODE.put(code, language);
            BY_CODE.put(language.getISO3Language(), language);
            BY_NAME.put(language.getDisplayLanguage(Locale.ENGLISH).toLowerCase(Locale.ROOT), language);
        }
    }

    /** A bare code counts as ISO 639 only if the table has it, since a local CH is seldom Chamorro. Others stay as sent. */
    public @Nullable CodeableConcept read(Coded sent, String field) {
        if (sent.isEmpty() || Stream.of(sent.code(), sent.text()).anyMatch(NOT_STATED.asMatchPredicate())) {
            return null;
        }
        CodeTable table = codes.source().table(TABLE);
        CodeTable.Term term = table.findLocal(sent.code());
        Locale named = BY_NAME.get(sent.words().toLowerCase(Locale.ROOT));
        Locale declared = ISO_639.matcher(sent.system()).matches()
                ? BY_CODE.get(StringUtils.substringBefore(sent.code(), "-").toLowerCase(Locale.ROOT))
                : null;
        term = term != null ? term : table.find(sent.text());
        if (term == null && (declared != null || named != null)) {
            Locale language = declared == null ? requireNonNull(named) : declared;
            return Elements.concept(Uris.LANGUAGE, language.toLanguageTag(), null)
                    .setText(language.getDisplayLanguage(Locale.ENGLISH));
        }
        term = term != null ? term : table.find(sent.code());
        if (term == null) {
            codes.findings().unmapped(field, TABLE, sent.codeOrText(), "kept as sent");
        }
        return term == null || term.isAsSent()
                ? new CodeableConcept().setText(sent.words())
                : Elements.concept(Uris.LANGUAGE, term.code(), null).setText(term.display());
    }
}

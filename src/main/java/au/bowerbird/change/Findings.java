package au.bowerbird.change;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Collects one record's warnings, each once. */
public final class Findings {
    private final Set<Finding> findings = new LinkedHashSet<>();

    public void unmapped(String field, String table, String code, String outcome) {
        String cause = quote(code) + " is not in the " + table + " table; " + outcome;
        findings.add(new Finding(Finding.Kind.UNMAPPED_CODE, field, cause, table, code));
    }

    public void leftOut(String field, String cause) {
        findings.add(new Finding(Finding.Kind.LEFT_OUT, field, cause + "; left out", null, null));
    }

    public void conflict(String field, String cause) {
        findings.add(new Finding(Finding.Kind.CONFLICT, field, cause, null, null));
    }

    public void irregular(String field, String cause) {
        findings.add(new Finding(Finding.Kind.IRREGULAR, field, cause, null, null));
    }

    public void addAll(List<Finding> others) {
        findings.addAll(others);
    }

    public List<Finding> all() {
        return List.copyOf(findings);
    }

    /** A sender's value, short and on one line. */
    public static String quote(String value) {
        String shown = value.length() > 60 ? value.substring(0, 60) + "..." : value;
        return "'" + shown.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", " ") + "'";
    }
}

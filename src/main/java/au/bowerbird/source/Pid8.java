package au.bowerbird.source;

import java.util.Arrays;
import java.util.Locale;

/** What a source means by PID-8 or a plain sex column. */
public enum Pid8 {
    RECORDED,
    SEX_AT_BIRTH,
    GENDER_IDENTITY;

    public static Pid8 parse(String text) {
        return Arrays.stream(values())
                .filter(meaning -> meaning.toString().equalsIgnoreCase(text.strip()))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "'" + text + "' is not one of recorded, sex-at-birth, gender-identity"));
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}

package au.bowerbird.meaning;

/** A value as it was sent. Any part may be empty; a cell or a plain string has only a code. */
public record Coded(String code, String text, String system) {
    public static Coded plain(String value) {
        return new Coded(value, "", "");
    }

    public boolean isEmpty() {
        return code.isEmpty() && text.isEmpty();
    }

    public String words() {
        return text.isEmpty() ? code : text;
    }

    public String codeOrText() {
        return code.isEmpty() ? text : code;
    }
}

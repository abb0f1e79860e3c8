package au.bowerbird.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.record.Format;
import au.bowerbird.record.Incoming;
import au.bowerbird.source.Mappings;
import au.bowerbird.table.Row;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * One record of a made-up history. An empty string is a field that it leaves empty.
 *
 * @param n its place, which also gives its time
 * @param mark the number of its result or visit, which a repeat keeps
 * @param other the patient whom it merges into this one, or parts from this one
 * @param pronouns an answer, {@link #CLEAR} or {@link #RETRACT}, like the address and the sex at birth
 * @param answeredOn a day in 2020 on which the pronouns were given, or 0
 */
public record Step(
        int n,
        int mark,
        Kind kind,
        String source,
        int patient,
        int other,
        String given,
        String sex,
        String street,
        String pronouns,
        int answeredOn,
        String bornAs,
        boolean stranger) {
    public enum Kind {
        ADT,
        RESULT,
        ROW,
        MERGE,
        UNMERGE
    }

    static final String CLEAR = "\"\"";
    static final String RETRACT = "retract";
    static final String UNKNOWN = "unknown";

    public Step repeatedAs(int later) {
        return new Step(
                later, mark, kind, source, patient, other, given, sex, street, pronouns, answeredOn, bornAs, stranger);
    }

    boolean isCopy() {
        return kind == Kind.RESULT || kind == Kind.ROW;
    }

    /** Every record number starts with the prefix. */
    public Incoming record(String prefix) {
        if (kind != Kind.ROW) {
            return new Incoming(Format.HL7, message(prefix).getBytes(UTF_8), Mappings.DEFAULT);
        }
        var header = List.of(
                "MRN",
                "Assigning Authority",
                "Surname",
                "Given Name",
                "DOB",
                "Sex",
                "Address",
                "Pronouns",
                "Sex at birth");
        var cells =
                List.of(prefix + patient, "TEST", family(), given, year() + "-01-02", sex, street, pronouns, bornAs);
        return new Incoming(Format.ROW, new Row(header, cells).bytes(), source);
    }

    public String message(String prefix) {
        var type =
                switch (kind) {
                    case RESULT -> "ORU^R01";
                    case MERGE -> "ADT^A40";
                    case UNMERGE -> "ADT^A37";
                    default -> "ADT^A08";
                };
        var time =
                LocalDateTime.of(2025, 3, 1, 0, 0).plusMinutes(n).format(DateTimeFormatter.ofPattern("uuuuMMddHHmm"));
        var segments = new ArrayList<>(List.of(
                "MSH|^~\\&|%s|TEST|||%s+1100||%s|%s%d|P|2.5".formatted(source, time, type, prefix, n),
                "PID|1||%s%d^^^TEST^MR||%s^%s^^^^^L||%d0102|%s|||%s"
                        .formatted(prefix, patient, family(), given, year(), sex, street)));
        switch (kind) {
            case RESULT -> {
                segments.add(
                        "OBR|1||%d^LAB|2823-3^Potassium^LN|||202503010800+1100%sF".formatted(mark, "|".repeat(18)));
                segments.add("OBX|1|NM|2823-3^Potassium^LN||%d|mmol/L|||||F".formatted(mark));
            }
            case MERGE -> segments.add("MRG|%s%d^^^TEST^MR".formatted(prefix, other));
            case UNMERGE -> segments.add("PID|2||%s%d^^^TEST^MR".formatted(prefix, other));
            default -> segments.add(
                    "PV1|1|I|||||FAULT%d^Teal^Ada%s%d^^^TEST^VN".formatted(mark / 200, "|".repeat(12), mark));
        }
        obx("90778-2", pronouns, answeredOn == 0 ? "" : "202001%02d".formatted(answeredOn))
                .ifPresent(segments::add);
        obx("76689-9", bornAs, "").ifPresent(segments::add);
        return String.join("\r", segments) + "\r";
    }

    private static Optional<String> obx(String question, String answer, String date) {
        boolean retracts = answer.equals(RETRACT);
        return Optional.of("OBX|2|ST|%s^^LN||%s||||||%s|||%s"
                        .formatted(question, retracts ? "" : answer, retracts ? "D" : "F", date))
                .filter(unused -> !answer.isEmpty());
    }

    private String family() {
        return stranger ? "Stranger" : "Quill";
    }

    private int year() {
        return stranger ? 1901 : 1980;
    }
}

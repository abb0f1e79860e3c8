package au.bowerbird.harness;

import java.util.List;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;

/** Small ADT messages from one sender, each with a control id of its own. */
public final class Adt {
    private Adt() {}

    /** A record number that no other test, and no earlier run, has used. */
    public static String newNumber() {
        return UUID.randomUUID().toString().substring(0, 13).replace("-", "");
    }

    /** An A08 for a woman born on 2 January 1980. */
    public static String update(String number, String family, String... moreSegments) {
        return message("A08", pid(number, family, "F"), String.join("\r", moreSegments));
    }

    public static String merge(String survivor, String family, String loser) {
        return message("A40", pid(survivor, family, "F"), "MRG|" + loser + "^^^TEST^MR");
    }

    public static String pid(String number, String family, String sex) {
        return "PID|1||" + number + "^^^TEST^MR||" + family + "^Sam^^^^^L||19800102|" + sex;
    }

    public static String message(String event, String... segments) {
        var header = "MSH|^~\\&|TESTPAS|TEST|BOWERBIRD|TEST|20250301120000+1100||ADT^" + event + "|" + newNumber();
        return (header + "|P|2.4\r" + String.join("\r", List.of(segments))).strip() + "\r";
    }

    /** 800360, nine digits and a Luhn check digit. */
    public static String newIhi() {
        return newHealthcareIdentifier("800360");
    }

    public static String newHealthcareIdentifier(String prefix) {
        var digits = prefix + ThreadLocalRandom.current().nextInt(100_000_000, 1_000_000_000);
        int sum = IntStream.range(0, 15)
                .map(i -> (digits.charAt(i) - '0') * (i % 2 == 0 ? 2 : 1))
                .map(term -> term / 10 + term % 10)
                .sum();
        return digits + (10 - sum % 10) % 10;
    }

    /** An A08 from that application, sent on that day of March 2025. */
    public static String from(String application, int day, String... segments) {
        return message("A08", segments)
                .replace("TESTPAS", application)
                .replace("20250301", "202503%02d".formatted(day));
    }

    /** A PID of a woman, whose name is given as PID-5 has it. */
    public static String person(String number, String name, String born) {
        return "PID|1||" + number + "^^^TEST^MR||" + name + "||" + born + "|F";
    }

    public static String pronouns(String words) {
        return "OBX|1|ST|90778-2^Personal pronouns^LN||" + words + "||||||F";
    }
}

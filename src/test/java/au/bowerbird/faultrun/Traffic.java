package au.bowerbird.faultrun;

import au.bowerbird.harness.Adt;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Seeded ADT, results and merges, dealt to connections by patient. Every message leaves a mark that lasts, so that a
 * lost one shows, and its number in the street address, so that one out of order shows.
 */
final class Traffic {
    static final int CONNECTIONS = 8;

    /** Unlike any other run's on the same server. */
    final String prefix = Adt.newNumber();

    private final Random random;
    private final List<List<String>> connections = new ArrayList<>();
    private final List<String> numbers;

    Traffic(long seed, int messages, int patients) {
        random = new Random(seed);
        numbers = IntStream.range(0, patients).mapToObj(n -> prefix + "-" + n).toList();
        IntStream.range(0, CONNECTIONS).forEach(n -> connections.add(new ArrayList<>()));
        var merged = new HashSet<Integer>();
        for (int n = 0; n < messages; n++) {
            // A patient's messages come close together, so that they often share a transaction.
            int patient = n % 10 == 0 ? n / 10 % patients : Math.max(0, n / 10 % patients - random.nextInt(20));
            int other = patient - CONNECTIONS;
            boolean merge = random.nextInt(40) == 0 && other >= 0 && !merged.contains(patient) && merged.add(other);
            connections.get(patient % CONNECTIONS).add(merge ? merge(n, patient, other) : ordinary(n, patient));
        }
    }

    List<List<String>> connections() {
        return connections;
    }

    List<String> numbers() {
        return numbers;
    }

    private String merge(int n, int survivor, int loser) {
        return Adt.message("A40", pid(n, survivor), "MRG|" + numbers.get(loser) + "^^^TEST^MR");
    }

    private String ordinary(int n, int patient) {
        var id = prefix + "-" + n;
        var visit = "PV1|1|I" + "|".repeat(17) + id + "^^^TEST^VN";
        return switch (random.nextInt(5)) {
            case 0 -> Adt.message(
                            "R01",
                            pid(n, patient),
                            "OBR|1||" + id + "^LAB|2823-3^Potassium^LN|||202503010800+1100" + "|".repeat(18) + "F",
                            "OBX|1|NM|2823-3^Potassium^LN||4." + n + "|mmol/L|||||F")
                    .replace("ADT^R01", "ORU^R01");
            case 1 -> Adt.message("A08", pid(n, patient), visit, obx("76689-9", "248152002", "248153007"));
            case 2 -> Adt.message("A08", pid(n, patient), visit, obx("76691-5", "446141000124107", "33791000087105"));
            default -> Adt.message("A01", pid(n, patient), visit);
        };
    }

    private String pid(int n, int patient) {
        return Adt.pid(numbers.get(patient), "Family" + random.nextInt(3), random.nextBoolean() ? "F" : "M") + "|||" + n
                + " Sequence St^^Sydney^NSW^2000^AUS^H";
    }

    private String obx(String question, String... answers) {
        return "OBX|1|CWE|" + question + "^^LN||" + answers[random.nextInt(answers.length)] + "^^SCT||||||F";
    }
}

package au.bowerbird.faultrun;

import au.bowerbird.harness.Adt;
import au.bowerbird.model.Histories;
import au.bowerbird.model.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Seeded histories from four feeds, with merges and unmerges, dealt to connections by patient. */
final class Traffic {
    static final int CONNECTIONS = 8;

    /** Unlike any other run's on the same server. */
    final String prefix = Adt.newNumber() + "-";

    private final Histories histories;
    private final List<List<String>> connections = new ArrayList<>();
    private final int patients;

    Traffic(long seed, int messages, int patients) {
        var random = new Random(seed);
        this.histories = new Histories(random, true);
        this.patients = patients;
        IntStream.range(0, CONNECTIONS).forEach(n -> connections.add(new ArrayList<>()));
        for (int n = 0; n < messages; n++) {
            // A patient's messages come close together, so that they often share a transaction.
            int patient = n % 10 == 0 ? n / 10 % patients : Math.max(0, n / 10 % patients - random.nextInt(20));
            int other = (patient ^ CONNECTIONS) < patients ? patient ^ CONNECTIONS : patient;
            connections
                    .get(patient % CONNECTIONS)
                    .add(histories.next(n + 1, patient, other).message(prefix)); // a visit numbered 0 has no number
        }
    }

    List<List<String>> connections() {
        return connections;
    }

    List<String> numbers() {
        return IntStream.range(0, patients).mapToObj(n -> prefix + n).toList();
    }

    Model model() {
        return histories.model;
    }
}

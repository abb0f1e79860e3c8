package au.bowerbird.benchmark;

import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Seeded, varied Australian traffic about made-up people. Each patient's details follow from the number. */
final class Traffic {
    static final String CSV_HEADER =
            "UR,Surname,Given Names,DOB,Sex,Sex at Birth,Pronouns,IHI,Address,Suburb,State,Postcode,Mobile";

    private static final List<String> FAMILY = List.of(
            "Smith",
            "Nguyen",
            "O'Brien",
            "Papadopoulos",
            "Singh",
            "Wang",
            "Yunupingu",
            "Müller",
            "Rossi",
            "Haddad",
            "Taylor-Jones");
    private static final List<String> GIVEN = List.of(
            "Olivia", "Noah", "Zoë", "Minh", "Priya", "Jack", "Kai", "Fatima", "Jarrah", "Mei", "Sam", "Luca", "Grace");
    private static final List<String> PLACES = List.of(
            "Dubbo^NSW^2830",
            "Geelong^VIC^3220",
            "Cairns^QLD^4870",
            "Broome^WA^6725",
            "Hobart^TAS^7000",
            "Darwin^NT^0800",
            "Whyalla^SA^5600");
    private static final List<String> TESTS = List.of(
            "2951-2^Sodium^LN",
            "2823-3^Potassium^LN",
            "2075-0^Chloride^LN",
            "14682-9^Creatinine^LN",
            "718-7^Haemoglobin^LN",
            "14749-6^Glucose^LN");

    private record Patient(
            int number,
            String family,
            String given,
            LocalDate born,
            String sex,
            String street,
            String place,
            Random random) {}

    private final Random random;
    private int patients;
    private int messages;

    /** Streams with different seeds have different patients. */
    Traffic(int seed) {
        random = new Random(seed);
        patients = seed * 2_000_000;
    }

    /** Admissions, each followed some time later by an update, a transfer and a discharge. */
    List<String> adt(int count) {
        List<String> stream = new ArrayList<>();
        while (stream.size() < count) {
            int first = patients;
            patients += 250;
            for (String event : List.of("A01", "A08", "A02", "A03")) {
                IntStream.range(first, patients).forEach(number -> stream.add(adt(event, number)));
            }
        }
        return stream.subList(0, count);
    }

    /** A new patient with no visit, as in the first load of an index. */
    String registration() {
        return header("PAS", "ADT^A28") + pid(patient(patients++), false);
    }

    String oru() {
        StringBuilder oru = new StringBuilder(header("LAB", "ORU^R01"))
                .append(pid(patient(patients - 1 - random.nextInt(200)), false));
        oru.append(
                "OBR|1||F%d^LAB|24323-8^Chemistry^LN|||202603010800+1100|||||||||||||||||CH|F\r".formatted(messages));
        for (int i = 0, count = 1 + random.nextInt(TESTS.size()); i < count; i++) {
            String test = random.nextInt(4) == 0 ? "T%d^Local test^L".formatted(random.nextInt(2000)) : TESTS.get(i);
            oru.append("OBX|%d|NM|%s||%d.%d|mmol/L|3.5-5.2|%s|||F\r"
                    .formatted(
                            i + 1,
                            test,
                            random.nextInt(150),
                            random.nextInt(10),
                            pick(List.of("", "N", "H", "L"), random)));
        }
        return oru.toString();
    }

    String csvRow() {
        Patient patient = patient(patients++);
        return String.join(
                ",",
                "" + patient.number(),
                patient.family(),
                patient.given(),
                DateTimeFormatter.ofPattern("d/M/yyyy").format(patient.born()),
                patient.sex(),
                patient.sex(),
                pick(List.of("", "", "she/her", "he/him", "they/them"), random),
                ihi(patient.number()),
                patient.street(),
                patient.place().replace('^', ','),
                "0491570156");
    }

    private String adt(String event, int number) {
        Patient patient = patient(number);
        StringBuilder adt =
                new StringBuilder(header("PAS", "ADT^" + event)).append("EVN|" + event + "|20260301090000\r");
        adt.append(pid(patient, !event.equals("A01") && number % 3 == 0));
        if (number % 2 == 0 && (event.equals("A01") || event.equals("A08"))) {
            adt.append("NK1|1|%s^%s|SPO||^PRN^CP^^^^5550%04d\r"
                    .formatted(patient.family(), pick(GIVEN, patient.random()), number % 10_000));
        }
        adt.append("PV1|1|%s|W%d^%d||||D7^Lee^Robin^^^Dr||||||||||||V%d"
                .formatted(number % 5 == 0 ? "E" : "I", number % 9, event.compareTo("A02") == 0 ? 2 : 1, number));
        adt.append("|".repeat(25)).append("20260301090000|").append(event.equals("A03") ? "20260303110000\r" : "\r");
        if (number % 10 == 0 && event.equals("A01")) {
            adt.append("OBX|1|CWE|76689-9^^LN||%s^^HL70001||||||F\rOBX|2|CWE|90778-2^^LN||LA29520-6^^LN||||||F\r"
                    .formatted(patient.sex()));
        }
        return adt.toString();
    }

    private String header(String application, String type) {
        return "MSH|^~\\&|%s|BENCH|BB|BB|20260301090000+1100||%s|%d-%d|P|2.6\r"
                .formatted(application, type, patients, ++messages);
    }

    private static String pid(Patient patient, boolean moved) {
        Random own = new Random(patient.number() * 31L);
        String identifiers = patient.number() + "^^^BENCH^MR"
                + (own.nextInt(10) < 8 ? "~" + ihi(patient.number()) + "^^^AUSHIC^NI" : "")
                + (own.nextInt(10) < 7 ? "~" + medicare(own) + "^^^AUSHIC^MC" : "");
        String names = patient.family() + "^" + patient.given() + "^^^^^L"
                + (own.nextInt(8) == 0 ? "~" + patient.family() + "^" + pick(GIVEN, own) + "^^^^^N" : "");
        String phones = pick(
                List.of(
                        "",
                        "^PRN^CP^^^^0491570156",
                        "^PRN^PH^^^02^55501234~^NET^Internet^p" + patient.number() + "@example.org"),
                own);
        return "PID|1||%s||%s||%s|%s||%s|%s^^%s^AUS^H||%s\r"
                .formatted(
                        identifiers,
                        names,
                        DateTimeFormatter.BASIC_ISO_DATE.format(patient.born()),
                        patient.sex(),
                        pick(List.of("4", "4", "4", "1", "9", ""), own),
                        (moved ? "2/" : "") + patient.street(),
                        patient.place(),
                        phones);
    }

    private static Patient patient(int number) {
        Random own = new Random(new java.util.SplittableRandom(number).nextLong());
        return new Patient(
                number,
                pick(FAMILY, own),
                pick(GIVEN, own),
                LocalDate.of(1930, 1, 1).plusDays(own.nextInt(34_000)),
                own.nextInt(100) == 0 ? "U" : pick(List.of("F", "M"), own),
                (1 + own.nextInt(400)) + " " + pick(FAMILY, own) + " St",
                pick(PLACES, own),
                own);
    }

    static String ihi(int number) {
        String body = "800360%09d".formatted(number);
        int sum = IntStream.range(0, 15)
                .map(i -> (body.charAt(i) - '0') * (2 - i % 2))
                .map(product -> product / 10 + product % 10)
                .sum();
        return body + (10 - sum % 10) % 10;
    }

    private static String medicare(Random random) {
        String body = String.valueOf(20_000_000 + random.nextInt(49_999_999));
        return body
                + IntStream.range(0, 8)
                                .map(i -> (body.charAt(i) - '0') * ("1379".charAt(i % 4) - '0'))
                                .sum()
                        % 10 + "11";
    }

    private static String pick(List<String> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }
}

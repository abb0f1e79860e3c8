package au.bowerbird.meaning;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Uris;
import com.google.common.base.Splitter;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Annotation;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.jspecify.annotations.Nullable;

/**
 * The vital signs. The HL7 validator holds an Observation with any of these codes to that sign's profile in FHIR R4,
 * whether or not it claims it. It tries the LOINC codes first, and the signs in this order.
 */
@Internal
public enum VitalSign {
    PANEL("vitalspanel", "85353-1", "", "", "46680005"),
    RESPIRATORY_RATE(
            "resprate",
            "9279-1",
            "86290005",
            "/min",
            "76170-0 76172-6 76171-8 19840-8 33438-3 76270-8 11291-2 271625008 271306003"),
    HEART_RATE(
            "heartrate",
            "8867-4",
            "364075005",
            "/min",
            "60978-4 73795-7 73799-9 76476-1 76477-9 8889-8 8890-6 8891-4 8892-2 8893-0 40443-4 55425-3 68999-2 11328-2"
                    + " 69000-8 8886-4 249043002 444981005 399017001 251670001 429525003 429614003"),
    OXYGEN_SATURATION(
            "oxygensat",
            "2708-6",
            "",
            "%",
            "19224-5 20564-1 2709-4 2710-2 2713-6 51733-4 59408-5 59417-6 89276-0 97549-0 442476006 431314004"),
    TEMPERATURE(
            "bodytemp",
            "8310-5",
            "386725007",
            "Cel [degF]",
            "60834-9 60835-6 60836-4 60838-0 60955-2 61009-7 75539-7 75987-8 76010-8 76011-6 76278-1 8309-7 8328-7"
                    + " 8329-5 8330-3 8331-1 8332-9 8333-7 8334-5 91371-5 98657-0 98663-8 276885007 300076005 1222808002"
                    + " 364246006 307047009 708499008 431598003 698831002 698832009 415882003 415974002 415929009 415945006"),
    HEIGHT(
            "bodyheight",
            "8302-2",
            "50373000",
            "cm [in_i]",
            "3137-7 3138-5 8306-3 8308-9 1153637007 1162419008 1162418000 1230278008 1162392001 1162417005"),
    HEAD_CIRCUMFERENCE("headcircum", "9843-4", "", "cm [in_i]", "8287-5 363812007 169876006 1269262007 363811000"),
    WEIGHT(
            "bodyweight",
            "29463-7",
            "27113001",
            "kg g [lb_av]",
            "3141-9 3142-7 75292-3 79348-9 8350-1 8351-9 735395000 425024002 424927000 784399000 1162416001 1162415002"),
    BODY_MASS_INDEX("bmi", "39156-5", "", "kg/m2", "89270-3 60621009"),
    BLOOD_PRESSURE(
            "bp",
            "85354-9",
            "75367002",
            "mm[Hg]",
            "35094-2 55284-4 251076008 163033001 163035008 386534000 386536003 " + Pressure.SYSTOLIC.codes + " "
                    + Pressure.DIASTOLIC.codes),
    /** Only AU Core has a profile for it. */
    WAIST("waistcircum", "8280-0", "276361009", "cm [in_i]", "");

    /** The halves of a blood pressure. */
    public enum Pressure {
        SYSTOLIC("8480-6", "271649006", "8459-0 76534-7 407556006 407554009 716579001 399304008"),
        DIASTOLIC("8462-4", "271650006", "8453-3 76535-4 407557002 407555005");

        public final String loinc;
        final String snomed;
        private final String codes;

        Pressure(String loinc, String snomed, String related) {
            this.loinc = loinc;
            this.snomed = snomed;
            this.codes = loinc + " " + snomed + " " + related;
        }

        /** Marks a note on a whole blood pressure as being about this half. */
        public void adopt(Annotation note) {
            note.setId(loinc + "." + Integer.toHexString(note.getText().hashCode()));
        }

        public boolean owns(Annotation note) {
            return note.hasId() && note.getId().startsWith(loinc + ".");
        }

        public boolean isIn(CodeableConcept concept) {
            return concept.getCoding().stream()
                    .anyMatch(
                            coding -> isStandard(coding.getSystem(), coding.getCode()) && has(codes, coding.getCode()));
        }
    }

    private static final Map<String, VitalSign> BY_CODE = new HashMap<>();

    static {
        for (VitalSign sign : values()) {
            Splitter.on(' ').omitEmptyStrings().split(sign.codes).forEach(code -> BY_CODE.putIfAbsent(code, sign));
        }
    }

    final String loinc;

    /** The code that AU Core's profile asks for, or empty if it has no profile for this sign. */
    final String snomed;

    private final String profile;
    private final String units;
    private final String codes;

    VitalSign(String profile, String loinc, String snomed, String units, String related) {
        this.profile = profile;
        this.loinc = loinc;
        this.snomed = snomed;
        this.units = units;
        this.codes = loinc + " " + snomed + " " + related;
    }

    public static Optional<VitalSign> of(CodeableConcept test) {
        return Stream.of(Uris.LOINC, Uris.SNOMED)
                .flatMap(system -> test.getCoding().stream()
                        .filter(coding -> system.equals(coding.getSystem()))
                        .flatMap(coding -> of(system, coding.getCode()).stream())
                        .sorted())
                .findFirst();
    }

    public static Optional<VitalSign> of(@Nullable String system, @Nullable String code) {
        return isStandard(system, code) ? Optional.ofNullable(BY_CODE.get(code)) : Optional.empty();
    }

    public Optional<String> impliedProfile() {
        return this == WAIST ? Optional.empty() : Optional.of(Uris.EXTENSION + profile);
    }

    public Optional<String> coreProfile() {
        return snomed.isEmpty()
                ? Optional.empty()
                : Optional.of(Uris.AU_CORE + "au-core-" + (this == BLOOD_PRESSURE ? "bloodpressure" : profile));
    }

    boolean takes(@Nullable String ucum) {
        return ucum != null && has(units, ucum);
    }

    private static boolean isStandard(@Nullable String system, @Nullable String code) {
        return code != null && (code.contains("-") ? Uris.LOINC : Uris.SNOMED).equals(system);
    }

    private static boolean has(String list, String word) {
        return (" " + list + " ").contains(" " + word + " ");
    }
}

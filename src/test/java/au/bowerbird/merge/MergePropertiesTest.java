package au.bowerbird.merge;

import static au.bowerbird.merge.MemoryTarget.message;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.convert.Converted;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Pid8;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Provide;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Resource;

/** What holds for one patient after any history of records. */
class MergePropertiesTest {
    private static final Map<Pid8, Mappings> MAPPINGS = Arrays.stream(Pid8.values())
            .collect(Collectors.toMap(meaning -> meaning, meaning -> Mappings.load(Path.of("mappings"), meaning)));

    @net.jqwik.api.Property(tries = 400, seed = "1")
    void applyingARecordTwiceEqualsApplyingItOnce(
            @ForAll Pid8 meaning, @ForAll("histories") List<List<String>> history) {
        MemoryTarget target = new MemoryTarget();
        for (List<String> record : history) {
            apply(target, meaning, record);
            Map<String, String> once = target.json();

            assertThat(apply(target, meaning, record).writes()).isEmpty();
            assertThat(target.json()).isEqualTo(once);
        }
    }

    @net.jqwik.api.Property(tries = 300, seed = "2")
    void aRecordThatIsSilentOnAFactNeverChangesIt(
            @ForAll Pid8 meaning, @ForAll("histories") List<List<String>> history) {
        MemoryTarget target = new MemoryTarget();
        apply(target, meaning, history.get(0));
        for (List<String> record : history.subList(1, history.size())) {
            Patient before = target.patient();
            apply(target, meaning, record);

            for (PatientFact fact : PatientFact.values()) {
                if (isSilent(record, fact, meaning)) {
                    assertThat(fact.of(target.patient())).as(fact.label()).isEqualTo(fact.of(before));
                }
            }
        }
    }

    @net.jqwik.api.Property(tries = 300, seed = "3")
    void theObservationAgreesWithTheExtensionAndOneEntryAtMostQualifiesTheGender(
            @ForAll Pid8 meaning, @ForAll("histories") List<List<String>> history) {
        MemoryTarget target = new MemoryTarget();
        for (List<String> record : history) {
            apply(target, meaning, record);
            List<Patient> patient = List.of(target.patient());
            List<Base> stated = Converted.select(
                    patient,
                    "extension.where(extension('type').value.coding.code = '1515311000168102').extension('value').value");
            List<Base> observed = Converted.select(
                    target.all(Observation.class), "where(status = 'final').select(value | dataAbsentReason)");

            assertThat(stated).hasSizeLessThan(2);
            assertThat(observed.stream().map(Converted::show).toList())
                    .isEqualTo(stated.stream().map(Converted::show).toList());
            assertThat(Converted.select(patient, "extension.extension('genderElementQualifier')"))
                    .hasSizeLessThan(2);
            assertThat(target.all(Resource.class))
                    .allSatisfy(resource -> assertThat(Converted.VALIDATOR.check(resource, null))
                            .isEmpty());
        }
    }

    @Provide
    Arbitrary<List<List<String>>> histories() {
        return Arbitraries.randomValue(MergePropertiesTest::record)
                .list()
                .ofMinSize(1)
                .ofMaxSize(6);
    }

    /** A sender, a type, then segments. */
    private static List<String> record(Random random) {
        Function<String, String> any = choices -> {
            List<String> all = List.of(choices.split(",", -1));
            return all.get(random.nextInt(all.size()));
        };
        List<String> record = new ArrayList<>(List.of(any.apply("PAS,CLINIC"), any.apply("ADT^A08,ADT^A08,ORU^R01")));
        record.add("PID|1||7^^^HOSP^MR" + any.apply(",~32788511952^^^AUSHIC^MC,~2950156481^^^AUSHIC^MC")
                + "||" + any.apply(",\"\",Ng^Li,Ng^Li^^^^^L~Ng^Lee^^^^^N,Wu^Li^^^^^NOUSE~Ng^Li,^Sukarno,^Lee^^^^^N")
                + "||" + any.apply(",\"\",1980,19800101,198001011200") + "|" + any.apply(",,\"\",F,M,X,U")
                + "||" + any.apply(",\"\",1,9") + "|" + any.apply(",\"\",1 Ash St^^Perth,2 Elm St^^Perth^WA^6000^AUS^H")
                + "||" + any.apply(",\"\",0491570156,0491570156~^NET^Internet^li@example.org"));
        for (int count = random.nextInt(4); count > 0; count--) {
            String action = any.apply("S|,S|,A|1,A|2,U|1,D|1,D|2");
            String status = any.apply("F,F,C,D,W,X");
            record.add(
                    switch (random.nextInt(6)) {
                        case 0 -> "OBX|1|CWE|76689-9^^LN||" + any.apply("F,M,X,UNK,\"\"") + "||||||" + status
                                + any.apply(",|||20250102");
                        case 1 -> "OBX|1|CWE|76691-5^^LN||" + any.apply("man,woman,Sistergirl,UNK,declined") + "||||||"
                                + status;
                        case 2 -> "GSP|1|" + action + "|76691-5^^LN|" + any.apply("man,woman,UNK")
                                + any.apply(",|20190101,|20100101^20120101");
                        case 3 -> "GSP|1|" + action + "|90778-2^^LN|" + any.apply("he,they,NASK");
                        case 4 -> "GSR|1|" + action + "|" + any.apply("F,M") + "|"
                                + any.apply("76689-9^^LN,46098-0^^LN") + any.apply(",|passport");
                        default -> "GSC|1|" + action + "|" + any.apply("male-typical,female-typical") + "||PID^1";
                    });
        }
        return record;
    }

    private static boolean isSilent(List<String> record, PatientFact fact, Pid8 meaning) {
        List<String> pid = List.of(record.get(2).split("\\|", -1));
        Predicate<String> lacks =
                pattern -> record.stream().noneMatch(segment -> segment.matches(".*(" + pattern + ").*"));
        return switch (fact) {
            case NAMES -> pid.get(5).isEmpty();
            case BIRTH_DATE -> pid.get(7).isEmpty();
            case GENDER -> pid.get(8).isEmpty();
            case INDIGENOUS_STATUS -> pid.get(10).isEmpty();
            case ADDRESSES -> pid.get(11).isEmpty();
            case TELECOMS -> pid.get(13).isEmpty();
            case SEX_AT_BIRTH -> lacks.test("GSR|76689-9")
                    && (meaning != Pid8.SEX_AT_BIRTH || pid.get(8).isEmpty());
            case GENDER_IDENTITY -> lacks.test("GSP|76691-5")
                    && (meaning != Pid8.GENDER_IDENTITY || pid.get(8).isEmpty());
            case PRONOUNS -> lacks.test("GSP");
            case RECORDED -> lacks.test("GSR");
            case CLINICAL_SEX -> lacks.test("GSC");
            case IDENTIFIERS -> !pid.get(3).contains("~");
            case DECEASED, STATUS, LANGUAGE -> true;
        };
    }

    private static Applied apply(MemoryTarget target, Pid8 meaning, List<String> record) {
        return target.apply(
                MAPPINGS.get(meaning),
                message(
                        record.get(0),
                        record.get(1),
                        record.subList(2, record.size()).toArray(String[]::new)),
                Checker.NONE);
    }
}

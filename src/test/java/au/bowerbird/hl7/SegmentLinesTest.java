package au.bowerbird.hl7;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Findings;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SegmentLinesTest {
    private static final String HEADER = "MSH|^~\\&|PAS";

    @ParameterizedTest
    @ValueSource(strings = {"AL1|1|DA|Codeine", "IAM|2|DA|Codeine", "DG1|1||I21", "PR1|1||38218", "RXR|PO", "PRT||AD"})
    void aMappedSegmentAfterANoteAndABareLineFeedIsNotPartOfTheNote(String segment) {
        assertThat(SegmentLines.of(HEADER + "\rNTE|1||Seen.\n" + segment, '|', new Findings()))
                .containsExactly(HEADER, "NTE|1||Seen.", segment);
    }

    @ParameterizedTest
    @ValueSource(strings = {"IAM\nNormal.||||||F", "IAM||||||F"})
    void theInternalAuditoryMeatusStaysInItsReport(String rest) {
        String obx = "OBX|1|TX|REPORT||MRI\n" + rest;
        assertThat(SegmentLines.of(HEADER + "\r" + obx, '|', new Findings())).containsExactly(HEADER, obx);
    }
}

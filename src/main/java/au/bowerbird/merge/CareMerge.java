package au.bowerbird.merge;

import au.bowerbird.change.Care;
import au.bowerbird.change.Change;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Origin;
import au.bowerbird.change.Uris;
import au.bowerbird.ledger.Dossier;
import au.bowerbird.ledger.Pages;
import au.bowerbird.ledger.Topic;
import au.bowerbird.ledger.Word;
import au.bowerbird.portrait.Portrait;
import au.bowerbird.portrait.Words;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Encounter;
import org.hl7.fhir.r4.model.Encounter.EncounterStatus;
import org.hl7.fhir.r4.model.Period;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.RelatedPerson;
import org.jspecify.annotations.Nullable;

/** The resources around a patient. One that is invalid is left out, and the rest go on. */
final class CareMerge {
    private final Draft draft;
    private final Chart chart;
    private final ResultMerge results;

    CareMerge(Draft draft, Chart chart) {
        this.draft = draft;
        this.chart = chart;
        this.results = new ResultMerge(draft, chart);
    }

    void apply(Care care) {
        care.relatives().forEach(this::relative);
        Reference encounter = care.visit() == null ? null : visit(care.visit()).orElse(null);
        new OrderMerge(draft, chart, results, encounter).apply(care.orders());
    }

    Optional<Reference> referenceTo(Care.Result result) {
        return results.referenceTo(result);
    }

    private void relative(Care.Relative relative) {
        Care.Part<RelatedPerson> part = relative.part();
        Optional<RelatedPerson> stored = chart.find(RelatedPerson.class, part.key());
        RelatedPerson resource = stored.orElseGet(() -> chart.create(new RelatedPerson(), part.key()));
        if (!new Filing(draft).isOvertaken(resource)) {
            lay(resource, part.resource());
        }
        Pages pages = draft.pages().draft();
        String name = "relative " + BusinessKeys.of(resource).orElseThrow().value();
        Dossier dossier = draft.adopting(pages.edit(name, chart.reference(), known -> stored.isPresent()), resource);
        Map<Topic, Word> words = new Words(draft.supplier().origin())
                .of(relative.person(), result -> Optional.empty())
                .all(draft::word);
        dossier.hear(draft.place(), words, List.of());
        new Portrait(resource, dossier, List.of()).paint();
        if (chart.file(resource, part.key(), part.field())) {
            pages.keep();
        }
    }

    private Optional<Reference> visit(Care.Visit visit) {
        Care.Part<Encounter> part = visit.part();
        Encounter encounter =
                chart.find(Encounter.class, part.key()).orElseGet(() -> chart.create(new Encounter(), part.key()));
        EncounterStatus before = encounter.getStatus();
        lay(encounter, part.resource());
        if (!encounter.hasClass_()) {
            encounter.setClass_(new Coding(Uris.ABSENT_REASON, "unknown", "Unknown"));
        }
        period(encounter, visit);
        if (!visit.statesStatus() && before != null && before != EncounterStatus.UNKNOWN) {
            boolean reopened = before == EncounterStatus.FINISHED
                    && isCurrent()
                    && visit.end().speaks()
                    && visit.end().value() == null;
            encounter.setStatus(reopened ? EncounterStatus.INPROGRESS : before);
        }
        if (encounter.getPeriod().hasEnd() && encounter.getStatus() == EncounterStatus.INPROGRESS) {
            encounter.setStatus(EncounterStatus.FINISHED);
        }
        return chart.save(encounter, part.key(), part.field());
    }

    private void period(Encounter encounter, Care.Visit visit) {
        DateTimeType start = time(encounter.getPeriod().getStartElement(), visit.start());
        DateTimeType end = time(encounter.getPeriod().getEndElement(), visit.end());
        Period period = Elements.period(start, end);
        if (period == null && start != null) {
            draft.findings().leftOut("PV1-45", "the discharge is before the admission");
            period = Elements.period(start, null);
        }
        encounter.setPeriod(period);
    }

    private @Nullable DateTimeType time(DateTimeType stored, Change<DateTimeType> change) {
        DateTimeType time = change.speaks() && (isCurrent() || !stored.hasValue()) ? change.value() : stored;
        return time == null || !time.hasValue() ? null : time.copy();
    }

    private <R extends DomainResource> R lay(R stored, R sent) {
        return isCurrent() ? Overlay.update(stored, sent) : Overlay.fillGaps(stored, sent);
    }

    private boolean isCurrent() {
        return draft.supplier().is(Origin.Standing.CURRENT);
    }
}

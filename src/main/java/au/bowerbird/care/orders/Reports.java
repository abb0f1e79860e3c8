package au.bowerbird.care.orders;

import au.bowerbird.care.Age;
import au.bowerbird.care.Card;
import au.bowerbird.care.Overlay;
import au.bowerbird.care.Register;
import au.bowerbird.change.Care;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Numbered;
import au.bowerbird.change.Uris;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.DiagnosticReport.DiagnosticReportStatus;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.Reference;

/** Reports: which stored one each OBR means, and whether its version is newer. */
@Internal
public record Reports(Orders orders) {
    public static final String ISSUED = "issued";
    static final String CANCELLED = "cancelled";

    /** The status of the version that a DSC cut short, until a whole one comes. */
    private static final String CUT_FROM = "cut from";

    /** A finished version has given values, which outdate a preliminary rendering. */
    private static final String VALUED = "valued";

    static final Set<DiagnosticReportStatus> UNFINISHED = EnumSet.of(
            DiagnosticReportStatus.REGISTERED, DiagnosticReportStatus.PARTIAL, DiagnosticReportStatus.PRELIMINARY);
    static final Set<DiagnosticReportStatus> CALLED_OFF =
            EnumSet.of(DiagnosticReportStatus.CANCELLED, DiagnosticReportStatus.ENTEREDINERROR);
    private static final Set<DiagnosticReportStatus> FINISHED =
            EnumSet.of(DiagnosticReportStatus.FINAL, DiagnosticReportStatus.CORRECTED);

    private record Version(
            Care.Order order,
            Register.Filed<DiagnosticReport> filed,
            Age age,
            List<Optional<Reference>> specimens,
            Results results,
            Renderings renderings,
            Resends resends) {}

    public void apply(List<Care.Order> sent) {
        List<Register.Filed<DiagnosticReport>> reports = identify(sent);
        // Results first: one order's clinical sex may rest on another's result.
        List<Version> versions = IntStream.range(0, sent.size())
                .filter(i ->
                        !register().isSpent(reports.get(i), sent.get(i).facts().issued()))
                .mapToObj(i -> withResults(sent.get(i), reports.get(i)))
                .flatMap(Optional::stream)
                .toList();
        versions.forEach(this::save);
        sent.stream()
                .map(order -> order.facts().parent().isEmpty()
                        ? order.facts().numbers()
                        : order.facts().parentNumbers())
                .distinct()
                .forEach(new Organisms(orders.folder())::tie);
    }

    /**
     * Finds each order's report by its number, test and parent. Where several match, it goes by time, and then by
     * position.
     */
    private List<Register.Filed<DiagnosticReport>> identify(List<Care.Order> sent) {
        List<List<Register.Filed<DiagnosticReport>>> candidates =
                sent.stream().map(this::candidates).toList();
        Map<String, Long> repeats = sent.stream().collect(Collectors.groupingBy(Orders::stem, Collectors.counting()));
        Map<Integer, Register.Filed<DiagnosticReport>> found = new TreeMap<>();
        Set<String> taken = new HashSet<>();
        for (boolean byTime : List.of(true, false)) {
            for (int i = 0; i < sent.size(); i++) {
                String time = Age.text(reportOf(sent.get(i)).getEffective());
                long inMessage = repeats.getOrDefault(Orders.stem(sent.get(i)), 1L);
                for (Register.Filed<DiagnosticReport> filed : candidates.get(i)) {
                    String held = Age.text(filed.resource().getEffective());
                    boolean fits = byTime
                            ? Age.isSameTime(time, held)
                            : candidates.get(i).size() <= inMessage
                                    && (inMessage == 1 || time.isEmpty() || held.isEmpty());
                    if (fits && !found.containsKey(i) && taken.add(filed.card().key())) {
                        found.put(i, filed);
                    }
                }
            }
        }
        for (int i = 0; i < sent.size(); i++) {
            if (!found.containsKey(i)) {
                if (candidates.get(i).size() > 1 && sent.get(i).supersedes()) {
                    orders.folder()
                            .findings()
                            .irregular(
                                    "OBR-7",
                                    "it does not say which report of this number and test is meant; kept beside them");
                }
                found.put(i, orders.create(register(), new DiagnosticReport(), sent.get(i), taken));
            }
        }
        return List.copyOf(found.values());
    }

    private List<Register.Filed<DiagnosticReport>> candidates(Care.Order order) {
        DiagnosticReport sent = reportOf(order);
        List<String> stems = new ArrayList<>();
        if (order.facts().numbers().stream().noneMatch(number -> number.role() == Numbered.Role.FILL)) {
            // An earlier release filed nothing under the placer number of a report that had both.
            for (DiagnosticReport stored :
                    orders.folder().findAll(DiagnosticReport.class, Elements.orderNumbers(sent))) {
                Register.numbersOf(stored)
                        .forEach(number -> stems.add(number.authority() + "^" + number.value() + "^"
                                + stored.getCode().getCodingFirstRep().getCode() + "^"));
            }
        }
        return orders.numbered(register(), order, stems, Numbered.Role.FILL, Numbered.Role.PLAC).stream()
                .filter(filed -> filed.card().parent().equals(order.facts().parent()))
                .filter(filed -> TestCodes.same(filed.resource().getCode(), sent.getCode())
                        || sent.getCode().hasCoding(Uris.ABSENT_REASON, "unknown"))
                .toList();
    }

    /** Applies the order's results. It returns nothing if the order only repeats an earlier version. */
    private Optional<Version> withResults(Care.Order order, Register.Filed<DiagnosticReport> filed) {
        DiagnosticReport stored = filed.resource();
        filed.card().state().putIfAbsent(ISSUED, Age.text(stored.getIssuedElement()));
        boolean isOvertaken = orders.folder().isOvertaken(stored);
        Age age = Age.of(Age.text(order.facts().issued()), filed.card().state(ISSUED))
                .unless(isOvertaken);
        Resends resends = new Resends(filed, order, !isOvertaken);
        if (resends.skips(orders.folder().place())) {
            warnOfAge(order, stored);
            register().note(filed, List.of());
            return Optional.empty();
        }
        resends.prepare();
        if (age == Age.SAME
                && order.facts().cutFrom() == null
                && UNFINISHED.contains(reportOf(order).getStatus())
                && stored.hasStatus()
                && FINISHED.contains(stored.getStatus())) {
            age = Age.OLDER;
        } else if (CALLED_OFF.contains(stored.getStatus())) {
            filed.card().state().putIfAbsent(CANCELLED, filed.card().state(ISSUED)); // an earlier release noted nothing
            if (age == Age.SAME && !CALLED_OFF.contains(statusOf(order)) && !resends.isNewsAgain()) {
                age = new Reissue(orders, order, filed).weigh();
            }
        } else if (age != Age.OLDER && CALLED_OFF.contains(statusOf(order))) {
            new Reissue(orders, order, filed).noteWhatStands();
        }

        List<Optional<Reference>> specimens =
                new Specimens(orders.folder().beside(stored), order, filed.card()).save(age == Age.OLDER);
        Results results = new Results(orders, order, filed, age == Age.OLDER);
        results.apply(specimens);
        return Optional.of(
                new Version(order, filed, age, specimens, results, new Renderings(stored, filed.card()), resends));
    }

    private void warnOfAge(Care.Order order, DiagnosticReport stored) {
        if (!orders.folder().isOvertaken(stored)) {
            orders.folder()
                    .findings()
                    .conflict(
                            Age.text(order.facts().issued()).isEmpty() ? "OBR-25" : "OBR-22",
                            "this version of the report is older than the stored one, so it replaces nothing newer");
        }
    }

    private void save(Version version) {
        Care.Order order = version.order();
        DiagnosticReport report = version.filed().resource();
        Card card = version.filed().card();
        String issued = Age.text(order.facts().issued());
        boolean revives = CALLED_OFF.contains(report.getStatus())
                && !CALLED_OFF.contains(statusOf(order))
                && (version.results().anyStand() || reportOf(order).hasPresentedForm());
        boolean isOlder =
                version.age() == Age.OLDER || (version.age() == Age.SAME && !revives && isOlderByItsContent(version));
        DiagnosticReportStatus status = statusOf(order);
        if (isOlder) {
            warnOfAge(order, report);
            Overlay.addIdentifiers(report, reportOf(order));
            if (!UNFINISHED.contains(status)
                    && status != DiagnosticReportStatus.UNKNOWN
                    && !orders.folder().isOvertaken(report)) {
                version.renderings().underlie(order, reachOf(version), order.supersedes());
            } else if (status == DiagnosticReportStatus.PRELIMINARY
                    && FINISHED.contains(report.getStatus())
                    && !card.state().containsKey(VALUED)
                    && !orders.folder().isOvertaken(report)) {
                version.renderings().underliePreliminary(order);
            }
        } else {
            boolean staysCorrected = version.age() == Age.SAME
                    && report.getStatus() == DiagnosticReportStatus.CORRECTED
                    && status == DiagnosticReportStatus.FINAL;
            if (revives && version.results().anyWereOlder()) {
                orders.folder()
                        .findings()
                        .conflict(
                                "OBX-11",
                                "the report is issued again, but with a result that is older than the stored one, which stays");
            }
            replace(version, revives);
            report.setStatus(
                    staysCorrected
                            ? DiagnosticReportStatus.CORRECTED
                            : status == DiagnosticReportStatus.UNKNOWN && !revives ? report.getStatus() : status);
            card.state().put(ISSUED, issued.isEmpty() ? card.state(ISSUED) : issued);
            DiagnosticReportStatus cutFrom = order.facts().cutFrom();
            card.state().compute(CUT_FROM, (name, before) -> cutFrom == null ? null : cutFrom.toCode());
        }
        if (FINISHED.contains(status)) {
            version.results().dropPreliminaries();
            if (givesValues(order)) {
                card.state().put(VALUED, "");
            }
        } else if (CALLED_OFF.contains(status)) {
            version.results()
                    .cancel(
                            order.deletesAll()
                                    ? ObservationStatus.ENTEREDINERROR
                                    : ObservationStatus.fromCode(status.toCode()));
            card.state().merge(CANCELLED, issued, (before, now) -> Age.of(now, before) == Age.OLDER ? before : now);
        }
        version.resends().note(!isOlder || version.results().anyChanged());
        card.numbers().addAll(order.facts().numbers());
        register()
                .save(
                        version.filed(),
                        order.facts().parentNumbers().stream()
                                .map(Numbered::value)
                                .toList(),
                        order.part().field());
    }

    /** Where OBR-22 does not decide: it may be the original of a correction, or the first part of the stored version. */
    private static boolean isOlderByItsContent(Version version) {
        Care.Order order = version.order();
        DiagnosticReport stored = version.filed().resource();
        DiagnosticReportStatus cutFrom = order.facts().cutFrom();
        DiagnosticReportStatus status = intendedStatus(order);
        String awaited = version.filed().card().state(CUT_FROM);
        boolean wasCorrected = stored.getStatus() == DiagnosticReportStatus.CORRECTED
                || awaited.equals(DiagnosticReportStatus.CORRECTED.toCode());
        boolean isNews = version.results().anyChanged() || version.renderings().areReissuedBy(order);
        if (wasCorrected
                && status == DiagnosticReportStatus.FINAL
                && !isNews
                && !order.supersedes()
                && !onlyAppends(version)) {
            return true;
        } else if (cutFrom != null && stored.hasStatus() && FINISHED.contains(stored.getStatus())) {
            return !isNews
                    && (wasCorrected || status == DiagnosticReportStatus.FINAL)
                    && version.renderings().includes(order);
        }
        return version.results().anyWereOlder() && !awaited.equals(status.toCode());
    }

    static DiagnosticReportStatus statusOf(Care.Order order) {
        DiagnosticReportStatus sent = reportOf(order).getStatus();
        return order.deletesAll() && sent != DiagnosticReportStatus.CANCELLED
                ? DiagnosticReportStatus.ENTEREDINERROR
                : sent;
    }

    /** Returns the status as it was sent, even if a DSC has cut the report short. */
    static DiagnosticReportStatus intendedStatus(Care.Order order) {
        return Objects.requireNonNullElse(
                order.facts().cutFrom(), reportOf(order).getStatus());
    }

    private static boolean givesValues(Care.Order order) {
        return !order.results().stream().allMatch(Care.Result::keepsValue);
    }

    private static boolean onlyAppends(Version version) {
        return version.order().facts().appends()
                || version.results().wereAllAddenda()
                || version.renderings().takesAsAnAddendum(version.order());
    }

    private static Revision.Reach reachOf(Version version) {
        return version.order().facts().appends()
                ? Revision.Reach.MAY_ONLY_ADD
                : version.results().reach();
    }

    /** @param revives the report was called off, and its notice of that is out of date */
    private void replace(Version version, boolean revives) {
        Care.Order order = version.order();
        DiagnosticReport report = version.filed().resource();
        DiagnosticReport sent = reportOf(order);
        boolean onlyAppends = onlyAppends(version);
        if (version.renderings().takesAsAnAddendum(order)) {
            orders.folder().findings().irregular("OBX-11", Addenda.WARNING);
        }

        boolean finishes = report.hasStatus()
                && UNFINISHED.contains(report.getStatus())
                && FINISHED.contains(sent.getStatus())
                && (sent.hasPresentedForm() || givesValues(order));
        boolean outdates = (order.supersedes() || finishes || revives) && !onlyAppends;
        if (outdates) {
            report.setConclusion(null); // it would still tell of the old values
        }
        CodeableConcept code = report.hasCode() && sent.getCode().hasCoding(Uris.ABSENT_REASON, "unknown")
                ? report.getCode()
                : TestCodes.joined(report.getCode(), sent.getCode());
        Overlay.update(report, order.part()).setCode(code);
        if (revives) {
            version.renderings().dropNotice(order);
        }
        boolean wereFinished = finishes && version.renderings().dropPreliminaries();
        version.renderings().replace(order, reachOf(version), wereFinished ? outdates && order.supersedes() : outdates);
        version.specimens()
                .forEach(specimen -> specimen.ifPresent(reference -> Overlay.addOnce(report.getSpecimen(), reference)));
        if (order.seeksRequest()) {
            new Fulfilment(orders.folder()).answer(report, order);
        }
        orders.complete(report, order);
    }

    private Register<DiagnosticReport> register() {
        return new Register<>(orders.folder(), DiagnosticReport.class);
    }

    private static DiagnosticReport reportOf(Care.Order order) {
        return (DiagnosticReport) order.part().resource();
    }
}

package au.bowerbird.merge;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Statement;
import au.bowerbird.change.Statement.Channel;
import au.bowerbird.change.Uris;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.Period;
import org.jspecify.annotations.Nullable;

/** One sex or gender extension on a resource. */
record Entry(Extension extension, @Nullable Stamp stamp, Answer answer) {
    static final String QUALIFIER = "genderElementQualifier";

    private static final Map<Fact, String> SLOTS = Map.of(
            Fact.SEX_AT_BIRTH,
            "birth",
            Fact.RECORDED,
            "recorded",
            Fact.GENDER_IDENTITY,
            "identity",
            Fact.PRONOUNS,
            "pronouns",
            Fact.CLINICAL_SEX,
            "clinical");
    private static final Map<Channel, String> CHANNELS = Map.of(
            Channel.ADMINISTRATIVE,
            "-sex",
            Channel.OBX,
            "-obx",
            Channel.SEGMENT,
            "-segment",
            Channel.FIELD,
            "-field",
            Channel.DECISION,
            "-decision");

    static Entry of(Extension extension) {
        return new Entry(extension, Stamp.of(extension), new Answer(concept(extension, "value")));
    }

    static Entry of(Statement statement, Supplier supplier) {
        Extension extension = new Extension(statement.fact().url());
        extension.addExtension(
                "value", requireNonNull(statement.answer()).concept().copy());
        if (statement.fact() == Fact.SEX_AT_BIRTH) {
            extension.addExtension("type", Elements.sexAtBirthType());
        }
        statement.details().forEach(part -> extension.addExtension(part.copy()));
        return of(supplier.stamp(SLOTS.get(statement.fact()) + CHANNELS.get(statement.channel()), statement.instance())
                .put(extension));
    }

    /** A fact's entries. The one that explains the gender element is {@link GenderMerge}'s. */
    static List<Entry> all(DomainResource resource, Fact fact) {
        return resource.getExtension().stream()
                .filter(extension -> factOf(extension) == fact)
                .map(Entry::of)
                .toList();
    }

    /** Puts our extensions in a fixed order, in the places that they hold, so that history does not show in it. */
    static void arrange(DomainResource resource) {
        List<Extension> all = resource.getExtension();
        Predicate<Extension> ours =
                extension -> Stamp.of(extension) != null || Uris.INDIGENOUS_STATUS.equals(extension.getUrl());
        Iterator<Extension> ordered = all.stream()
                .filter(ours)
                .sorted(Comparator.comparingInt(Entry::placeOf))
                .toList()
                .iterator();
        all.replaceAll(extension -> ours.test(extension) ? ordered.next() : extension);
        Stamp.number(all);
    }

    boolean cameBy(Channel channel) {
        return stamp != null && stamp.slot().endsWith(requireNonNull(CHANNELS.get(channel)));
    }

    boolean isOwnedBy(Supplier supplier) {
        return stamp != null && supplier.owns(stamp);
    }

    boolean isInstance(Stamp other) {
        return stamp != null && !stamp.instance().isEmpty() && stamp.instance().equals(other.instance());
    }

    /** True when this is what a retraction means: by its instance id, else by its value, else any. */
    boolean isNamedBy(Statement retraction, Supplier supplier) {
        if (retraction.action() == Statement.Action.WITHDRAW) {
            return cameBy(retraction.channel());
        }
        if (cameBy(Channel.ADMINISTRATIVE) != (retraction.channel() == Channel.ADMINISTRATIVE)) {
            return false;
        }
        boolean byId = !retraction.instance().isEmpty();
        if (byId && stamp != null && !stamp.instance().isEmpty()) {
            return isInstance(supplier.stamp("", retraction.instance()));
        }
        Answer named = retraction.answer();
        if (retraction.fact() == Fact.RECORDED
                && !(cameBy(retraction.channel())
                        && retraction.details().stream().allMatch(this::fitsKind))) {
            return false;
        }
        return named == null ? !byId : answer.sameAs(named);
    }

    /** The same value, with the same details, from whatever source. */
    boolean saysTheSameAs(Entry other) {
        return Base.compareDeep(extension.getExtension(), other.extension.getExtension(), true);
    }

    boolean hasEnded() {
        return extension.getExtension().stream()
                .anyMatch(part -> part.getValue() instanceof Period period && Elements.hasEnded(period));
    }

    CodeableConcept type() {
        return concept(extension, "type");
    }

    String source() {
        return stamp == null ? "another writer" : stamp.owner();
    }

    /** For another resource, whose gender element it does not explain. */
    Entry copy() {
        Extension copy = extension.copy();
        copy.removeExtension(QUALIFIER);
        return of(copy);
    }

    /** A passport's entry is not a licence's, whatever they say. */
    private boolean fitsKind(Extension part) {
        return !Set.of("type", "sourceDocument").contains(part.getUrl())
                || new Answer(concept(extension, part.getUrl())).sameAs(new Answer((CodeableConcept) part.getValue()));
    }

    private static @Nullable Fact factOf(Extension extension) {
        if (Uris.RECORDED_SEX_OR_GENDER.equals(extension.getUrl())) {
            CodeableConcept type = concept(extension, "type");
            boolean atBirth =
                    type.hasCoding(Uris.SNOMED, Uris.SEX_AT_BIRTH_CODE) || type.hasCoding(Uris.LOINC, "76689-9");
            return atBirth ? Fact.SEX_AT_BIRTH : GenderMerge.isAdministrative(extension) ? null : Fact.RECORDED;
        }
        return Arrays.stream(Fact.values())
                .filter(fact -> fact.url().equals(extension.getUrl()))
                .findFirst()
                .orElse(null);
    }

    private static int placeOf(Extension extension) {
        List<Fact> facts = List.of(Fact.values());
        Fact fact = factOf(extension);
        return fact != null ? facts.indexOf(fact) : GenderMerge.isAdministrative(extension) ? -1 : facts.size();
    }

    private static CodeableConcept concept(Extension extension, String part) {
        for (Extension candidate : extension.getExtension()) {
            if (part.equals(candidate.getUrl()) && candidate.getValue() instanceof CodeableConcept concept) {
                return concept;
            }
        }
        return new CodeableConcept();
    }
}

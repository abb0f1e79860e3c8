package au.bowerbird.merge;

import au.bowerbird.change.Entries;
import au.bowerbird.change.Origin.Standing;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.HumanName.NameUse;

/** A repeating field replaces only the entries that its own source supplied, and doubles none. */
record ListMerge<T extends Element>(Supplier supplier, ListRules<T> rules) {
    void apply(List<T> stored, Entries<T> entries) {
        List<T> replaced =
                stored.stream().filter(entry -> isReplaced(entry, entries)).toList();
        List<T> kept = new ArrayList<>(stored);
        kept.removeAll(replaced);
        List<T> added = new ArrayList<>();
        for (T value : entries.values()) {
            T entry = prepared(value, entries.slot(), replaced);
            if (supplier.is(Standing.CURRENT)) {
                // A message that confirms a table's entry takes it over, so that the table can no longer change it.
                kept.removeIf(other -> rules.same().test(other, entry)
                        && Stamp.is(other, stamp -> stamp.standing() != Standing.CURRENT));
            }
            boolean doubled = Stream.concat(kept.stream(), added.stream())
                    .anyMatch(other -> rules.same().test(other, entry));
            if (!doubled && (supplier.is(Standing.CURRENT) || !replaced.isEmpty() || !hasKind(kept, entry))) {
                added.add(entry);
            }
        }
        Stamp.number(added);
        if (kept.size() + replaced.size() == stored.size() && sameEntries(added, replaced)) {
            return;
        }
        // The newest goes before what other sources sent in the same field.
        kept.addAll(
                (int) kept.stream()
                        .takeWhile(
                                other -> !Stamp.is(other, stamp -> stamp.slot().equals(entries.slot())))
                        .count(),
                added);
        kept.sort(Comparator.comparingInt(rules.rank())
                .thenComparing(ListMerge::standingOf)
                .thenComparing(other -> Stamp.is(other, stamp -> stamp.slot().equals("work"))));
        Stamp.number(kept);
        stored.clear();
        stored.addAll(kept);
    }

    /** A laboratory's copy only stands in until a source with a say supplies an entry of that kind. */
    private boolean isReplaced(T entry, Entries<T> entries) {
        Stamp stamp = Stamp.of(entry);
        if (stamp == null || supplier.is(Standing.COPY)) {
            return false;
        }
        boolean sameSlot = stamp.slot().equals(entries.slot());
        if (sameSlot && supplier.owns(stamp)) {
            return true;
        }
        boolean outranked = supplier.is(Standing.CURRENT) && stamp.standing() != Standing.CURRENT;
        return outranked
                && (entries.values().isEmpty()
                        ? sameSlot
                        : stamp.standing() == Standing.COPY && hasKind(entries.values(), entry));
    }

    @SuppressWarnings("unchecked") // an element's copy has its class
    private T prepared(T value, String slot, List<T> replaced) {
        T entry = supplier.stamp(slot, "").put((T) value.copy());
        if (supplier.origin().fromTable() && replaced.size() == 1) {
            rules.complete().accept(entry, replaced.get(0));
        }
        if (entry instanceof HumanName name
                && !name.hasFamily()
                && name.getUse() != NameUse.USUAL
                && slot.equals("name")) {
            ListRules.asSingleName(name);
        }
        // Another writer may have annotated our entry.
        replaced.stream()
                .filter(before -> rules.same().test(before, entry))
                .findFirst()
                .ifPresent(before -> entry.setExtension(before.getExtension()));
        return entry;
    }

    private boolean hasKind(List<T> entries, T entry) {
        return entries.stream().map(rules.kind()).anyMatch(rules.kind().apply(entry)::equals);
    }

    private boolean sameEntries(List<T> added, List<T> replaced) {
        List<T> ordered =
                added.stream().sorted(Comparator.comparingInt(rules.rank())).toList();
        Stamp.number(ordered);
        return Base.compareDeep(ordered, replaced, true);
    }

    private static Standing standingOf(Element entry) {
        Stamp stamp = Stamp.of(entry);
        return stamp == null ? Standing.CURRENT : stamp.standing();
    }
}

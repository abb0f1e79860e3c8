package au.bowerbird.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Resource;

/**
 * What the manual says is true after a history. It shares no code with the product, keeps plain strings, and knows
 * nothing of FHIR, stamps, batches or replays.
 */
public final class Model {
    private static final class Claim {
        String value;
        boolean copy;
        long since;
        int arrival;
        int dated;
        /** Merged patients who had replaced this value when its source first gave it here. */
        final Set<Person> oldNewsTo = new HashSet<>();
        /** The step in which it was its source's first, undated word, or 0. */
        int firstWord;

        /** Survivors under whose number its source has since taken it back. */
        final Set<Person> takenBackUnder = new HashSet<>();

        void renew() {
            firstWord = 0;
            oldNewsTo.clear();
            takenBackUnder.clear();
        }

        boolean countsFor(Person survivor) {
            return oldNewsTo.isEmpty()
                    && takenBackUnder.stream().noneMatch(above -> above.equals(survivor) || above.isUnder(survivor));
        }
    }

    /** One current answer: rank, then the latest since, then arrival. */
    private static final class OneAnswer {
        final Map<String, Claim> claims = new LinkedHashMap<>();
        final Map<String, Claim> retracted = new HashMap<>();
        final Set<String> spoken = new HashSet<>();
        final Set<String> replaced = new HashSet<>();

        void say(Step step, String value, boolean copy, int dated, boolean echo, List<Person> oldNewsTo) {
            var source = step.source();
            var own = claims.get(source);
            if (value.equals(Step.RETRACT) || (value.equals(Step.CLEAR) && copy)) {
                if (own != null && !own.value.equals(Step.CLEAR)) {
                    retracted.put(source, claims.remove(source));
                    if (value.equals(Step.RETRACT)) {
                        replaced.remove(own.value);
                    }
                }
            } else if (!value.isEmpty() && !value.equals(Step.UNKNOWN)) {
                var claim = own != null ? own : retracted.getOrDefault(source, new Claim());
                boolean first = value.equals(Step.CLEAR) ? claim.value == null : spoken.add(source);
                var winner = winner();
                boolean contradicts = winner != null && (copy || !winner.copy) && !value.equals(winner.value);
                boolean stale = first
                        && dated == 0
                        && (value.equals(Step.CLEAR)
                                || (winner == null
                                        ? replaced.contains(value)
                                        : contradicts && (echo || replaced.contains(value))));
                // Days in 2020 come before every message.
                long since = stale ? Long.MIN_VALUE : dated > 0 ? dated - 1000 : step.n();
                if (!value.equals(claim.value) || (dated > claim.dated && since > claim.since)) {
                    claim.since = since;
                    claim.arrival = step.n();
                }
                if (!value.equals(claim.value) || own == null || dated > claim.dated) {
                    claim.renew();
                }
                if (first && dated == 0 && !value.equals(Step.CLEAR)) {
                    claim.firstWord = step.n();
                    claim.oldNewsTo.addAll(oldNewsTo);
                }
                claim.dated = value.equals(claim.value) ? Math.max(dated, claim.dated) : dated;
                claim.value = value;
                claim.copy = copy;
                claims.put(source, claim);
            }
            var winner = winner();
            claims.values().stream()
                    .filter(claim -> claim.since != Long.MIN_VALUE && (winner == null || winner.copy || !claim.copy))
                    .forEach(claim -> replaced.add(claim.value));
        }

        /** Null is a gap. */
        String now(Person survivor) {
            var winner = winner(claim -> claim.countsFor(survivor));
            return winner == null ? null : winner.value;
        }

        /** Of a loser's answers, beside what the survivor's own sources have said. */
        boolean hasReplaced(String source, String value, boolean copy, OneAnswer survivor) {
            boolean holds =
                    claims.containsKey(source) && claims.get(source).value.equals(value);
            return (holds || !spoken.contains(source))
                    && (isOvertaken(value, copy, holds)
                            || (replaced.contains(value) && survivor.isOvertaken(value, copy, true)));
        }

        boolean isOvertaken(String value, boolean copy, boolean isRepeat) {
            var winner = winner();
            return winner == null
                    ? replaced.contains(value)
                    : (copy || !winner.copy) && !winner.value.equals(value) && (isRepeat || replaced.contains(value));
        }

        Claim winner() {
            return winner(claim -> true);
        }

        Claim winner(Predicate<Claim> counts) {
            var heard = claims.values().stream()
                    .filter(counts)
                    .filter(claim -> claim.since != Long.MIN_VALUE || claim.value.equals(Step.CLEAR))
                    .toList();
            return heard.stream()
                    .filter(claim -> !claim.copy)
                    .max(Comparator.<Claim>comparingLong(claim -> claim.since).thenComparingInt(claim -> claim.arrival))
                    .or(() -> heard.stream().findFirst())
                    .orElse(null);
        }
    }

    /** Captured once: the first source to state it may correct it, and a table may not once a message has confirmed it. */
    private static final class BornAs {
        final Map<String, Claim> claims = new LinkedHashMap<>();
        final Set<String> tables = new HashSet<>();

        void say(Step step) {
            var source = step.source();
            var value = step.bornAs();
            if (step.kind() == Step.Kind.ROW) {
                tables.add(source);
            }
            var own = claims.get(source);
            boolean confirmed = own != null
                    && tables.contains(source)
                    && claims.entrySet().stream()
                            .anyMatch(other -> !tables.contains(other.getKey())
                                    && other.getValue().value.equals(own.value));
            if (value.equals(Step.RETRACT)
                    || value.equals(Step.CLEAR)
                    || (confirmed && !value.isEmpty() && !value.equals(own.value))) {
                claims.remove(source);
            }
            if (value.matches("F|M") && (own == null || !value.equals(own.value))) {
                var claim = new Claim();
                claim.value = value;
                claims.put(source, claim);
            }
        }

        String now(Person survivor) {
            return claims.values().stream()
                    .filter(claim -> claim.countsFor(survivor))
                    .map(claim -> claim.value)
                    .findFirst()
                    .orElse(null);
        }
    }

    /** Every source's entry, the latest first. One that a source replaced is former for all. */
    private static final class Listed {
        final Map<String, Claim> claims = new LinkedHashMap<>();
        final Set<String> spoken = new HashSet<>();
        final Set<String> former = new HashSet<>();
        final Set<String> cleared = new HashSet<>();

        void say(Step step, String value, boolean echo, List<Person> oldNewsTo) {
            var claim = claims.getOrDefault(step.source(), new Claim());
            if (value.equals(Step.CLEAR) && step.isCopy()) {
                claims.remove(step.source());
            } else if (!value.isEmpty() && !value.equals(claim.value)) {
                boolean first = !value.equals(Step.CLEAR) && spoken.add(step.source());
                if (!step.isCopy() && !first && !value.equals(Step.CLEAR)) {
                    former.remove(value);
                    former.add(claim.value);
                } else if (!step.isCopy() && first && cleared.contains(value)) {
                    former.add(value);
                } else if (!step.isCopy() && value.equals(Step.CLEAR)) {
                    cleared.add(claim.value);
                }
                claim.renew();
                if (first) {
                    claim.firstWord = step.n();
                    claim.oldNewsTo.addAll(oldNewsTo);
                }
                claim.arrival = step.n();
                claim.value = value;
                claim.copy = step.isCopy();
                claim.since = first && echo ? step.n() - 1_000_000 : step.n();
                claims.put(step.source(), claim);
                claims.values().stream().filter(held -> !held.copy).forEach(held -> cleared.remove(held.value));
            }
        }

        boolean hasReplaced(String source, String value, Listed survivor) {
            boolean holds =
                    claims.containsKey(source) && claims.get(source).value.equals(value);
            boolean replacedThere = claims.entrySet().stream().anyMatch(own -> {
                var there = survivor.claims.get(own.getKey());
                return own.getValue().value.equals(value)
                        && there != null
                        && !there.copy
                        && there.arrival > own.getValue().arrival
                        && !there.value.equals(value)
                        && !there.value.equals(Step.CLEAR);
            });
            return (holds || !spoken.contains(source))
                    && (former.contains(value) || cleared.contains(value) || replacedThere);
        }

        String now(Person survivor) {
            var counted = claims.values().stream()
                    .filter(claim -> claim.countsFor(survivor))
                    .toList();
            var own = counted.stream()
                    .filter(claim -> !claim.copy)
                    .sorted(Comparator.comparingLong(claim -> -claim.since))
                    .toList();
            var heard = own.isEmpty() ? counted.stream().limit(1) : own.stream();
            return counted.isEmpty()
                    ? null
                    : heard.map(claim -> claim.value)
                            .filter(value -> !value.equals(Step.CLEAR) && !former.contains(value))
                            .distinct()
                            .collect(Collectors.joining("; "));
        }
    }

    private static final class Person {
        boolean hasPatient;
        Person mergedInto;
        final List<Person> merged = new ArrayList<>();
        int mergedAt;
        /** The facts of which a source has repeated its word under the survivor's number, since the merge. */
        final Set<String> echoed = new HashSet<>();

        final Listed names = new Listed();
        final Listed streets = new Listed();
        final OneAnswer sex = new OneAnswer();
        final OneAnswer pronouns = new OneAnswer();
        final BornAs bornAs = new BornAs();
        final Set<Integer> marks = new TreeSet<>();
        final Map<String, String> lastSaid = new HashMap<>();

        Person survivor() {
            return mergedInto == null ? this : mergedInto.survivor();
        }

        Stream<Claim> claims() {
            return Stream.of(names.claims, streets.claims, sex.claims, pronouns.claims, bornAs.claims)
                    .flatMap(bySource -> bySource.values().stream());
        }

        Stream<Person> below() {
            return merged.stream().flatMap(each -> Stream.concat(Stream.of(each), each.below()));
        }

        boolean isUnder(Person other) {
            return mergedInto != null && (mergedInto.equals(other) || mergedInto.isUnder(other));
        }
    }

    private final Map<Integer, Person> people = new TreeMap<>();

    /** A stranger's record is held, and changes nothing. */
    public void apply(Step step) {
        if (step.stranger()) {
            return;
        }
        var person = person(step.patient());
        person.hasPatient |= person.mergedInto == null;
        if (step.kind() == Step.Kind.MERGE) {
            person(step.other()).mergedInto = person;
            person.merged.add(person(step.other()));
            person(step.other()).mergedAt = step.n();
            person(step.other()).echoed.clear();
        } else if (step.kind() == Step.Kind.UNMERGE) {
            var family = Stream.concat(
                            Stream.of(person.survivor()), person.survivor().below())
                    .toList();
            person(step.other()).mergedInto.merged.remove(person(step.other()));
            person(step.other()).mergedInto = null;
            person(step.other()).hasPatient = true;
            family.forEach(each -> each.claims().forEach(claim -> {
                claim.oldNewsTo.removeIf(loser -> !loser.isUnder(each));
                claim.takenBackUnder.removeIf(survivor -> !each.isUnder(survivor));
            }));
        } else if (step.kind() != Step.Kind.ROW) {
            person.marks.add(step.mark());
        }
        var source = step.source();
        boolean isRow = step.kind() == Step.Kind.ROW;
        takeBack(person, step, "street", step.street(), each -> each.streets.claims);
        takeBack(person, step, "pronouns", step.pronouns(), each -> each.pronouns.claims);
        takeBack(person, step, "born as", step.bornAs(), each -> each.bornAs.claims);
        person.names.say(
                step,
                step.given(),
                echoes(person, step, "name", step.given()),
                under(person, each -> each.names.hasReplaced(source, step.given(), person.names)));
        person.streets.say(
                step,
                step.street(),
                echoes(person, step, "street", step.street()),
                under(person, each -> each.streets.hasReplaced(source, step.street(), person.streets)));
        person.sex.say(
                step,
                step.sex(),
                step.isCopy(),
                0,
                echoes(person, step, "sex", step.sex()),
                under(person, each -> each.sex.hasReplaced(source, step.sex(), step.isCopy(), person.sex)));
        person.pronouns.say(
                step,
                step.pronouns(),
                isRow,
                step.answeredOn(),
                echoes(person, step, "pronouns", step.pronouns() + (step.answeredOn() == 0 ? "" : " dated")),
                under(person, each -> each.pronouns.hasReplaced(source, step.pronouns(), isRow, person.pronouns)));
        echoes(person, step, "born as", step.bornAs());
        person.bornAs.say(step);
    }

    /** After a merge, a source's new retraction, or new sex at birth, also takes back what it said of the losers. */
    private void takeBack(
            Person person, Step step, String fact, String value, Function<Person, Map<String, Claim>> claims) {
        var key = step.source() + fact;
        boolean takesBack = value.equals(Step.RETRACT) || value.equals(Step.CLEAR) || value.matches("F|M");
        if (takesBack
                && !value.equals(person.lastSaid.get(key))
                && under(person, each -> value.equals(each.lastSaid.get(key))).isEmpty()) {
            var joining = step.kind() == Step.Kind.MERGE ? person(step.other()) : null;
            under(person, each -> !each.equals(joining) && !each.isUnder(joining)).stream()
                    .map(each -> claims.apply(each).get(step.source()))
                    .filter(claim -> claim != null && !claim.value.equals(Step.CLEAR))
                    .forEach(claim -> claim.takenBackUnder.add(person));
        }
    }

    private List<Person> under(Person person, Predicate<Person> test) {
        return person.below().filter(test).toList();
    }

    /** Fails unless these resources are just what the history leaves. */
    public void check(String prefix, List<? extends Resource> resources) {
        var charts = Charts.of(prefix, resources);
        assertThat(charts.keySet())
                .containsExactlyInAnyOrderElementsOf(people.keySet().stream()
                        .filter(number -> person(number).hasPatient)
                        .toList());
        charts.forEach((number, chart) -> {
            var person = person(number);
            var merged = under(person, other -> true);
            var marks = Stream.concat(Stream.of(person), merged.stream())
                    .flatMap(each -> each.marks.stream())
                    .toList();
            assertThat(chart.active()).as("%d is active", number).isEqualTo(person.mergedInto == null);
            assertThat(chart.marks())
                    .as("results and visits of %d", number)
                    .containsExactlyInAnyOrderElementsOf(chart.active() ? marks : List.of());
            if (chart.active()) {
                checkFact("names of " + number, chart.names(), person, merged, each -> each.names.now(person));
                checkFact("addresses of " + number, chart.streets(), person, merged, each -> each.streets.now(person));
                checkFact("sex of " + number, chart.sex(), person, merged, each -> each.sex.now(person));
                checkFact("pronouns of " + number, chart.pronouns(), person, merged, each -> each.pronouns.now(person));
                checkFact("sex at birth of " + number, chart.bornAs(), person, merged, each -> each.bornAs.now(person));
            }
            assertThat(chart.observedBornAs())
                    .as("the Observation of %d", number)
                    .isEqualTo(chart.bornAs());
        });
    }

    boolean isLive(int number) {
        return person(number).mergedInto == null;
    }

    boolean isMergedInto(int number, int other) {
        return person(other).equals(person(number).mergedInto);
    }

    boolean isNamed(int number) {
        return !person(number).names.spoken.isEmpty();
    }

    /** A merged patient only fills a gap. Nothing says which of several does. */
    private static void checkFact(
            String what, String actual, Person person, List<Person> merged, Function<Person, String> fact) {
        var own = fact.apply(person);
        var allowed = (own != null ? Stream.of(own) : merged.stream().map(fact).filter(Objects::nonNull))
                .map(value -> value.replace(Step.CLEAR, ""))
                .toList();
        if (allowed.size() < 2) {
            assertThat(actual).as(what).isEqualTo(String.join("", allowed));
        } else if (!allowed.contains(actual)) {
            assertThat(actual.split("; "))
                    .as(what)
                    .isSubsetOf(String.join("; ", allowed).split("; ", -1));
        }
    }

    /** What a source said of a patient who was merged into this one is no news here. */
    private boolean echoes(Person person, Step step, String fact, String value) {
        var key = step.source() + fact;
        boolean isNews = !value.isEmpty() && !value.equals(person.lastSaid.put(key, value));
        boolean echoes =
                !under(person, other -> value.equals(other.lastSaid.get(key))).isEmpty();
        if (echoes && isNews) {
            under(person, other -> person.equals(other.mergedInto) && other.echoed.add(fact))
                    .forEach(loser -> doubtEarlierWords(person, loser, fact));
        }
        return echoes;
    }

    /** The loser's history now speaks for the survivor, so a first word from before the merge may be a stale copy too. */
    private void doubtEarlierWords(Person person, Person loser, String fact) {
        Function<Person, Listed> list = each -> fact.equals("name") ? each.names : each.streets;
        Function<Person, OneAnswer> answer = each -> fact.equals("sex") ? each.sex : each.pronouns;
        boolean isList = fact.matches("name|street");
        if (!fact.equals("born as")) {
            (isList ? list.apply(person).claims : answer.apply(person).claims).forEach((source, claim) -> {
                if (claim.firstWord > 0 && claim.firstWord < loser.mergedAt) {
                    claim.oldNewsTo.addAll(under(
                            person,
                            each -> (each.equals(loser) || each.isUnder(loser))
                                    && (isList
                                            ? list.apply(each).hasReplaced(source, claim.value, new Listed())
                                            : answer.apply(each)
                                                    .hasReplaced(source, claim.value, claim.copy, new OneAnswer()))));
                }
            });
        }
    }

    private Person person(int number) {
        return people.computeIfAbsent(number, unused -> new Person());
    }
}

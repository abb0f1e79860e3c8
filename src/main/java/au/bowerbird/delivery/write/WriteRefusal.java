package au.bowerbird.delivery.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.delivery.ProfileClaims;
import au.bowerbird.delivery.server.FhirReplies;
import au.bowerbird.delivery.server.Limit;
import au.bowerbird.delivery.server.Limits;
import au.bowerbird.delivery.server.Needs;
import au.bowerbird.delivery.server.ServerFailure;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads a server's refusal of a bundle for a limit that it announces. Servers word these freely, so the patterns are wide. */
record WriteRefusal(ServerFailure failure, ShipmentPart parcel, Limits limits, Needs needs) {
    static final String CHOOSE_AN_ID = "choose an id";

    private static final String EXCESS =
            "(?!.*\\brate\\b)(?=.*(too.(many|large|big|long|costly)|exceed|more .*than|at most|limit|maximum))";
    private static final String TOO_MANY = "^" + EXCESS + ".*(entries|entry count|operations)";
    private static final String TOO_LARGE =
            "^" + EXCESS + ".*\\b(bundle|transaction|batch|request|body|payload)\\b(?![.\\[])";
    private static final String CYCLE = "circular|cyclic|\\bcycles?\\b";
    private static final String NO_TRANSACTIONS =
            "^(?=.*(not.(supported|allowed|enabled|implemented)|unsupported|not support|only batch)).*transaction";
    private static final String NO_CLIENT_IDS = "client.{0,30}\\bids?\\b|update.?(as.)?create|upsert";
    private static final String UNKNOWN_PROFILE =
            "^(?=.*(profile|StructureDefinition)).*(unknown|unresolv|non.?exist|(failed|unable) to (retrieve|resolve|locate|find|load)"
                    + "|not (be |been )?(found|resolved|checked|known|supported|exist|loaded))";

    private static final Set<Integer> OF_THE_CONTENT = Set.of(400, 409, 412, 413, 422, 501);
    private static final Set<Integer> OF_A_CLIENT_ID = Set.of(400, 403, 404, 405, 422);
    private static final Pattern NUMBER = Pattern.compile("(?<![\\w.-])\\d{1,5}(?![\\w-]|\\.\\d)");
    /** A 408 or a bare 413 may have been chance, and must not leave us with tiny bundles. */
    private static final int FEWEST_ENTRIES = 32;

    private static final int FEWEST_BYTES = 32 << 10;

    record Lesson(Limit limit, int toTry, int toRemember) {
        Lesson(Limit limit, int value) {
            this(limit, value, value);
        }
    }

    /** A limit to lower. With none, it throws the failure, with what the bundle needed. */
    Lesson lesson() {
        var blamed = failure.entry().map(List::of).orElse(parcel.entries());
        var unknown = unknownProfiles(blamed);
        if (!unknown.isEmpty()) {
            // One that the server has taken before may only be named in a fault of this record's.
            throw unknown.stream().allMatch(needs::wasEverAllowed) ? failure.denying(unknown) : failure.common(unknown);
        }
        return (failure.entry().isEmpty() ? ofTheBundle() : Optional.<Lesson>empty())
                .or(() -> Optional.of(new Lesson(Limit.CLIENT_IDS, 0))
                        .filter(lesson -> blamed.stream().anyMatch(PlannedEntry::isProvenance) && mayRefuseOurId()))
                .orElseThrow(() -> failure.needing(ShipmentPart.permissionsFor(blamed)));
    }

    private Optional<Lesson> ofTheBundle() {
        int status = failure.status();
        int entries = parcel.entries().size();
        boolean isOfContent = OF_THE_CONTENT.contains(status) && entries > 1;
        if (isOfContent && failure.says(TOO_MANY)) {
            return Optional.of(new Lesson(Limit.BUNDLE_ENTRIES, statedBelow(entries)));
        } else if (status == 408 && entries > FEWEST_ENTRIES) {
            return Optional.of(new Lesson(Limit.BUNDLE_ENTRIES, Integer.highestOneBit(entries - 1)));
        } else if (isOfContent && (status == 413 || failure.says(TOO_LARGE))) {
            int bytes = Integer.highestOneBit(
                    Math.min(parcel.json().getBytes(UTF_8).length, limits.of(Limit.BUNDLE_BYTES)) - 1);
            return Optional.of(new Lesson(Limit.BUNDLE_BYTES, bytes, Math.max(bytes, FEWEST_BYTES)));
        } else if (entries > 1 && limits.allow(Limit.CYCLES) && failure.says(CYCLE)) {
            return Optional.of(new Lesson(Limit.CYCLES, 0));
        } else if (limits.allow(Limit.TRANSACTIONS)
                && !failure.leavesDoubt()
                && !(parcel.choosesAnId() && failure.says(NO_CLIENT_IDS))
                && (failure.says(NO_TRANSACTIONS) || ((status == 405 || status == 501) && !mayRefuseOurId()))) {
            return Optional.of(new Lesson(Limit.TRANSACTIONS, 0));
        }
        return Optional.empty();
    }

    /** The number that the refusal names, or else the next power of two. */
    private int statedBelow(int entries) {
        return NUMBER.matcher(String.join(" ", FhirReplies.complaints(failure.answer()))
                        .replaceAll("(?<=\\d),(?=\\d{3}\\b)", ""))
                .results()
                .mapToInt(number -> Integer.parseInt(number.group()))
                .filter(number -> number > 0 && number < entries)
                .max()
                .orElse(Integer.highestOneBit(entries - 1));
    }

    /**
     * Whether the server may be refusing an id that we chose. Some servers say no more than "not found", so we suspect
     * this until the server has taken one.
     */
    private boolean mayRefuseOurId() {
        return parcel.choosesAnId()
                && OF_A_CLIENT_ID.contains(failure.status())
                && (failure.says(NO_CLIENT_IDS) || !needs.wasEverAllowed(CHOOSE_AN_ID));
    }

    /** Gives the profiles that the refusal names. If it names none, it gives those that the server has never taken. */
    private Set<String> unknownProfiles(List<PlannedEntry> entries) {
        var complaints = failure.complaintsLike(UNKNOWN_PROFILE);
        Predicate<String> isNamed = claim -> complaints.stream().anyMatch(complaint -> Pattern.compile(
                        Pattern.quote(claim.substring(ProfileClaims.CLAIM.length())) + "(?![\\w-])")
                .matcher(complaint)
                .find());
        var claims = complaints.isEmpty() || failure.leavesDoubt() ? Set.<String>of() : ShipmentPart.claimsIn(entries);
        return claims.stream()
                .filter(claims.stream().anyMatch(isNamed) ? isNamed : claim -> !needs.wasEverAllowed(claim))
                .collect(Collectors.toSet());
    }
}

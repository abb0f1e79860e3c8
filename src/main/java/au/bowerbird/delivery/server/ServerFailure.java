package au.bowerbird.delivery.server;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Outage;
import au.bowerbird.delivery.ProfileClaims;
import au.bowerbird.delivery.write.PlannedEntry;
import au.bowerbird.security.credentials.CredentialsException;
import ca.uhn.fhir.parser.DataFormatException;
import ca.uhn.fhir.rest.server.exceptions.BaseServerResponseException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.http.conn.ConnectTimeoutException;
import org.jspecify.annotations.Nullable;

/** A request to the FHIR server failed. The message is safe to log; the answer may hold patient data. */
@Internal
public final class ServerFailure extends RuntimeException implements Outage {
    private static final long serialVersionUID = 1L;

    public enum Kind {
        /** No record is to blame: wait, and try again. */
        OUTAGE,
        /** The server has asked us to slow down. */
        THROTTLE,
        /** It may be an outage, or something in one record. The probe decides. */
        FAULT,
        /** Like a fault, but the server has said that the content is wrong. */
        REFUSAL,
        /** Every record with the same needs gets it, until someone mends a setting or the server. */
        COMMON
    }

    private static final Set<Integer> DENIALS = Set.of(401, 403, 404, 405, 501);
    private static final int CHARACTERS_READ = 2000;
    private static final String SILENCE = "the FHIR server did not answer in time (bowerbird.fhir.timeout)";

    private final Kind kind;
    private final int status;
    private final String answer;
    private final Duration retryAfter;

    private final transient Set<String> needs;
    /** The one entry of a bundle that failed. */
    private final transient @Nullable PlannedEntry entry;

    private ServerFailure(Kind kind, String summary, int status, String answer, Duration retryAfter) {
        super(summary, null, false, false);
        this.kind = kind;
        this.status = status;
        this.answer = answer;
        this.retryAfter = retryAfter;
        this.needs = Set.of();
        this.entry = null;
    }

    private ServerFailure(ServerFailure same, Kind kind, Set<String> needs, @Nullable PlannedEntry entry) {
        super(same.getMessage(), null, false, false);
        this.kind = kind;
        this.status = same.status;
        this.answer = same.answer;
        this.retryAfter = same.retryAfter;
        this.needs = needs;
        this.entry = entry;
    }

    static ServerFailure ignoring(String parameter) {
        return of(Kind.COMMON, "the FHIR server ignores the search parameter " + parameter);
    }

    public static ServerFailure of(Kind kind, String summary) {
        return new ServerFailure(kind, summary, 0, "", Duration.ZERO);
    }

    public static ServerFailure answered(int status, String answer, Duration retryAfter) {
        boolean fhir = FhirReplies.isOperationOutcome(answer);
        return new ServerFailure(
                kind(status, fhir, retryAfter),
                "the FHIR server answered HTTP " + status + (fhir || status >= 400 ? "" : " with no FHIR in it"),
                status,
                answer,
                retryAfter);
    }

    public static ServerFailure broken(IOException e) {
        var name = e.getClass().getSimpleName();
        if (e instanceof CredentialsException) {
            return of(Kind.OUTAGE, "cannot sign in to the FHIR server: " + e.getMessage());
        } else if (e instanceof ConnectException
                || e instanceof ConnectTimeoutException
                || e instanceof NoRouteToHostException
                || e instanceof UnknownHostException) {
            return of(Kind.OUTAGE, "cannot connect to the FHIR server (" + name + ")");
        } else if (e instanceof SSLHandshakeException || e instanceof SSLPeerUnverifiedException) {
            return of(Kind.OUTAGE, "the TLS handshake with the FHIR server failed: " + e.getMessage());
        } else if (e instanceof SocketTimeoutException) {
            return of(Kind.FAULT, SILENCE);
        }
        return of(Kind.FAULT, "the connection to the FHIR server broke (" + name + ")");
    }

    /** Camel and HAPI each wrap what the HTTP client throws. */
    static ServerFailure within(RuntimeException wrapped) {
        var failure = ExceptionUtils.throwableOfType(wrapped, ServerFailure.class);
        var broken = ExceptionUtils.throwableOfType(wrapped, IOException.class);
        if (failure != null) {
            return failure;
        } else if (ExceptionUtils.indexOfType(wrapped, DataFormatException.class) >= 0
                || (broken == null && ExceptionUtils.indexOfType(wrapped, BaseServerResponseException.class) >= 0)) {
            return of(Kind.FAULT, "the FHIR server's answer is not the FHIR that was asked for");
        }
        return broken != null
                ? broken(broken)
                : of(
                        Kind.FAULT,
                        "a route in routes/fhir.yaml failed ("
                                + ExceptionUtils.getRootCause(wrapped)
                                        .getClass()
                                        .getSimpleName() + ")");
    }

    public ServerFailure of(PlannedEntry refused) {
        return new ServerFailure(this, kind, needs, refused);
    }

    /** Adds what the request needed, if the server may be denying one of those things. */
    public ServerFailure needing(Set<String> all) {
        return mayBeADenial() || kind == Kind.COMMON ? denying(all) : this;
    }

    public ServerFailure denying(Set<String> perhaps) {
        return new ServerFailure(this, kind, perhaps, entry);
    }

    public ServerFailure common(Set<String> denied) {
        return new ServerFailure(this, Kind.COMMON, denied, entry);
    }

    private static Kind kind(int status, boolean fhir, Duration retryAfter) {
        if (status == 407) {
            return Kind.OUTAGE;
        } else if (status == 429 || (status == 503 && retryAfter.toMillis() > 0)) {
            return Kind.THROTTLE;
        }
        return status == 413 || (fhir && (status == 400 || status == 422)) ? Kind.REFUSAL : Kind.FAULT;
    }

    /** What to say when every record fails this way. */
    public String ofEveryRecord() {
        return ofSomeRecords()
                + ((status > 0 && status < 400) || status == 404 || status == 405 ? ": check BOWERBIRD_FHIR_URL" : "");
    }

    /** Describes the failure when the probe has shown that the server's address is right. */
    public String ofSomeRecords() {
        return getMessage()
                + switch (status) {
                    case 401, 403 -> ": check the credentials";
                    case 407 -> ", from a proxy: check bowerbird.fhir.proxy.user and .password";
                    default -> "";
                };
    }

    /** @param denied like "create Observation" */
    String ofEveryRecordThatNeeds(String denied) {
        return getMessage() + " for every record that needs to " + denied + ": " + advice();
    }

    /** What mends a denial of its needs. */
    public String advice() {
        if (needs.stream().anyMatch(need -> need.startsWith(ProfileClaims.CLAIM))) {
            return "load the profile on the server, or leave it out of bowerbird.fhir.profiles";
        }
        return status == 401 || status == 403
                ? "check that the credentials allow it, and any bowerbird.fhir.oauth.scope"
                : "the server at BOWERBIRD_FHIR_URL must support it";
    }

    /** Describes the failure with the server's own words, which may hold patient data. */
    public String ofOneRecord() {
        var complaints = String.join("; ", FhirReplies.complaints(answer));
        return getMessage() + (complaints.isEmpty() ? "" : ": " + complaints);
    }

    public boolean says(String pattern) {
        return !complaintsLike(pattern).isEmpty();
    }

    /** An answer that is no OperationOutcome counts as one complaint. */
    public List<String> complaintsLike(String pattern) {
        var like = Pattern.compile(pattern, Pattern.CASE_INSENSITIVE | Pattern.DOTALL);
        return (FhirReplies.isOperationOutcome(answer) ? FhirReplies.complaints(answer) : List.of(answer))
                .stream()
                        .map(complaint -> StringUtils.left(complaint, CHARACTERS_READ))
                        .filter(like.asPredicate())
                        .toList();
    }

    boolean mayBeADenial() {
        return DENIALS.contains(status);
    }

    public Set<String> needs() {
        return needs;
    }

    public Optional<PlannedEntry> entry() {
        return Optional.ofNullable(entry);
    }

    /** Whether the server may have committed the transaction all the same. */
    public boolean leavesDoubt() {
        return status < 300 || (status >= 500 && status != 501) || status == 408;
    }

    /** Whether we gave up waiting for an answer. */
    public boolean isSilence() {
        return getMessage().equals(SILENCE);
    }

    public Kind kind() {
        return kind;
    }

    /** Returns the HTTP status, or zero if there was no HTTP answer. */
    public int status() {
        return status;
    }

    public String answer() {
        return answer;
    }

    public Duration retryAfter() {
        return retryAfter;
    }

    @Override
    public String getMessage() {
        return Objects.requireNonNull(super.getMessage());
    }
}

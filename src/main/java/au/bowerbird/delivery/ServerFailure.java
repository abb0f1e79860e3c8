package au.bowerbird.delivery;

import au.bowerbird.journal.Outcome;
import au.bowerbird.security.credentials.CredentialsException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.apache.http.conn.ConnectTimeoutException;

/** A request to the FHIR server failed. The message is safe to log; the answer may hold patient data. */
final class ServerFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    enum Kind {
        /** No record is to blame: wait, and try again. */
        OUTAGE,
        /** Likely an outage, but it may be something in one record that upsets the server or a gateway. */
        FAULT,
        /** Someone else wrote first: read and merge again. */
        CONFLICT,
        /** The server will never take this content. */
        REJECTED
    }

    private static final Set<Integer> FAULTS = Set.of(400, 403, 410, 422, 500, 502, 504);

    private final Kind kind;
    private final int status;
    private final String answer;
    private final Duration retryAfter;
    private transient List<Outcome> attempted = List.of();

    private ServerFailure(Kind kind, String summary, int status, String answer, Duration retryAfter) {
        super(summary, null, false, false);
        this.kind = kind;
        this.status = status;
        this.answer = answer;
        this.retryAfter = retryAfter;
    }

    static ServerFailure of(Kind kind, String summary) {
        return new ServerFailure(kind, summary, 0, "", Duration.ZERO);
    }

    static ServerFailure answered(int status, String answer, Duration retryAfter) {
        boolean fhir = Answers.isOperationOutcome(answer);
        return new ServerFailure(kind(status, fhir), summary(status, fhir), status, answer, retryAfter);
    }

    static ServerFailure broken(IOException e) {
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
            return of(Kind.FAULT, "the FHIR server did not answer in time (bowerbird.fhir.timeout)");
        }
        return of(Kind.FAULT, "the connection to the FHIR server broke (" + name + ")");
    }

    private static Kind kind(int status, boolean fhir) {
        if (status == 409 || status == 412) {
            return Kind.CONFLICT;
        } else if (status == 413 || (fhir && (status == 400 || status == 422))) {
            return Kind.REJECTED;
        }
        return FAULTS.contains(status) ? Kind.FAULT : Kind.OUTAGE;
    }

    private static String summary(int status, boolean fhir) {
        var summary = "the FHIR server answered HTTP " + status;
        if (status == 401 || status == 403) {
            return summary + ": check the credentials";
        } else if (status < 400 || status == 404 || status == 405) {
            return summary + (fhir ? "" : " with no FHIR in it") + ": check BOWERBIRD_FHIR_URL";
        }
        return summary;
    }

    /** A search may be refused for one record's number, but the server may as well be refusing them all. */
    ServerFailure whileReading() {
        var blame = kind == Kind.OUTAGE || status == 0 ? Kind.OUTAGE : Kind.FAULT;
        return new ServerFailure(blame, getMessage(), status, answer, retryAfter);
    }

    ServerFailure after(List<Outcome> attempted) {
        this.attempted = attempted;
        return this;
    }

    /** The outcomes that the failed transaction would have had; none if it never came to that. */
    List<Outcome> attempted() {
        return attempted;
    }

    /** Whether the server may have committed the transaction all the same. */
    boolean leavesDoubt() {
        return status < 300 || status >= 500 || status == 408;
    }

    Kind kind() {
        return kind;
    }

    /** Zero if there was no HTTP answer. */
    int status() {
        return status;
    }

    String answer() {
        return answer;
    }

    Duration retryAfter() {
        return retryAfter;
    }

    @Override
    public String getMessage() {
        return Objects.requireNonNull(super.getMessage());
    }
}

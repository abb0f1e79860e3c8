package au.bowerbird.ops;

/** A request that cannot be met. Its message is for the person who asked, and is never logged. */
public final class RequestFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;

    /** Takes the HTTP status to answer with. */
    public RequestFailure(int status, String message) {
        super(message, null, false, false);
        this.status = status;
    }

    public static RequestFailure bad(String message) {
        return new RequestFailure(400, message);
    }

    static RequestFailure missing(String message) {
        return new RequestFailure(404, message);
    }

    static RequestFailure conflict(String message) {
        return new RequestFailure(409, message);
    }

    public int status() {
        return status;
    }
}

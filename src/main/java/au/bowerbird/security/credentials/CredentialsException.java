package au.bowerbird.security.credentials;

import java.io.IOException;

/** There are no credentials to send just now, so the request was not made. The message holds no secret. */
public final class CredentialsException extends IOException {
    private static final long serialVersionUID = 1L;

    CredentialsException(String cause) {
        super(cause);
    }
}

package au.bowerbird.security.credentials;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;

/** What goes in a request's Authorization header. */
interface Credentials {
    String header() throws CredentialsException;

    /** The server answered 401 to the last header. */
    default void refused() {}

    static String basic(String user, String password) {
        return "Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8));
    }

    static String bearer(String token) throws CredentialsException {
        if (!token.matches("\\p{Graph}+")) {
            throw new CredentialsException("the bearer token is not one word of ASCII");
        }
        return "Bearer " + token;
    }
}

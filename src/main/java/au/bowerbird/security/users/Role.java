package au.bowerbird.security.users;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** What a user may do. An operator may do everything. */
public enum Role {
    SENDER,
    VIEWER,
    OPERATOR;

    public static Optional<Role> named(String name) {
        return Stream.of(values()).filter(role -> role.toString().equals(name)).findAny();
    }

    /** The name in the users file and in a token. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}

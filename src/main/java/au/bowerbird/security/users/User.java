package au.bowerbird.security.users;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.SecureRandom;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bouncycastle.crypto.generators.OpenBSDBCrypt;

/** A line of the users file: {@code name:hash:role,role}. A fault is an IllegalArgumentException that quotes nothing. */
public record User(String name, String hash, List<Role> roles) {
    private static final int COST = 11;
    private static final int SALT_BYTES = 16;
    private static final int SHORTEST_PASSWORD = 8;

    /** bcrypt ignores whatever comes after this many bytes. */
    private static final int LONGEST_PASSWORD = 72;

    public User {
        require(name.matches("[\\w.@+-]{1,64}"), "a name is 1 to 64 letters, digits or the signs . _ @ + -");
        require(hash.matches("\\$2[aby]\\$(0[4-9]|1[0-6])\\$[./A-Za-z0-9]{53}"), "the password is not a bcrypt hash");
    }

    public static User withPassword(String name, String password, List<String> roles) {
        var bytes = password.getBytes(UTF_8);
        require(
                password.length() >= SHORTEST_PASSWORD && bytes.length <= LONGEST_PASSWORD,
                "a password has at least " + SHORTEST_PASSWORD + " characters and at most " + LONGEST_PASSWORD
                        + " bytes");
        var salt = new byte[SALT_BYTES];
        new SecureRandom().nextBytes(salt);
        return new User(name, OpenBSDBCrypt.generate(bytes, salt, COST), roles(roles.stream()));
    }

    static User parse(String line) {
        var parts = line.strip().split(":", -1);
        require(parts.length == 3, "a line is name:hash:roles");
        return new User(parts[0], parts[1], roles(Stream.of(parts[2].split(",", -1))));
    }

    String line() {
        return name + ":" + hash + ":" + roles.stream().map(Role::toString).collect(Collectors.joining(","));
    }

    /** Slow by design. */
    boolean hasPassword(String password) {
        return OpenBSDBCrypt.checkPassword(hash, password.getBytes(UTF_8));
    }

    @Override
    public String toString() {
        return name;
    }

    private static List<Role> roles(Stream<String> names) {
        return names.map(name -> Role.named(name.strip())
                        .orElseThrow(() -> new IllegalArgumentException("a role is sender, viewer or operator")))
                .distinct()
                .toList();
    }

    private static void require(boolean met, String rule) {
        if (!met) {
            throw new IllegalArgumentException(rule);
        }
    }
}

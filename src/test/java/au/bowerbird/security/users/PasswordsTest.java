package au.bowerbird.security.users;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import au.bowerbird.settings.SetupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PasswordsTest {
    /** crypt_blowfish's test vector for the password U*U. */
    private static final String HASH = "$2a$05$CCCCCCCCCCCCCCCCCCCCC.E5YPO9kmyuRGyh0XouQYb4YMJKvyOeW";

    private UsersFile file;

    @BeforeEach
    void writeFile(@TempDir Path folder) throws IOException {
        file = new UsersFile(
                Files.writeString(folder.resolve("users"), "# the ward\n\nann:" + HASH + ":sender, viewer\r\n"));
    }

    @Test
    void aRightPasswordIsHashedOnlyOnceAndAWrongOneNeverPasses() {
        var passwords = new Passwords(file);

        assertThat(check(passwords, "ann", "U*U").orElseThrow().roles()).containsExactly(Role.SENDER, Role.VIEWER);

        assertThat(passwords.check("ann", "U*U", "here")).isCompleted();
        assertThat(check(passwords, "ann", "U*U*")).isEmpty();
        assertThat(check(passwords, "ann", "")).isEmpty();
        assertThat(check(passwords, "bob", "U*U")).isEmpty();
    }

    @Test
    void aChangedPasswordOrABrokenFileTakesEffectAtOnce() throws IOException {
        var passwords = new Passwords(file);
        check(passwords, "ann", "U*U");

        file.put(User.withPassword("ann", "pässword:2", List.of("operator")));

        assertThat(file.path()).content().startsWith("# the ward").doesNotContain("ssword");
        assertThat(check(passwords, "ann", "U*U")).isEmpty();
        assertThat(check(passwords, "ann", "pässword:2").orElseThrow().roles()).containsExactly(Role.OPERATOR);
        Files.writeString(file.path(), "half a line");
        assertThat(check(passwords, "ann", "pässword:2")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "bob:hush:viewer, the password is not a bcrypt hash",
        "bob:HASH, a line is name:hash:roles",
        "bob:HASH:admin, a role is sender",
        "bob:HASH:, a role is sender",
        "ann:HASH:operator, ann is listed twice"
    })
    void aBadLineIsNamedByItsNumber(String line, String cause) throws IOException {
        Files.writeString(file.path(), ("ann:HASH:viewer\n" + line).replace("HASH", HASH));

        assertThatThrownBy(() -> new Passwords(file))
                .isInstanceOf(SetupException.class)
                .hasMessageStartingWith(file.path() + ":2: " + cause)
                .hasMessageNotContaining("hush");
    }

    @Test
    void aNewUserNeedsAPlainNameAndAPasswordThatBcryptReadsInFull() {
        var roles = List.of("viewer");

        assertThatThrownBy(() -> User.withPassword("a:b", "long enough", roles)).hasMessageContaining("a name is");
        assertThatThrownBy(() -> User.withPassword("bob", "short", roles)).hasMessageContaining("at least 8");
        assertThatThrownBy(() -> User.withPassword("bob", "é".repeat(37), roles))
                .hasMessageContaining("at most 72");
    }

    private static Optional<User> check(Passwords passwords, String name, String password) {
        return passwords.check(name, password, "here").join();
    }
}

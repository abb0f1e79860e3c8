package au.bowerbird.security.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import au.bowerbird.security.Certificates;
import au.bowerbird.security.users.User;
import au.bowerbird.security.users.UsersFile;
import au.bowerbird.settings.Settings;
import com.google.common.net.InetAddresses;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The rules alone: no socket is opened. */
class ListenerSetupTest {
    @TempDir
    Path home;

    private final Map<String, String> environment = new HashMap<>();

    @ParameterizedTest
    @ValueSource(strings = {"0.0.0.0", "::", "192.0.2.1"})
    void httpOffLoopbackNeedsUsersOrOidc(String host) {
        var settings = with("QUARKUS_HTTP_HOST", host);
        assertThatThrownBy(() -> new HttpAccess(settings)).hasMessageStartingWith("HTTP on " + host + " would let");

        UsersFile.of(settings).put(User.withPassword("ann", "long enough", List.of("viewer")));

        assertThat(new HttpAccess(settings).isOpen()).isFalse();
    }

    @Test
    void aMissingUsersFileOrHalfOfOidcNeverLeavesItOpen() {
        assertThatThrownBy(() -> new HttpAccess(with("BOWERBIRD_OIDC_CLIENT_ID", "bowerbird")))
                .hasMessageStartingWith("BOWERBIRD_OIDC_ISSUER is not set");
        assertThat(new HttpAccess(with("BOWERBIRD_OIDC_ISSUER", "https://127.0.0.1")).isOpen())
                .isFalse();
        assertThatThrownBy(() -> new HttpAccess(
                        with("BOWERBIRD_USERS_FILE", home.resolve("absent").toString())))
                .hasMessageContaining("absent cannot be read");
    }

    @Test
    void mllpOffLoopbackNeedsMoreThanEncryption() {
        var ca = new Certificates(home, "ca");
        with("BOWERBIRD_MLLP_TLS_CERTIFICATE", ca.issue("gateway").pkcs12().toString());
        var encrypted = new MllpAccess(with("BOWERBIRD_MLLP_TLS_PASSWORD", Certificates.PASSWORD));

        assertThatThrownBy(() -> encrypted.requireGuarded("0.0.0.0")).hasMessageContaining("from anyone");
        assertThatThrownBy(() -> new MllpAccess(with("BOWERBIRD_MLLP_HOST", "0.0.0.0")))
                .hasMessageContaining("from anyone");
        assertThat(new MllpAccess(with("BOWERBIRD_MLLP_TLS_CLIENT_CA", ca.ca().toString())).allows(at("192.0.2.1")))
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "192.0.2.7, 192.0.2.7, true",
        "192.0.2.7, 192.0.2.8, false",
        "192.0.2.7, 127.0.0.1, false",
        "'192.0.2.7, 198.51.100.128/25', 198.51.100.255, true",
        "'192.0.2.7, 198.51.100.128/25', 198.51.100.127, false",
        "192.0.2.77/24, 192.0.2.1, true",
        "0.0.0.0/0, 203.0.113.1, true",
        "0.0.0.0/0, 2001:db8::1, false",
        "2001:db8::/32, 2001:db8:1::1, true",
        "2001:db8::/32, 2001:db9::1, false",
        "fd00::/8, fd12::1, true",
        "fd00::/8, fe00::1, false",
        "::1, 0.0.0.1, false"
    })
    void theAllowListTakesAddressesAndNetworks(String list, String peer, boolean allowed) {
        with("BOWERBIRD_MLLP_HOST", "0.0.0.0");

        assertThat(new MllpAccess(with("BOWERBIRD_MLLP_ALLOW", list)).allows(at(peer)))
                .isEqualTo(allowed);
    }

    @ParameterizedTest
    @ValueSource(strings = {"pas.example", "192.0.2", "192.0.2.0/33", "192.0.2.0/", "*"})
    void anythingElseInTheAllowListIsNamed(String entry) {
        assertThatThrownBy(() -> new MllpAccess(with("BOWERBIRD_MLLP_ALLOW", "192.0.2.1," + entry)))
                .hasMessageStartingWith("bowerbird.mllp.allow: '" + entry + "' is not an address");
    }

    private Settings with(String variable, String value) {
        environment.put(variable, value);
        return Settings.load(home, environment);
    }

    private static InetSocketAddress at(String address) {
        return new InetSocketAddress(InetAddresses.forString(address), 1);
    }
}

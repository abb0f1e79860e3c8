package au.bowerbird.source;

import java.time.Duration;

/**
 * A folder on an SFTP server. Secrets are named here, never held. Empty text means "not given".
 *
 * @param hostKey the server's public key, as in its {@code .pub} file
 * @param passwordVariable the environment variable that holds the password, or the key's passphrase
 * @param passwordFile the file that holds it instead
 * @param moveTo the folder that a taken file moves to on the server; without one it is deleted
 */
public record SftpFolder(
        String host,
        int port,
        String folder,
        String user,
        String hostKey,
        String keyFile,
        String passwordVariable,
        String passwordFile,
        String moveTo,
        Duration pollEvery) {

    private static final String PATH = "[\\w ./@+-]+";
    private static final String PATH_FORM = "a path of letters, digits, spaces and . / @ + - _";

    static SftpFolder read(YamlNode sftp) {
        sftp.allowing(
                "host",
                "port",
                "folder",
                "user",
                "host-key",
                "key-file",
                "password-variable",
                "password-file",
                "move-to",
                "poll-every");
        for (String needed : new String[] {"host", "user", "host-key"}) {
            if (!sftp.get(needed).isPresent()) {
                throw sftp.error("sftp needs a " + needed);
            }
        }
        SftpFolder read = new SftpFolder(
                sftp.get("host").matching("[A-Za-z0-9.-]+", "a host's name or IPv4 address"),
                Integer.parseInt(optional(sftp.get("port"), "[1-9]\\d{0,4}", "a port", "22")),
                optional(sftp.get("folder"), PATH, PATH_FORM, "."),
                sftp.get("user").text(),
                sftp.get("host-key")
                        .matching(
                                "(ssh|ecdsa)-\\S+ AAAA[A-Za-z0-9+/=]+( .*)?",
                                "a public key like 'ssh-ed25519 AAAAC3...'"),
                sftp.get("key-file").textOr(""),
                optional(sftp.get("password-variable"), "[A-Za-z_]\\w*", "the name of an environment variable", ""),
                sftp.get("password-file").textOr(""),
                optional(sftp.get("move-to"), PATH, PATH_FORM, ""),
                sftp.get("poll-every").isPresent()
                        ? FileSettings.duration(sftp.get("poll-every"))
                        : Duration.ofSeconds(30));
        if ((read.keyFile + read.passwordVariable + read.passwordFile).isEmpty()) {
            throw sftp.error("sftp needs a key-file, a password-variable or a password-file");
        }
        return read;
    }

    private static String optional(YamlNode node, String pattern, String expected, String fallback) {
        return node.isPresent() ? node.matching(pattern, expected) : fallback;
    }
}

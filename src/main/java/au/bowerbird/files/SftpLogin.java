package au.bowerbird.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.source.SftpFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.camel.component.file.remote.SftpConfiguration;

/** Gives an SFTP endpoint its host key and secrets. They are read for each poll, and are never part of a URI. */
final class SftpLogin {
    /** Its message names the setting and holds no secret. */
    static final class Missing extends Exception {
        private static final long serialVersionUID = 1L;

        Missing(String cause) {
            super(cause);
        }
    }

    private static final int USUAL_PORT = 22;

    private SftpLogin() {}

    static void apply(SftpFolder folder, Path home, SftpConfiguration endpoint) throws Missing {
        String host = folder.port() == USUAL_PORT ? folder.host() : "[" + folder.host() + "]:" + folder.port();
        endpoint.setKnownHosts((host + " " + folder.hostKey() + "\n").getBytes(UTF_8));
        endpoint.setUsername(folder.user());
        String password = password(folder, home);
        if (folder.keyFile().isEmpty()) {
            endpoint.setPassword(password);
        } else {
            endpoint.setPrivateKey(read(home.resolve(folder.keyFile()), "key-file"));
            endpoint.setPrivateKeyPassphrase(password);
        }
    }

    private static String password(SftpFolder folder, Path home) throws Missing {
        if (!folder.passwordFile().isEmpty()) {
            return new String(read(home.resolve(folder.passwordFile()), "password-file"), UTF_8)
                    .lines()
                    .findFirst()
                    .orElse("");
        }
        String password = folder.passwordVariable().isEmpty() ? "" : System.getenv(folder.passwordVariable());
        if (password == null) {
            throw new Missing("the password-variable " + folder.passwordVariable() + " is not set");
        }
        return password;
    }

    private static byte[] read(Path file, String setting) throws Missing {
        try {
            return Files.readAllBytes(file);
        } catch (IOException e) {
            throw new Missing("the " + setting + " " + file + " cannot be read");
        }
    }
}

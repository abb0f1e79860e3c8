package au.bowerbird.cli;

import au.bowerbird.security.tls.OwnCertificate;
import au.bowerbird.security.tls.Tls;
import au.bowerbird.settings.Secret;
import au.bowerbird.settings.SetupException;
import java.nio.file.Path;
import javax.net.SocketFactory;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options for connecting over TLS. */
final class TlsOptions {
    @Option(names = "--tls", description = "Connect over TLS. --ca and --cert imply it.")
    private boolean tls;

    @Option(names = "--ca", paramLabel = "FILE", description = "A private CA's certificate, to trust.")
    private @Nullable Path ca;

    @Option(names = "--cert", paramLabel = "FILE", description = "A client certificate, as PEM or PKCS12.")
    private @Nullable Path certificate;

    @Option(names = "--key", paramLabel = "FILE", description = "Its key, unless the certificate's file holds it.")
    private @Nullable Path key;

    @Option(names = "--password-file", paramLabel = "FILE", description = "Holds the password of those files.")
    private @Nullable Path passwordFile;

    SocketFactory sockets() {
        if (certificate != null) {
            var password = passwordFile == null ? null : new Secret("file:" + passwordFile);
            return Tls.client(new OwnCertificate(certificate, key, password), ca)
                    .getSocketFactory();
        } else if (key != null || passwordFile != null) {
            throw new SetupException("--key and --password-file need --cert.");
        }
        return tls || ca != null ? Tls.client(null, ca).getSocketFactory() : SocketFactory.getDefault();
    }
}

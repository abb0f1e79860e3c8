package au.bowerbird.security.tls;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** The TLS set-up for each end of a connection. Versions and ciphers are the JVM's. */
public final class Tls {
    private Tls() {}

    /** Trusts the JVM's CAs as well as the file's, since a private server may have a public token endpoint. */
    public static SSLContext client(@Nullable OwnCertificate own, @Nullable Path ca) {
        var trusted = new ArrayList<>(authorities(ca));
        trusted.addAll(List.of(trustManager(null).getAcceptedIssuers()));
        return context(own, trusted);
    }

    /** Trusts the file's CAs alone. */
    public static SSLContext server(OwnCertificate own, @Nullable Path clientCa) {
        return context(own, authorities(clientCa));
    }

    private static List<X509Certificate> authorities(@Nullable Path file) {
        return file == null ? List.of() : new KeyFile(file, null).certificates();
    }

    private static SSLContext context(@Nullable OwnCertificate own, List<X509Certificate> trusted) {
        try {
            var store = KeyStore.getInstance("PKCS12");
            store.load(null, null);
            for (var certificate : trusted) {
                store.setCertificateEntry("ca-" + store.size(), certificate);
            }
            var context = SSLContext.getInstance("TLS");
            context.init(
                    own == null ? null : new KeyManager[] {own}, new X509TrustManager[] {trustManager(store)}, null);
            return context;
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException("this JVM has no TLS", e);
        }
    }

    private static X509TrustManager trustManager(@Nullable KeyStore store) {
        try {
            var factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            factory.init(store);
            return (X509TrustManager) factory.getTrustManagers()[0];
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM's trust store cannot be read", e);
        }
    }
}

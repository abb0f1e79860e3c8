package au.bowerbird.security.tls;

import au.bowerbird.security.Reloading;
import au.bowerbird.settings.Secret;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import java.net.Socket;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** The certificate that we show in a handshake, and its key. Renewed files are used from the next handshake. */
public final class OwnCertificate extends X509ExtendedKeyManager {
    private static final Logger LOG = Logger.getLogger(OwnCertificate.class);
    private static final String ALIAS = "own";

    private record Pair(List<X509Certificate> chain, PrivateKey key) {}

    private final Reloading<Pair> pair;

    /** @param key null if the certificate's file holds the key too */
    public OwnCertificate(Path certificate, @Nullable Path key, @Nullable Secret password) {
        var keyPath = key == null ? certificate : key;
        pair = new Reloading<>(
                List.of(certificate, keyPath), () -> read(certificate, keyPath, password), (before, failure) -> {
                    LOG.warnf("The previous certificate stays in use: %s", failure.getMessage());
                    return before;
                });
    }

    /** Reads the certificate, which is empty if none of the three settings is set. */
    public static Optional<OwnCertificate> from(
            Settings settings, Setting<Path> certificate, Setting<Path> key, Setting<Secret> password) {
        if (!settings.anySet(certificate, key, password)) {
            return Optional.empty();
        }
        return Optional.of(new OwnCertificate(
                settings.get(certificate),
                settings.find(key).orElse(null),
                settings.find(password).orElse(null)));
    }

    private static Pair read(Path certificate, Path key, @Nullable Secret password) {
        var pair = new Pair(new KeyFile(certificate, password).certificates(), new KeyFile(key, password).privateKey());
        if (!belongTogether(pair)) {
            throw new SetupException(
                    "the key in " + key + " is not the RSA or EC key of the first certificate in " + certificate + ".");
        }
        return pair;
    }

    private static boolean belongTogether(Pair pair) {
        try {
            var signature =
                    Signature.getInstance(pair.key().getAlgorithm().equals("EC") ? "SHA256withECDSA" : "SHA256withRSA");
            signature.initSign(pair.key());
            var signed = signature.sign();
            signature.initVerify(pair.chain().get(0).getPublicKey());
            return signature.verify(signed);
        } catch (GeneralSecurityException e) {
            return false;
        }
    }

    private @Nullable String aliasFor(String... keyTypes) {
        return List.of(keyTypes).contains(pair.get().key().getAlgorithm()) ? ALIAS : null;
    }

    @Override
    public X509Certificate[] getCertificateChain(String alias) {
        return pair.get().chain().toArray(X509Certificate[]::new);
    }

    @Override
    public PrivateKey getPrivateKey(String alias) {
        return pair.get().key();
    }

    @Override
    public @Nullable String chooseClientAlias(String[] keyTypes, Principal[] issuers, Socket socket) {
        return aliasFor(keyTypes);
    }

    @Override
    public @Nullable String chooseServerAlias(String keyType, Principal[] issuers, Socket socket) {
        return aliasFor(keyType);
    }

    @Override
    public @Nullable String chooseEngineServerAlias(String keyType, Principal[] issuers, SSLEngine engine) {
        return aliasFor(keyType);
    }

    @Override
    public String[] getClientAliases(String keyType, Principal[] issuers) {
        return new String[] {ALIAS};
    }

    @Override
    public String[] getServerAliases(String keyType, Principal[] issuers) {
        return new String[] {ALIAS};
    }
}

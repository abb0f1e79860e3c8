package au.bowerbird.security.tls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import au.bowerbird.settings.Secret;
import au.bowerbird.settings.SetupException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.UnrecoverableKeyException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.PEMEncryptedKeyPair;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.bc.BcPEMDecryptorProvider;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;
import org.bouncycastle.pkcs.PKCSException;
import org.bouncycastle.pkcs.jcajce.JcePKCSPBEInputDecryptorProviderBuilder;
import org.bouncycastle.util.encoders.DecoderException;
import org.jspecify.annotations.Nullable;

/** The certificates and keys in a PEM or PKCS12 file. Each fault is a {@link SetupException} that names the file. */
public final class KeyFile {
    private final Path path;
    private final List<X509Certificate> certificates = new ArrayList<>();
    private final List<PrivateKey> keys = new ArrayList<>();

    public KeyFile(Path path, @Nullable Secret password) {
        this.path = path;
        var content = content();
        var text = new String(content, ISO_8859_1);
        var phrase = (password == null ? "" : password.reveal()).toCharArray();
        try {
            if (text.contains("-----BEGIN ")) {
                readPem(text, phrase);
            } else if (!readDerCertificate(content)) {
                readPkcs12(content, phrase);
            }
        } catch (IOException | GeneralSecurityException | DecoderException | IllegalArgumentException e) {
            // The cause is left out, as a parser may quote the key.
            throw e.getCause() instanceof UnrecoverableKeyException ? locked() : fault("is not a PEM or PKCS12 file");
        }
    }

    public List<X509Certificate> certificates() {
        if (certificates.isEmpty()) {
            throw fault("holds no certificate");
        }
        return List.copyOf(certificates);
    }

    public PrivateKey privateKey() {
        if (keys.size() != 1) {
            throw fault(keys.isEmpty() ? "holds no private key" : "holds more than one private key");
        }
        return keys.get(0);
    }

    private byte[] content() {
        try {
            return Files.readAllBytes(path);
        } catch (IOException e) {
            throw fault("is not a file that can be read");
        }
    }

    private void readPem(String text, char[] password) throws IOException, CertificateException {
        var converter = new JcaPEMKeyConverter().setAlgorithmMapping(X9ObjectIdentifiers.id_ecPublicKey, "EC");
        try (var pem = new PEMParser(new StringReader(text))) {
            for (var block = pem.readObject(); block != null; block = pem.readObject()) {
                var key = keyIn(block, password);
                if (key != null) {
                    keys.add(converter.getPrivateKey(key));
                } else if (block instanceof X509CertificateHolder certificate) {
                    certificates.add(new JcaX509CertificateConverter().getCertificate(certificate));
                }
            }
        }
    }

    private @Nullable PrivateKeyInfo keyIn(Object block, char[] password) {
        try {
            if (block instanceof PKCS8EncryptedPrivateKeyInfo encrypted) {
                return encrypted.decryptPrivateKeyInfo(new JcePKCSPBEInputDecryptorProviderBuilder()
                        .setProvider(new BouncyCastleProvider())
                        .build(password));
            } else if (block instanceof PEMEncryptedKeyPair encrypted) {
                return encrypted
                        .decryptKeyPair(new BcPEMDecryptorProvider(password))
                        .getPrivateKeyInfo();
            } else if (block instanceof PEMKeyPair pair) {
                return pair.getPrivateKeyInfo();
            }
            return block instanceof PrivateKeyInfo key ? key : null;
        } catch (IOException | PKCSException e) {
            throw locked();
        }
    }

    /** Windows exports a CA's certificate in this form. */
    private boolean readDerCertificate(byte[] content) {
        try {
            return certificates.add((X509Certificate)
                    CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(content)));
        } catch (CertificateException e) {
            return false;
        }
    }

    private void readPkcs12(byte[] content, char[] password) throws IOException, GeneralSecurityException {
        var store = KeyStore.getInstance("PKCS12");
        store.load(new ByteArrayInputStream(content), password);
        for (var alias : Collections.list(store.aliases())) {
            if (store.getKey(alias, password) instanceof PrivateKey key) {
                keys.add(key);
                for (var certificate : store.getCertificateChain(alias)) {
                    certificates.add((X509Certificate) certificate);
                }
            }
        }
    }

    private SetupException locked() {
        return fault("is encrypted, and its password is missing or wrong");
    }

    private SetupException fault(String cause) {
        return new SetupException(path + " " + cause + ".");
    }
}

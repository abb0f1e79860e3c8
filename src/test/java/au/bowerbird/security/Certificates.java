package au.bowerbird.security;

import java.io.IOException;
import java.io.StringWriter;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.SecureRandom;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** A private CA for one test, which writes what it issues to a folder. */
public final class Certificates {
    public static final String PASSWORD = "pkcs12-secret";

    /** A certificate and its key, in memory and as two PEM files and a PKCS12 file. */
    public record Issued(KeyPair keys, X509Certificate x509, Path certificate, Path key, Path pkcs12) {}

    private final Path folder;
    private final X500Name name;
    private final KeyPair keys = keys("EC", 256);
    private final X509Certificate own;

    public Certificates(Path folder, String name) {
        this.folder = folder.resolve(name);
        this.name = new X500Name("CN=" + name);
        try {
            own = sign(this.name, keys, Extension.create(Extension.basicConstraints, true, new BasicConstraints(true)));
            Files.createDirectories(this.folder);
            Files.writeString(ca(), pem(own));
        } catch (IOException | GeneralSecurityException | OperatorCreationException e) {
            throw new IllegalStateException(e);
        }
    }

    public Path ca() {
        return folder.resolve("ca.pem");
    }

    /** Good for the address 127.0.0.1, and for no host name. */
    public Issued issue(String subject) {
        return issue(subject, keys("EC", 256));
    }

    public Issued issue(String subject, KeyPair subjectKeys) {
        try {
            var loopback = new GeneralNames(new GeneralName(GeneralName.iPAddress, "127.0.0.1"));
            var x509 = sign(
                    new X500Name("CN=" + subject),
                    subjectKeys,
                    Extension.create(Extension.subjectAlternativeName, false, loopback));
            var issued = new Issued(
                    subjectKeys,
                    x509,
                    Files.writeString(folder.resolve(subject + ".crt"), pem(x509)),
                    Files.writeString(
                            folder.resolve(subject + ".key"),
                            pem(new JcaPKCS8Generator(subjectKeys.getPrivate(), null))),
                    folder.resolve(subject + ".p12"));
            try (var out = Files.newOutputStream(issued.pkcs12())) {
                store(issued).store(out, PASSWORD.toCharArray());
            }
            return issued;
        } catch (IOException | GeneralSecurityException | OperatorCreationException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The other end of a connection, built with the JDK alone. It trusts this CA, and shows a certificate or null. */
    public SSLContext peer(Issued shown) {
        try {
            var store = store(shown);
            var keyManagers = KeyManagerFactory.getInstance("SunX509");
            keyManagers.init(store, PASSWORD.toCharArray());
            var trusted = store(null);
            trusted.setCertificateEntry("ca", own);
            var trustManagers = TrustManagerFactory.getInstance("PKIX");
            trustManagers.init(trusted);
            var context = SSLContext.getInstance("TLS");
            context.init(keyManagers.getKeyManagers(), trustManagers.getTrustManagers(), null);
            return context;
        } catch (IOException | GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    public static KeyPair keys(String algorithm, int bits) {
        try {
            var generator = KeyPairGenerator.getInstance(algorithm);
            generator.initialize(bits);
            return generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    public static String pem(Object content) throws IOException {
        var text = new StringWriter();
        try (var writer = new JcaPEMWriter(text)) {
            writer.writeObject(content);
        }
        return text.toString();
    }

    private KeyStore store(Issued issued) throws IOException, GeneralSecurityException {
        var store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        if (issued != null) {
            store.setKeyEntry(
                    "own", issued.keys().getPrivate(), PASSWORD.toCharArray(), new X509Certificate[] {issued.x509()});
        }
        return store;
    }

    private X509Certificate sign(X500Name subject, KeyPair subjectKeys, Extension extension)
            throws IOException, GeneralSecurityException, OperatorCreationException {
        var now = Instant.now();
        var certificate = new JcaX509v3CertificateBuilder(
                        name,
                        new BigInteger(64, new SecureRandom()),
                        Date.from(now.minusSeconds(60)),
                        Date.from(now.plus(Duration.ofDays(1))),
                        subject,
                        subjectKeys.getPublic())
                .addExtension(extension)
                .build(new JcaContentSignerBuilder("SHA256withECDSA").build(keys.getPrivate()));
        return new JcaX509CertificateConverter().getCertificate(certificate);
    }
}

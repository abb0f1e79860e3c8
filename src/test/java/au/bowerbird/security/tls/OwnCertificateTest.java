package au.bowerbird.security.tls;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import au.bowerbird.security.Certificates;
import au.bowerbird.settings.Secret;
import au.bowerbird.settings.SetupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.jcajce.JcaMiscPEMGenerator;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.bouncycastle.openssl.jcajce.JceOpenSSLPKCS8EncryptorBuilder;
import org.bouncycastle.openssl.jcajce.JcePEMEncryptorBuilder;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OwnCertificateTest {
    @TempDir
    Path folder;

    private Certificates ca;

    @BeforeEach
    void makeCa() {
        ca = new Certificates(folder, "ca");
    }

    @Test
    void aKeyMayBeInAnyOfOpenSslsFormsInTheCertificatesFile() throws Exception {
        var issued = ca.issue("rsa", Certificates.keys("RSA", 2048));
        var key = issued.keys().getPrivate();
        var provider = new BouncyCastleProvider();
        var pkcs8 = new JceOpenSSLPKCS8EncryptorBuilder(JcaPKCS8Generator.AES_256_CBC)
                .setProvider(provider)
                .setPassword("hush".toCharArray());
        var traditional = new JcePEMEncryptorBuilder("AES-128-CBC").setProvider(provider);

        for (var form : new Object[] {
            key,
            new JcaPKCS8Generator(key, null),
            new JcaPKCS8Generator(key, pkcs8.build()),
            new JcaMiscPEMGenerator(key, traditional.build("hush".toCharArray()))
        }) {
            var both = Files.writeString(
                    folder.resolve("both.pem"), Certificates.pem(form) + Files.readString(issued.certificate()));

            assertThat(new OwnCertificate(both, null, new Secret("hush")).getPrivateKey(""))
                    .isEqualTo(key);
        }
    }

    @Test
    void aRenewedCertificateIsUsedOnceItsKeyHasComeToo() throws IOException {
        var old = ca.issue("old");
        var renewed = ca.issue("renewed");
        var own = new OwnCertificate(old.certificate(), old.key(), null);

        Files.move(renewed.certificate(), old.certificate(), REPLACE_EXISTING);
        assertThat(own.getCertificateChain("")).containsExactly(old.x509());
        Files.move(renewed.key(), old.key(), REPLACE_EXISTING);
        assertThat(own.getCertificateChain("")).containsExactly(renewed.x509());
    }

    @Test
    void aBadFileIsNamedWithItsFault() throws IOException {
        var one = ca.issue("one");
        var cut = Files.writeString(
                folder.resolve("cut.pem"), Files.readString(one.key()).substring(0, 80));
        var text = Files.writeString(folder.resolve("notes.txt"), "hush");

        refused(one.certificate(), null, "one.crt holds no private key");
        refused(one.key(), null, "one.key holds no certificate");
        refused(one.certificate(), ca.issue("two").key(), "two.key is not the RSA or EC key of the first certificate");
        refused(one.pkcs12(), null, "one.p12 is encrypted, and its password is missing or wrong");
        refused(one.certificate(), cut, "cut.pem is not a PEM or PKCS12 file");
        refused(text, null, "notes.txt is not a PEM or PKCS12 file");
        refused(folder.resolve("absent"), null, "absent is not a file that can be read");
    }

    private static void refused(Path certificate, Path key, String cause) {
        assertThatThrownBy(() -> new OwnCertificate(certificate, key, new Secret("hush")))
                .isInstanceOf(SetupException.class)
                .hasMessageContaining(cause)
                .hasMessageNotContaining("hush");
    }
}

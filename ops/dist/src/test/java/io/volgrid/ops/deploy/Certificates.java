package io.volgrid.ops.deploy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A new certificate authority and one certificate signed by it, made with the script that operators use. */
record Certificates(Path folder) {
    private static final String PASSWORD = "only-for-this-test";

    static Certificates make(Path folder) throws IOException {
        Tool.require(Tool.isOnPath("openssl") && Tool.isOnPath("sh"), "openssl and sh");
        Tool.run(Tool.PROJECT, Map.of(), "k8s/components/tls/make-certificates.sh", folder)
                .done();
        return new Certificates(folder);
    }

    /** Replaces the certificate with one from the same authority, with this lifetime and alternative name. */
    Certificates reissue(int days, String alternativeName) throws IOException {
        Files.writeString(file("extensions"), "subjectAltName=" + alternativeName + "\n");
        openssl("req -new -key tls.key -subj /CN=volgrid -out request");
        openssl("x509 -req -in request -CA ca.crt -CAkey ca.key -CAcreateserial -extfile extensions -out tls.crt -days "
                + days);
        return this;
    }

    Path file(String name) {
        return folder.resolve(name);
    }

    Map<String, String> asSecret() throws IOException {
        Map<String, String> secret = new TreeMap<>();
        for (String name : List.of("tls.key", "tls.crt", "ca.crt")) {
            secret.put(name, Files.readString(file(name)));
        }
        return secret;
    }

    /** An SSL context that presents this certificate, and trusts the other one's authority. */
    SSLContext trusting(Certificates other) throws IOException, GeneralSecurityException {
        openssl("pkcs12 -export -inkey tls.key -in tls.crt -out own.p12 -passout pass:" + PASSWORD);
        KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keys.init(KeyStore.getInstance(file("own.p12").toFile(), PASSWORD.toCharArray()), PASSWORD.toCharArray());
        KeyStore authorities = KeyStore.getInstance("PKCS12");
        authorities.load(null, null);
        try (InputStream in = Files.newInputStream(other.file("ca.crt"))) {
            authorities.setCertificateEntry(
                    "authority", CertificateFactory.getInstance("X.509").generateCertificate(in));
        }
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(authorities);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
        return context;
    }

    void openssl(String arguments) throws IOException {
        Tool.run(folder, Map.of(), (Object[]) ("openssl " + arguments).split(" "))
                .done();
    }
}

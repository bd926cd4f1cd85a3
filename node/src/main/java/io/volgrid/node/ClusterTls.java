package io.volgrid.node;

import akka.pki.pem.DERPrivateKeyLoader;
import akka.pki.pem.PEMDecoder;
import io.volgrid.calculators.model.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAKey;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The PEM files for mutual TLS between nodes. They are checked at startup, because Akka reads them only when a
 * connection opens, and a bad file would then show only as a cluster that never forms.
 */
final class ClusterTls {
    private static final String ENGINE = "akka.remote.artery.ssl.rotating-keys-engine.";

    private final NodeSettings settings;

    ClusterTls(NodeSettings settings) {
        this.settings = settings;
        if (isUsed()) {
            check();
        }
    }

    boolean isUsed() {
        return Stream.of("key", "certificate", "authority")
                .anyMatch(part -> settings.text("cluster.tls." + part).isPresent());
    }

    Map<String, String> akkaSettings() {
        if (!isUsed()) {
            return Map.of();
        }
        return Map.ofEntries(
                Map.entry("akka.remote.artery.transport", "tls-tcp"),
                Map.entry(ENGINE + "key-file", file("key").toString()),
                Map.entry(ENGINE + "cert-file", file("certificate").toString()),
                Map.entry(ENGINE + "ca-cert-file", file("authority").toString()));
    }

    private void check() {
        RSAKey key = key();
        X509Certificate certificate = certificate("certificate");
        X509Certificate authority = certificate("authority");
        if (!(certificate.getPublicKey() instanceof RSAKey certified
                && certified.getModulus().equals(key.getModulus()))) {
            throw badFile("key", "is not the key of " + file("certificate"));
        }
        try {
            certificate.verify(authority.getPublicKey());
        } catch (GeneralSecurityException e) {
            throw badFile("certificate", "was not signed by the first certificate in " + file("authority"));
        }
        try {
            certificate.checkValidity();
        } catch (CertificateException e) {
            throw badFile(
                    "certificate",
                    "is valid only from " + certificate.getNotBefore().toInstant() + " to "
                            + certificate.getNotAfter().toInstant());
        }
    }

    private RSAKey key() {
        Path file = file("key");
        try {
            return (RSAKey) DERPrivateKeyLoader.load(PEMDecoder.decode(Files.readString(file)));
        } catch (Exception e) { // Scala throws checked exceptions undeclared. Their text may quote the key.
            throw badFile("key", "does not hold one unencrypted RSA key in PEM");
        }
    }

    private X509Certificate certificate(String part) {
        try (InputStream in = Files.newInputStream(file(part))) {
            return (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(in);
        } catch (IOException | CertificateException e) {
            throw badFile(part, "does not hold a certificate in PEM");
        }
    }

    private Path file(String part) {
        return settings.text("cluster.tls." + part)
                .map(Path::of)
                .filter(Files::isReadable)
                .orElseThrow(
                        () -> new BadInputException("volgrid.cluster.tls." + part + " must name a readable PEM file"));
    }

    private BadInputException badFile(String part, String what) {
        return new BadInputException("volgrid.cluster.tls." + part + ": " + file(part) + " " + what);
    }
}

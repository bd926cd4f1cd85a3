package io.volgrid.testing;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Assumptions;

/** Finds the recorded data. With no folder named the test is skipped; with one named, a missing file fails it. */
public final class MarketData {
    private MarketData() {}

    public static Path file(String relativePath) {
        String folder = System.getProperty("volgrid.marketData", "");
        Assumptions.assumeFalse(folder.isBlank(), "no recorded market data: set -Dvolgrid.marketData=FOLDER");
        Path root = Path.of(System.getProperty("volgrid.projectRoot", ".."));
        Path file = root.resolve(folder).resolve(relativePath).normalize();
        assertTrue(Files.exists(file), "recorded data is missing: " + file);
        return file;
    }

    /** A venue's sample, from the {@code feeds} folder beside the market data. */
    public static Path feedSample(String relativePath) {
        return file("../feeds/" + relativePath);
    }
}

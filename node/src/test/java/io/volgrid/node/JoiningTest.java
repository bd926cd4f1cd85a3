package io.volgrid.node;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import akka.util.Version;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.BadInputException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class JoiningTest {
    @Test
    void theAppVersionReachesAkkaInAFormThatItRanks() {
        assertTrue(appVersion("0.1.0+2-a").compareTo(appVersion("0.1.0+1-a")) > 0);
        assertTrue(appVersion("0.1.0+1-a").compareTo(appVersion("0.1.0")) > 0);
        assertTrue(appVersion("0.1.1").compareTo(appVersion("0.1.0+2-a")) > 0);
    }

    @Test
    void anAppVersionThatAkkaCannotRankIsRefused() {
        for (String version : List.of("v1.2.3", "1.2.3.4")) {
            assertTrue(assertThrows(BadInputException.class, () -> appVersion(version))
                    .getMessage()
                    .contains("app-version"));
        }
    }

    private static Version appVersion(String given) {
        Config settings = ConfigFactory.parseMap(Map.of("volgrid.cluster.app-version", given));
        return new Version(new Joining(new NodeSettings(settings)).akkaConfig().getString("akka.cluster.app-version"));
    }
}

package io.volgrid.ops;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static io.volgrid.ops.ArchitectureTest.PRODUCT;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.tngtech.archunit.core.domain.JavaClass;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Keeps the packages small, in their layers, and free of cycles. */
class PackagesTest {
    private static final int MAX_CLASSES_PER_PACKAGE = 25;
    private static final String[] LAB = {
        "io.volgrid.ops.bench", "io.volgrid.ops.chaos", "io.volgrid.ops.roll", "io.volgrid.ops.harness"
    };

    @Test
    void packagesFormNoCycle() {
        slices().matching("io.volgrid.(**)")
                .should()
                .beFreeOfCycles()
                // These two name each other in promised signatures.
                .ignoreDependency(resideInAPackage("..calculators.derived"), resideInAPackage("..calculators.engine"))
                .check(PRODUCT);
    }

    @Test
    void noPackageOutsideTheLabHasOver25Classes() {
        assertEquals(Set.of(), sharedByMoreThan(MAX_CLASSES_PER_PACKAGE, JavaClass::getPackageName, LAB));
    }

    @Test
    void noClassNameOccursTwice() {
        assertEquals(Set.of(), sharedByMoreThan(1, JavaClass::getSimpleName));
    }

    @Test
    void eachLayerOfTheFileReadersUsesOnlyThoseBelowIt() {
        List<String> topDown = Stream.of("", ".vendor", ".chain", ".table", ".rows", ".source", ".input")
                .map(layer -> "io.volgrid.protocol.files" + layer)
                .toList();
        for (int layer = 1; layer < topDown.size(); layer++) {
            forbid(topDown.get(layer), topDown.subList(0, layer).toArray(String[]::new));
        }
    }

    @Test
    void venueDecodersNeedNoFileReader() {
        forbid("..protocol.venue..", "..protocol.files..");
    }

    @Test
    void theConnectorKnowsNoVenue() {
        forbid("..node.feed.connector", "..protocol.venue.*", "..node.feed.deribit", "..node.feed.rates");
    }

    @Test
    void theLedgerKnowsNoAkka() {
        forbid("..node.ledger", "akka..", "scala..");
    }

    private static void forbid(String user, String... used) {
        noClasses()
                .that()
                .resideInAPackage(user)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(used)
                .check(PRODUCT);
    }

    /** The keys that more than {@code limit} top-level classes have. */
    private static Set<String> sharedByMoreThan(int limit, Function<JavaClass, String> key, String... exemptPackages) {
        Map<String, Long> counts = PRODUCT.stream()
                .filter(type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
                .filter(type -> !List.of(exemptPackages).contains(type.getPackageName()))
                .collect(groupingBy(key, counting()));
        counts.values().removeIf(count -> count <= limit);
        return counts.keySet();
    }
}

package io.volgrid.ops;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchRule;
import io.volgrid.node.faults.PeriodicJob;
import java.time.Instant;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.slf4j.Logger;

/** Checks which module may use which, and that a value cannot differ between machines. */
class ArchitectureTest {
    private static final String CALCULATORS = "io.volgrid.calculators..";
    private static final String PROTOCOL = "io.volgrid.protocol..";
    private static final String NODE = "io.volgrid.node..";
    private static final String OPS = "io.volgrid.ops..";

    /** Java lets these differ in the last bit between machines. The rest of Math is exact. */
    private static final Set<String> INEXACT = Set.of(
            "exp", "expm1", "log", "log10", "log1p", "pow", "cbrt", "hypot", "sin", "cos", "tan", "asin", "acos",
            "atan", "atan2", "sinh", "cosh", "tanh", "random");

    private static final DescribedPredicate<JavaAccess<?>> MACHINE_DEPENDENT =
            DescribedPredicate.describe("a clock, the environment or inexact mathematics", access -> {
                String owner = access.getTargetOwner().getName();
                String member = access.getName();
                return (owner.equals("java.lang.Math") && INEXACT.contains(member))
                        || (owner.equals("java.lang.System") && !member.equals("arraycopy"))
                        || (owner.startsWith("java.time.") && (member.equals("now") || member.startsWith("system")))
                        || (owner.startsWith("java.util.") && member.equals("getDefault"))
                        || owner.matches("java\\.lang\\.(Thread|Runtime|ProcessBuilder)|java\\.util\\.(Date|Random)");
            });

    /** Every class of every module, without tests and without the code that JMH generates. */
    static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .withImportOption(location -> !location.contains("-tests.jar") && !location.contains("jmh_generated"))
            .importPackages("io.volgrid");

    @Test
    void calculatorsUseOnlyPlainJavaAndCommonsMath() {
        classes()
                .that()
                .resideInAPackage(CALCULATORS)
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        CALCULATORS,
                        "",
                        "java.lang",
                        "java.lang.invoke",
                        "java.lang.runtime",
                        "java.math",
                        "java.time..",
                        "java.util",
                        "java.util.concurrent",
                        "java.util.function",
                        "java.util.regex",
                        "java.util.stream",
                        "org.apache.commons.math3..",
                        "org.jspecify..")
                .check(PRODUCT);
    }

    @Test
    void calculatorsDependOnNothingThatDiffersBetweenMachines() {
        sameOnEveryMachine(CALCULATORS).check(PRODUCT);
    }

    @Test
    void theRuleCatchesAClockAndInexactMathematics() {
        JavaClasses planted = new ClassFileImporter().importClasses(Planted.class);

        assertEquals(
                3,
                sameOnEveryMachine(OPS)
                        .evaluate(planted)
                        .getFailureReport()
                        .getDetails()
                        .size());
    }

    @Test
    void protocolKnowsNeitherAkkaNorTheModulesAboveIt() {
        noClasses()
                .that()
                .resideInAPackage(PROTOCOL)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("akka..", "scala..", NODE, OPS)
                .check(PRODUCT);
    }

    @Test
    void theNodeKnowsNoCommandLine() {
        noClasses()
                .that()
                .resideInAPackage(NODE)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(OPS, "picocli..")
                .check(PRODUCT);
    }

    @Test
    void everyScheduledJobIsGuardedAgainstItsExceptions() {
        classes()
                .that(DescribedPredicate.<JavaClass>describe(
                        "schedule a repeated job",
                        type -> type.getMethodCallsFromSelf().stream()
                                .anyMatch(call -> call.getName().matches("schedule(WithFixedDelay|AtFixedRate)"))))
                .should()
                .callConstructor(PeriodicJob.class, Logger.class, String.class, Runnable.class)
                .check(PRODUCT);
    }

    /** Micrometer keeps the help text of a name's first registration, so a second place could lose it. */
    @Test
    void onlyTheMetricsPackageRegistersMeters() {
        noClasses()
                .that()
                .resideInAPackage(NODE)
                .and()
                .resideOutsideOfPackage("..node.metrics")
                .should()
                .accessTargetWhere(DescribedPredicate.<JavaAccess<?>>describe(
                        "registers a meter",
                        access -> access.getTargetOwner().getPackageName().startsWith("io.micrometer")
                                && access.getName().matches("register|counter|gauge.*|timer|summary|more")
                                && !access.getTargetOwner().getPackageName().endsWith(".search")))
                .check(PRODUCT);
    }

    private static ArchRule sameOnEveryMachine(String packages) {
        return noClasses().that().resideInAPackage(packages).should().accessTargetWhere(MACHINE_DEPENDENT);
    }

    static final class Planted {
        double value() {
            DoubleUnaryOperator log = Math::log;
            return log.applyAsDouble(Math.exp(1))
                    + StrictMath.exp(1)
                    + Math.sqrt(2)
                    + Instant.now().toEpochMilli();
        }
    }
}

package io.volgrid.calculators;

import io.volgrid.calculators.bitskew.BitSkew;
import io.volgrid.calculators.bitvol.BitVol;
import io.volgrid.calculators.bvx.Bvx;
import io.volgrid.calculators.dvix.Dvix;
import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Method;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.calculators.vxbt.Vxbt;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** The registry of methods. Every released revision stays listed, so that its values can be verified. */
public final class Methods {
    private static final List<Method> ALL = Stream.of(
                    BitVol.REVISIONS, BitSkew.REVISIONS, Bvx.REVISIONS, Vxbt.REVISIONS, Dvix.REVISIONS)
            .flatMap(List::stream)
            .toList();

    /** Fixed, so that registering a method does not change what existing users get. */
    private static final List<String> DEFAULT_NAMES = List.of("bitvol", "bitskew", "bvx", "vxbt", "dvix");

    private Methods() {}

    /** The methods that a market publishes, in this order, when no index is named. Others must be asked for. */
    public static List<String> defaultNames() {
        return DEFAULT_NAMES;
    }

    /** {@return the name of every registered method, in an immutable list} Later releases may add names at the end. */
    public static List<String> names() {
        return ALL.stream().map(Method::name).distinct().toList();
    }

    public static Method latest(String name) {
        return ALL.stream()
                .filter(method -> method.name().equals(name))
                .max(Comparator.comparingInt(Method::revision))
                .orElseThrow(() -> Spelling.unknown("method", name, names()).withField("method"));
    }

    /** The calculator of an index whose parameters are complete. */
    public static Calculator configure(IndexSpec spec) {
        return of(spec).configure(spec.parameters());
    }

    public static Method of(IndexSpec spec) {
        return of(spec.method(), spec.revision());
    }

    public static Method of(String name, int revision) {
        for (Method method : ALL) {
            if (method.name().equals(name) && method.revision() == revision) {
                return method;
            }
        }
        throw new BadInputException("this version knows " + name + " up to revision "
                        + latest(name).revision() + ", not revision " + revision)
                .withField("revision");
    }
}

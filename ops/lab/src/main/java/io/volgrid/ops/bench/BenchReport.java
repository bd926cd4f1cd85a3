package io.volgrid.ops.bench;

import com.sun.management.OperatingSystemMXBean;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.harness.LabFailure;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.Locale;
import java.util.stream.Collectors;

/** Prints each figure as soon as it is known. */
record BenchReport(Console console, boolean brief) {

    void header() {
        OperatingSystemMXBean system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
        line(system.getAvailableProcessors() + " cores, " + number(system.getTotalMemorySize() / 1e9) + " GB, "
                + system.getName() + " " + system.getArch() + ", Java " + Runtime.version() + ", "
                + ManagementFactory.getGarbageCollectorMXBeans().stream()
                        .map(GarbageCollectorMXBean::getName)
                        .collect(Collectors.joining(" and ")));
        line(brief ? "A brief run: its figures mean nothing." : "Repeated figures are medians, with their range.");
    }

    void figure(String what, double value, String unit) {
        row(what, number(value) + " " + unit);
    }

    void figure(String what, Sample sample, String unit) {
        row(
                what,
                number(sample.median()) + " " + unit + " (" + number(sample.getMin()) + " to " + number(sample.getMax())
                        + " in " + sample.getN() + ")");
    }

    void figure(String what, Delays delays) {
        row(
                what,
                "p50 " + number(delays.percentileMillis(50)) + ", p99 " + number(delays.percentileMillis(99))
                        + ", highest " + number(delays.percentileMillis(100)) + " ms in "
                        + number((double) delays.count()));
    }

    void atMost(String what, double value, String unit, double target) {
        rowWithTarget(what, value, unit, "at most " + number(target), value <= target);
    }

    void atLeast(String what, double value, String unit, double target) {
        rowWithTarget(what, value, unit, "at least " + number(target), value >= target);
    }

    void row(String what, String text) {
        line(String.format(Locale.ROOT, "  %-58s %s", what, text).stripTrailing());
    }

    void line(String text) {
        console.println(text);
    }

    /** Three significant digits, or more if the whole part has more. */
    static String number(double value) {
        LabFailure.unless(Double.isFinite(value), "a figure is " + value);
        double size = Math.abs(value);
        int decimals = (size >= 100 || value == Math.rint(value)) ? 0 : 2 - (int) Math.floor(Math.log10(size));
        return String.format(Locale.ROOT, "%,." + decimals + "f", value);
    }

    private void rowWithTarget(String what, double value, String unit, String target, boolean isMet) {
        row(what, number(value) + " " + unit + (brief ? "" : "; target " + target + (isMet ? ": met" : ": MISSED")));
    }
}

package io.volgrid.ops.command;

import io.volgrid.calculators.model.Warning;
import java.util.List;

/** Warning messages, printed below a table that shows only their codes. */
public final class WarningTable {
    private final TextTable table;

    /** The heading says what the warnings belong to, such as an index. */
    public WarningTable(String subjectHeading) {
        table = new TextTable(subjectHeading, "warning", ">points", "message");
    }

    public void add(String subject, List<Warning> warnings) {
        for (Warning warning : warnings) {
            // A composite member's message can come from a file, so remove terminal control characters.
            String message = warning.message().replaceAll("\\p{Cc}", " ");
            table.add(subject, warning.code(), TextTable.fixed(warning.points(), 2), message);
        }
    }

    public void print(Lines out) {
        table.printAsSection(out);
    }
}

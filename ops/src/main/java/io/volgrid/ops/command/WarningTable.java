package io.volgrid.ops.command;

import io.volgrid.calculators.model.Warning;
import java.util.List;

/** The messages of warnings, to print below a table that has their codes. */
public final class WarningTable {
    private final TextTable table;
    private boolean isEmpty = true;

    /** The heading says what the warnings belong to, such as an index. */
    public WarningTable(String subjectHeading) {
        table = new TextTable(subjectHeading, "warning", ">points", "message");
    }

    public void add(String subject, List<Warning> warnings) {
        for (Warning warning : warnings) {
            // A member's message can come from a file, and must not drive the terminal.
            String message = warning.message().replaceAll("\\p{Cc}", " ");
            table.add(subject, warning.code(), TextTable.fixed(warning.points(), 2), message);
            isEmpty = false;
        }
    }

    public void print(Lines out) {
        if (!isEmpty) {
            out.add("");
            table.print(out, "");
        }
    }
}

package io.volgrid.protocol.files;

import io.volgrid.protocol.files.chain.ChainRows;
import io.volgrid.protocol.files.input.EmptyFile;
import io.volgrid.protocol.files.input.TextInput;
import io.volgrid.protocol.files.source.Opened;
import io.volgrid.protocol.files.source.Source;
import io.volgrid.protocol.files.source.TickLineSource;
import io.volgrid.protocol.files.table.TableFormat;
import io.volgrid.protocol.files.table.Tables;
import io.volgrid.protocol.files.vendor.DatabentoRows;
import io.volgrid.protocol.files.vendor.DeribitFrames;
import io.volgrid.protocol.files.vendor.Listings;
import io.volgrid.protocol.files.vendor.OkxFrames;
import io.volgrid.protocol.files.vendor.RateRows;
import io.volgrid.protocol.files.vendor.TardisBookRows;
import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Chooses a file's reader by its content. To add a format, write its reader and add a line to one of the two lists. */
final class Formats {
    /** The kinds of table, tried in order on a header. Any other table is read as a chain. */
    private static final Tables TABLES = new Tables(
            List.of(
                    TableFormat.whole(Listings::recognises, Source.Kind.LISTING, Listings::new),
                    TableFormat.whole(RateRows::recognises, Source.Kind.RATES, RateRows::new),
                    TableFormat.timed(DatabentoRows::recognises, DatabentoRows::new),
                    TableFormat.timed(TardisBookRows::recognises, TardisBookRows::new)),
            ChainRows::new);

    /** The kinds of file, tried in order. Any other file is read as a delimited table. */
    private static final List<Format> FILES =
            List.of(TickLineSource::tryOpen, DeribitFrames::tryOpen, OkxFrames::tryOpen, TABLES::tryOpenJson);

    private interface Format {
        /** A source, or null after only peeking. {@code start} holds at least the first line that is not blank. */
        @Nullable
        Source tryOpen(Opened opened, String start) throws IOException;
    }

    private Formats() {}

    static Source choose(Opened opened) throws IOException {
        String start = start(opened);
        for (Format format : FILES) {
            Source source = format.tryOpen(opened, start);
            if (source != null) {
                return source;
            }
        }
        return TABLES.openDelimited(opened);
    }

    /** Peeks at the start of the text, after blanking any comments above JSON. The CSV reader skips its own. */
    private static String start(Opened opened) throws IOException {
        TextInput text = opened.text();
        String start = text.peekLine().stripLeading();
        int limitBytes = opened.context().limits().lineBytes();
        if (start.isEmpty() && text.peek(limitBytes + 1).length() <= limitBytes) {
            start = text.peek(limitBytes).stripLeading();
            if (start.isEmpty()) {
                throw new EmptyFile("the file is empty");
            }
        }
        if (!start.startsWith("#") && !start.startsWith("//") && !start.startsWith("```")) {
            return start;
        }
        Matcher comments = Pattern.compile("(?:\\s*+(?:#|//|```).*+){1,30}+\\s*+(?=[{\\[])")
                .matcher(opened.head());
        if (comments.lookingAt()) {
            text.blank(comments.end());
        }
        return text.peekLine().stripLeading();
    }
}

package io.volgrid.protocol;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Spelling;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Push marks in an HTTP header: {@code source:previous:hash:ticks:time:end|more}, joined by commas. */
public final class PushMarkText {
    public static final String HEADER = "Volgrid-Marks";

    private static final Pattern MARK =
            Pattern.compile("([0-9a-f]+):([0-9a-f]*):([0-9a-f]+):(\\d{1,18}):(-?\\d{1,18}):(end|more)");

    private PushMarkText() {}

    public static String format(List<PushMark> marks) {
        return marks.stream()
                .map(mark -> mark.source() + ":" + mark.previous() + ":" + mark.hash() + ":" + mark.ticks() + ":"
                        + mark.lastTimeMillis() + (mark.end() ? ":end" : ":more"))
                .collect(Collectors.joining(","));
    }

    /**
     * The marks in the text; none for blank text.
     *
     * @throws BadInputException if the text is not what {@link #format} writes
     */
    public static List<PushMark> parse(String text) {
        return text.isBlank()
                ? List.of()
                : Stream.of(text.split(",", -1)).map(PushMarkText::parseOne).toList();
    }

    private static PushMark parseOne(String text) {
        Matcher parts = MARK.matcher(text.strip());
        if (!parts.matches()) {
            throw new BadInputException(HEADER + ": '" + Spelling.shorten(text)
                    + "' is not a push mark: write source:previous:hash:ticks:time:end or :more");
        }
        return new PushMark(
                parts.group(1),
                parts.group(2),
                parts.group(3),
                Long.parseLong(parts.group(4)),
                Long.parseLong(parts.group(5)),
                parts.group(6).equals("end"));
    }
}

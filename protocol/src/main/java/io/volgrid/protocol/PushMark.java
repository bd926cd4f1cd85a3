package io.volgrid.protocol;

import io.volgrid.calculators.model.BadInputException;
import java.util.regex.Pattern;

/**
 * How much of a pushed file a market has stored. A batch carries one mark for each file that it has ticks from. The
 * market stores them in the same event as the ticks, so a push can always find where to resume.
 *
 * <p>A batch is refused as a conflict unless each mark's {@code previous} is empty or a mark that the market holds. The
 * new mark replaces the previous one, unless that was an {@code end}. A batch whose marks are all held is a duplicate.
 *
 * @param source a hash of the file's first tick for this market
 * @param previous the {@code hash} of the mark that this one continues, or empty
 * @param hash a running hash of the file's first {@code ticks} ticks for this market
 * @param end whether the file ended here when it was pushed
 */
public record PushMark(String source, String previous, String hash, long ticks, long lastTimeMillis, boolean end) {
    private static final Pattern HASH = Pattern.compile("[0-9a-f]{1,64}");

    public PushMark {
        if (!HASH.matcher(source).matches()
                || !HASH.matcher(hash).matches()
                || !(previous.isEmpty() || HASH.matcher(previous).matches())
                || ticks < 0) {
            throw new BadInputException(
                    "a push mark needs hashes of up to 64 hexadecimal digits, and a count of 0 or more");
        }
    }
}

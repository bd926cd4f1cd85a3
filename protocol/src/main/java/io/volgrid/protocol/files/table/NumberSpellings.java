package io.volgrid.protocol.files.table;

import io.volgrid.protocol.files.input.ReadOptions.DecimalMark;
import io.volgrid.protocol.text.Decimals;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Numbers as spreadsheets write them: with a currency sign, grouped thousands, or a decimal comma. */
final class NumberSpellings {
    private static final int MAX_CHARS = 64;
    private static final Pattern AFFIXES = Pattern.compile("^(?:US)?[$₿] ?|^'| ?(?:[$₿]|USD[CT]?|BTC|ETH)$");
    private static final Pattern WITH_POINT = form(",", "\\.");
    private static final Pattern WITH_COMMA = form("\\.", ",");

    private NumberSpellings() {}

    /** The text's value when read with that decimal mark, or NaN if it is not a number. */
    static double read(String text, DecimalMark mark) {
        return Decimals.parse(plain(text, mark));
    }

    /** The text without grouping or currency and with a decimal point; "" if it is not a number with that mark. */
    static String plain(String text, DecimalMark mark) {
        if (text.length() > MAX_CHARS) {
            return "";
        }
        String bare = AFFIXES.matcher(text).replaceAll("").replace('−', '-');
        boolean isPoint = mark == DecimalMark.POINT;
        if (!(isPoint ? WITH_POINT : WITH_COMMA).matcher(bare).matches()) {
            return "";
        }
        StringBuilder plain = new StringBuilder();
        for (int i = 0; i < bare.length(); i++) {
            char c = bare.charAt(i);
            if (c == (isPoint ? '.' : ',')) {
                plain.append('.');
            } else if (".,'’ ".indexOf(c) < 0) {
                plain.append(c);
            }
        }
        return plain.toString();
    }

    /** The only decimal mark with which the text is a number; null if both work or neither does. */
    static @Nullable DecimalMark impliedBy(String text) {
        if (text.indexOf(',') < 0 && text.indexOf('.') < 0) {
            return null;
        }
        boolean withPoint = !Double.isNaN(read(text, DecimalMark.POINT));
        boolean withComma = !Double.isNaN(read(text, DecimalMark.COMMA));
        if (withPoint == withComma) {
            return null;
        }
        return withPoint ? DecimalMark.POINT : DecimalMark.COMMA;
    }

    private static Pattern form(String group, String mark) {
        String grouped =
                "[1-9]\\d{0,2}(?:[" + group + "'’ ]\\d{3})+|[1-9]\\d?(?:" + group + "\\d\\d)+" + group + "\\d{3}";
        return Pattern.compile("[-+]?(?:" + grouped + "|\\d*)(?:" + mark + "\\d*)?(?:[eE][-+]?\\d+)?");
    }
}

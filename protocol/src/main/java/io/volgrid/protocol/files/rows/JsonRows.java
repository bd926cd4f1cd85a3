package io.volgrid.protocol.files.rows;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.protocol.Limits;
import io.volgrid.protocol.files.input.FileFault;
import io.volgrid.protocol.text.JsonText;
import io.volgrid.protocol.text.LineSplitter;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Reads JSON objects as a table's rows, whether they stand alone, in a list or inside a venue's reply. The header grows
 * as new keys appear. A reply may be one long line, so the limit on line size applies to each object.
 */
public final class JsonRows extends Rows {
    private static final Set<String> WRAPPERS =
            Set.of("result", "results", "data", "refRates", "trades", "rows", "records", "options", "chain", "quotes");
    private static final Set<String> REPLY_KEYS = Set.of("id", "jsonrpc", "code", "msg");
    private static final int MAX_KEYS = 2_000;
    private static final int PARSER_BUFFER_BYTES = 8_192;

    private final JsonText json;
    private final JsonParser parser;
    private final Limits limits;
    private final List<String> header = new ArrayList<>();
    private final Map<String, Integer> columns = new HashMap<>();
    private final Map<String, String> envelope = new TreeMap<>();
    private long bytesSinceRow;
    private int filled;
    private boolean inRow;
    private boolean repeat;

    public JsonRows(InputStream in, Limits limits) throws IOException {
        this.limits = limits;
        json = new JsonText(limits);
        bytes = new byte[1 << 12];
        parser = json.parser(new FilterInputStream(in) {
            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                if (bytesSinceRow > limits.lineBytes() + PARSER_BUFFER_BYTES) {
                    throw LineSplitter.tooLong(limits.lineBytes());
                }
                int got = in.read(into, offset, length);
                bytesSinceRow += got;
                return got;
            }
        });
    }

    public List<String> header() {
        return header;
    }

    /** Makes the next call of {@link #next} return the current row again. */
    public void repeatRow() {
        repeat = true;
    }

    @Override
    public boolean next() throws IOException {
        if (repeat) {
            repeat = false;
            return true;
        }
        try {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                if (token == JsonToken.START_OBJECT) {
                    startRow();
                } else if (token == JsonToken.FIELD_NAME) {
                    readField(parser.currentName(), parser.nextToken());
                } else if (token == JsonToken.END_OBJECT && inRow) {
                    inRow = false;
                    bytesSinceRow = 0;
                    envelope.forEach(this::inherit);
                    return true;
                } else if (token == JsonToken.END_OBJECT) {
                    envelope.clear();
                } else if (token.isScalarValue()) {
                    throw new FileFault("a JSON table is a list of objects, one for each option");
                }
            }
            return false;
        } catch (JsonProcessingException e) {
            line = parser.currentLocation().getLineNr();
            throw new FileFault(String.valueOf(json.refusal(e).getMessage()));
        }
    }

    private void startRow() {
        inRow = true;
        count = 0;
        filled = 0;
        line = parser.currentTokenLocation().getLineNr();
    }

    private void readField(String key, JsonToken value) throws IOException {
        if (value.isStructStart() && WRAPPERS.contains(key)) {
            enterWrapper(value);
        } else if (value == JsonToken.START_OBJECT && key.equals("error")) {
            throw new FileFault("this is the venue's error reply, and holds no data");
        } else if (value == JsonToken.START_OBJECT || !inRow) {
            parser.skipChildren();
        } else if (value != JsonToken.VALUE_NULL) {
            int start = filled;
            if (value == JsonToken.START_ARRAY) {
                copyList();
            } else {
                append(parser.getText().strip());
            }
            setCell(key, start);
        } else {
            setCell(key, filled);
        }
    }

    /** The envelope is not a row, but its rows inherit the fields read so far, such as a snapshot's time. */
    private void enterWrapper(JsonToken value) {
        for (int column = 0; inRow && column < count; column++) {
            if (!isEmpty(column) && !REPLY_KEYS.contains(header.get(column))) {
                envelope.put(header.get(column), text(column));
            }
        }
        inRow = false;
        if (value == JsonToken.START_OBJECT) {
            startRow();
        }
    }

    private void inherit(String key, String text) {
        if (isEmpty(columns.getOrDefault(key, -1))) {
            int start = filled;
            append(text);
            setCell(key, start);
        }
    }

    private void copyList() throws IOException {
        append("[");
        for (int depth = 1; depth > 0; ) {
            JsonToken token = parser.nextToken();
            if (token.isStructStart()) {
                depth++;
            } else if (token.isStructEnd()) {
                depth--;
            }
            append(token == JsonToken.VALUE_STRING ? "'" + parser.getText() + "'" : parser.getText());
            append(token.isStructStart() ? "" : ",");
        }
    }

    private void setCell(String key, int start) {
        Integer column = columns.get(key);
        if (column == null) {
            if (header.size() == MAX_KEYS) {
                throw new FileFault("the objects have more than " + MAX_KEYS + " different keys");
            }
            column = header.size();
            header.add(key);
            columns.put(key, column);
        }
        while (count <= column) {
            addCell(0, 0);
        }
        if (!isEmpty(column)) {
            throw new FileFault("field '" + Spelling.shorten(key) + "' is given twice");
        }
        starts[column] = start;
        ends[column] = filled;
    }

    private void append(String text) {
        byte[] more = text.getBytes(StandardCharsets.UTF_8);
        if (filled + more.length > 2L * limits.lineBytes()) {
            throw LineSplitter.tooLong(limits.lineBytes());
        }
        if (filled + more.length > bytes.length) {
            bytes = Arrays.copyOf(bytes, 2 * (filled + more.length));
        }
        System.arraycopy(more, 0, bytes, filled, more.length);
        filled += more.length;
    }
}

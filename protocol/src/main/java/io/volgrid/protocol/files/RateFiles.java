package io.volgrid.protocol.files;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.files.input.InputFile;
import io.volgrid.protocol.files.input.ReadOptions;
import io.volgrid.protocol.files.source.Catalog;
import io.volgrid.protocol.files.source.ReadContext;
import io.volgrid.protocol.files.source.Source;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;

/** Reads a reply of the New York Fed or of the Treasury. */
public final class RateFiles {
    private RateFiles() {}

    /**
     * The body's rates, oldest first. A Treasury curve bears 18:00 in New York on its date, and SOFR 08:00 on the next
     * business day, which is when each is published.
     *
     * @param name what a refusal calls the body
     * @throws BadInputException if the body is no such file, or holds no rate
     */
    public static List<Tick.Rates> parse(byte[] body, String name) {
        ReadOptions options = ReadOptions.builder()
                .standardInput(new ByteArrayInputStream(body))
                .build();
        InputFile file = new InputFile(InputFile.STANDARD_INPUT, options);
        try (FileCursor cursor = new FileCursor(file, new ReadContext(name, options, new Catalog()), 0, 1)) {
            if (cursor.open() != Source.Kind.RATES) {
                throw new BadInputException(name + ": this is neither SOFR nor the Treasury's yield curve");
            }
            List<Tick.Rates> rates = new ArrayList<>();
            while (cursor.advance()) {
                rates.add((Tick.Rates) cursor.current().tick());
            }
            return rates;
        }
    }
}

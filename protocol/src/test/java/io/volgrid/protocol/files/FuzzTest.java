package io.volgrid.protocol.files;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.protocol.text.TickLines;
import io.volgrid.testing.MarketData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A damaged file gives either ticks that round-trip as tick lines, or a one-line error that names the file. */
class FuzzTest extends ReaderFixture {
    private static final int RUNS_PER_SEED_FILE = Integer.getInteger("volgrid.fuzzRuns", 200);
    private static final List<String> SPLICES = List.of(
            ",",
            ";",
            "\"",
            "\n",
            "\r",
            "\t",
            "[",
            "]",
            "{",
            "}",
            ":",
            "-",
            ".",
            "0",
            "null",
            "NaN",
            "1e999",
            "1e308",
            "4e-324",
            "99999999999999999999",
            "true",
            "\"\"",
            "[]",
            "{}",
            "%",
            "é",
            "\0",
            "31/02/2023",
            " ",
            "#");

    @Test
    void writtenFiles() {
        List<String> seeds = List.of(
                "time,instrument,index_price,last,bids,asks\n1681318800," + CALL
                        + ",30000,0.04,\"[[0.04,1]]\",\"[]\"\n",
                "Date;Asset;Expiry;Call Bid;Call Ask;Strike;Put Bid;Put Ask;Rate\n13.04.2023 17:00;BTC;28APR23;1.450,5;1480;30000;-;1430;4,3%\n",
                "exchange,symbol,timestamp,local_timestamp,is_snapshot,side,price,amount\nderibit,BTC-28APR23,1,1681318800,true,bid,30000,10\n",
                json("""
                        {'type':'rates','time':1681318799,'sofr':4.8,'treasury':{'1M':4.3}}
                        {'type':'instrument','time':1681318800,'instrument':'X','asset':'btc','kind':'put','expiry':'2023-04-28','strike':9}
                        {'type':'book','time':'2023-04-12T17:00:00Z','instrument':'X','bids':[[2,1]],'cut':1681318801}
                        {'type':'settings','time':1681318800,'indices':[{'method':'vxbt','revision':1,'tenor_days':7,'every':'1s'}]}
                        """));
        fuzz(seeds, 5 * RUNS_PER_SEED_FILE);
    }

    @Test
    void recordedFiles() throws IOException {
        List<String> seeds = new ArrayList<>();
        try (Stream<Path> files =
                Stream.concat(Files.walk(MarketData.feedSample(".")), Files.walk(MarketData.file("snapshots")))) {
            for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
                String text = Files.readString(file);
                int end = text.indexOf('\n', 3_000);
                seeds.add(
                        text.length() < 7_000
                                ? text
                                : end > 0
                                        ? text.substring(0, end)
                                        : text.substring(0, text.indexOf("},{", 1_000)) + "}]}");
            }
        }
        fuzz(seeds, RUNS_PER_SEED_FILE);
    }

    private void fuzz(List<String> seeds, int runs) {
        Random random = new Random(5);
        int results = 0;
        options.atMillis(TIME);
        for (String seed : seeds) {
            for (int run = 0; run < runs; run++) {
                String damaged = damage(seed, random);
                byte[] bytes = run % 20 == 0 ? gzip(utf8(damaged)) : utf8(damaged);
                if (run % 8 == 0 && bytes.length > 0) {
                    bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
                }
                options.skipBad(random.nextBoolean());
                results += survives(bytes, damaged) ? 1 : 0;
            }
        }
        assertTrue(results > seeds.size() * runs / 10, "too few runs got past the first line to show anything");
    }

    private boolean survives(byte[] bytes, String shown) {
        List<MarketTick> ticks;
        try {
            ticks = routed(pipe(bytes));
        } catch (BadInputException refusal) {
            assertTrue(refusal.getMessage().matches("standard input[^\\n\\r]+"), refusal.getMessage());
            return false;
        } catch (RuntimeException crash) {
            throw new AssertionError("crashed on:\n" + shown, crash);
        }
        String lines = ticks.stream()
                .map(tick -> TickLines.write(tick.tick(), tick.market()))
                .collect(Collectors.joining("\n"));
        assertEquals(ticks, routed(pipe(utf8(lines))), shown);
        return true;
    }

    private static String damage(String seed, Random random) {
        StringBuilder text = new StringBuilder(seed);
        for (int edits = random.nextInt(1, 4); edits > 0 && !text.isEmpty(); edits--) {
            int from = random.nextInt(text.length());
            int to = from;
            while (to < text.length() && ",;:\n".indexOf(text.charAt(to)) < 0) {
                to++;
            }
            String splice = SPLICES.get(random.nextInt(SPLICES.size()));
            switch (random.nextInt(8)) {
                case 0 -> text.setLength(from);
                case 1 -> text.delete(from, from + random.nextInt(30));
                case 2 -> text.insert(random.nextInt(text.length()), text.substring(from, to));
                case 3 -> text.insert(from, splice);
                case 4 -> text.replace(from, to, splice);
                default ->
                    text.replace(
                            Math.max(text.lastIndexOf(",", from - 1), text.lastIndexOf(":", from - 1)) + 1, to, splice);
            }
        }
        return text.toString();
    }
}

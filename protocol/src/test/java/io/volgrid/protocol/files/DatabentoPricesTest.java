package io.volgrid.protocol.files;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.model.Tick;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Databento's plain prices count units of 1e-9 whatever their size, and its pretty ones are dollars. */
class DatabentoPricesTest extends ReaderFixture {
    private static final String UNDEFINED = "9223372036854775807";

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            plain, around a cent       | 8000000,12000000                       | 0.008 0.012
            plain, all under a cent    | 500000,1000000 1500000,9500000         | 0.0005 0.001 0.0015 0.0095
            plain, tiny after large    | 20000000,30000000 100,200              | 0.02 0.03 1e-7 2e-7
            plain, tiny and one-sided  | 9223372036854775807,100000             | 0 0.0001
            plain, saved by pandas     | 8000000.0,1.2e+07                      | 0.008 0.012
            pretty                     | 0.008000000,0.012000000                | 0.008 0.012
            pretty, very large         | 500000.000000000,12000000.000000000    | 500000 12000000
            pretty, after an empty row | , 1450.000000000,                      | 0 0 1450 0
            pretty, zeros trimmed      | 100000,100005 99995,600000 0.5,1       | 100000 100005 99995 600000 0.5 1
            """)
    void theUnitIsDecidedOncePerFile(String form, String bidsAndAsks, String expected) {
        List<Double> prices = only(Tick.Quote.class, ticks(future(), books(bidsAndAsks.split(" ")))).stream()
                .flatMap(quote -> Stream.of(quote.bid(), quote.ask()))
                .toList();

        assertEquals(Stream.of(expected.split(" ")).map(Double::valueOf).toList(), prices, form);
    }

    @Test
    void aFileThatChangesItsUnitIsRefused() {
        assertMentions(refusal(future(), books("8000000,12000000", "0.008,0.012")), "line 3", "bid_px_00", "1e-9");
        assertMentions(refusal(future(), books("0.008,0.012", "8000000,12000000")), "line 3", "ask_px_00", "1e-9");
    }

    @ParameterizedTest
    @CsvSource({"2500000000, 0.0001, 0.0002", "900000000000000, 100000, 200000"})
    void smallWholePricesOfAnOptionAreJudgedByItsStrike(String strike, double bid, double ask) {
        Path option = file("ts_recv,instrument_id,raw_symbol,instrument_class,expiration,strike_price\n"
                + "2023-04-12T00:00:00Z,1,XRPJ3 P1,P,2023-04-28T15:00:00Z," + strike + "\n");

        Tick.Quote quote =
                only(Tick.Quote.class, ticks(option, books("100000,200000"))).get(0);

        assertEquals(List.of(bid, ask), List.of(quote.bid(), quote.ask()));
    }

    @Test
    void aPlainTradeUnderACentIsRead() {
        Path trades =
                file("ts_recv,instrument_id,action,depth,price,size,flags\n1681318800000000000,1,T,0,500000,2,0\n");

        assertEquals(
                List.of(new Tick.Trade(TIME, "XRPJ3", 0.0005, 2, null, false, false)),
                only(Tick.Trade.class, ticks(future(), trades)));
    }

    @ParameterizedTest
    @CsvSource({UNDEFINED + ", 6500000, 0.0065", ", 0.006500000, 0.0065", ", 500000, 500000"})
    void theUnitOfStrikesIsDecidedByTheDefinitionFile(String futuresStrike, String strike, double expected) {
        Path definitions = file("ts_recv,instrument_id,raw_symbol,instrument_class,expiration,strike_price,underlying\n"
                + "2023-04-12T00:00:00Z,1,XRPJ3,F,2023-04-28T15:00:00Z," + (futuresStrike == null ? "" : futuresStrike)
                + ",\n2023-04-12T00:00:00Z,2,XRPJ3 C1,C,2023-04-28T15:00:00Z," + strike + ",XRPJ3\n");

        assertEquals(
                expected,
                only(Tick.Definition.class, ticks(definitions))
                        .get(1)
                        .instrument()
                        .strike());
    }

    private Path future() {
        return file("ts_recv,instrument_id,raw_symbol,instrument_class,expiration\n"
                + "2023-04-12T00:00:00Z,1,XRPJ3,F,2023-04-28T15:00:00Z\n");
    }

    private Path books(String... bidsAndAsks) {
        StringBuilder table =
                new StringBuilder("ts_recv,instrument_id,action,flags,bid_px_00,ask_px_00,bid_sz_00,ask_sz_00\n");
        for (String prices : bidsAndAsks) {
            table.append("1681318800000000000,1,A,128,").append(prices).append(",1,1\n");
        }
        return file(table.toString());
    }
}

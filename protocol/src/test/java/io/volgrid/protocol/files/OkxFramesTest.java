package io.volgrid.protocol.files;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.Tick;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Tests the rules for sequence numbers in OKX's "Order book channel". The books hold only bids, compared by price. */
class OkxFramesTest extends ReaderFixture {
    private static final String OPTION = "BTC-USD-230428-30000-C";
    private static final String GAP = "misses changes to a book";

    @Test
    void aSequenceMayRepeatOrFall() {
        assertEquals(
                List.of("0.01", "0.02 0.01", "0.02 0.01", "0.03 0.02 0.01", "0.04 0.03 0.02 0.01"),
                bids(
                        snapshot("books", 10, "0.01"),
                        update("books", 10, 15, "0.02"),
                        update("books", 15, 15, ""),
                        update("books", 15, 3, "0.03"),
                        update("books", 3, 5, "0.04")));
        assertEquals(0, gapWarnings());
    }

    @Test
    void afterAGapTheBookIsEmptyUntilTheNextSnapshot() {
        assertEquals(
                List.of("0.01", "", "0.04", "0.05 0.04", ""),
                bids(
                        snapshot("books", 10, "0.01"),
                        update("books", 20, 21, "0.02"),
                        update("books", 21, 22, "0.03"),
                        snapshot("books", 30, "0.04"),
                        update("books", 30, 31, "0.05"),
                        update("books", 40, 41, "0.06")));
        assertEquals(1, gapWarnings());
    }

    @Test
    void anUpdateWithNoSnapshotGivesAnEmptyBook() {
        assertEquals(List.of(""), bids(update("books", 10, 11, "0.02"), update("books", 11, 12, "0.03")));
        assertEquals(1, gapWarnings());
    }

    @Test
    void aRecordingFromBeforeSequenceNumbersIsFollowedUntilAFrameIsSkipped() {
        options.skipBad(true);

        assertEquals(
                List.of("0.01", "0.02 0.01", ""),
                bids(
                        frame("books", "snapshot", "", "0.01"),
                        frame("books", "update", "", "0.02"),
                        frame("books", "update", "", "oops"),
                        frame("books", "update", "", "0.03")));
    }

    @Test
    void shallowChannelsLeaveADeepBookAlone() {
        assertEquals(
                List.of("0.02 0.01", "0.03 0.02 0.01"),
                bids(
                        snapshot("books", 10, "0.02 0.01"),
                        frame("bbo-tbt", "", "'seqId':11,", "0.03"),
                        frame("books5", "", "'seqId':11,", "0.03"),
                        update("books", 10, 11, "0.03")));
        assertEquals(0, gapWarnings());
    }

    @Test
    void aShallowChannelIsUsedAfterAGapButDoesNotResyncTheDeepBook() {
        assertEquals(
                List.of("0.01", "", "0.03", "0.05"),
                bids(
                        snapshot("books", 10, "0.01"),
                        update("books", 20, 21, "0.02"),
                        frame("bbo-tbt", "", "'seqId':22,", "0.03"),
                        update("books", 22, 23, "0.04"),
                        frame("bbo-tbt", "", "'seqId':24,", "0.05")));
    }

    @Test
    void eachDeepChannelHasItsOwnSequence() {
        assertEquals(
                List.of("0.01", "0.02 0.01", "0.04 0.02 0.01"),
                bids(
                        snapshot("books-l2-tbt", 10, "0.01"),
                        snapshot("books", 10, "0.01"),
                        update("books-l2-tbt", 10, 11, "0.02"),
                        update("books", 10, 12, "0.03"),
                        update("books", 50, 51, "0.09"),
                        snapshot("books-elp", 60, "0.08"),
                        update("books-l2-tbt", 11, 13, "0.04")));
    }

    @Test
    void withNoDeepBookEveryShallowFrameCounts() {
        assertEquals(
                List.of("0.02", "0.02 0.01", "0.03", "0.03 0.02"),
                bids(
                        frame("bbo-tbt", "", "", "0.02"),
                        frame("books5", "", "", "0.02 0.01"),
                        frame("bbo-tbt", "", "", "0.03"),
                        frame("books5", "", "", "0.03 0.02")));
    }

    @Test
    void afterAGapTheNextDeepestChannelTakesOverWithAllItsChanges() {
        assertEquals(
                List.of("0.01", "", "0.03 0.02 0.01"),
                bids(
                        snapshot("books", 10, "0.01"),
                        snapshot("books50-l2-tbt", 10, "0.01"),
                        update("books50-l2-tbt", 10, 11, "0.02"),
                        update("books", 11, 12, "0.03"),
                        update("books50-l2-tbt", 11, 12, "0.03")));
        assertEquals(1, gapWarnings());
    }

    @Test
    void aTickerGivesItsLastPriceAndLeavesTheDepth() {
        String ticker = "{'arg':{'channel':'tickers','instId':'" + OPTION + "'},'data':[{'last':'0.005','bidPx':'0.02',"
                + "'bidSz':'1','askPx':'','askSz':'','ts':'" + TIME + "'}]}\n";

        List<Tick> ticks = ticks(json(snapshot("books", 10, "0.02 0.01") + ticker));

        // The book follows the last price again, because that trade may be days old and must be dragged.
        assertEquals(List.of(ticks.get(0), new Tick.Last(TIME, OPTION, 0.005), ticks.get(0)), ticks);
    }

    @Test
    void framesThatGiveNothingAreCounted() {
        bids(
                snapshot("books", 10, "0.01"),
                snapshot("Books", 11, "0.02"),
                snapshot("books", 12, "0.03").replace("'ts'", "'time'"));

        assertMentions(warnings.toString(), "1 row of channels that are not read", "1 row with no instId or no ts");
    }

    @Test
    void anXPerpAmongTheFuturesIsPassedOver() {
        String rows = Stream.of("BTC-USD_UM_XPERP-310404", "BTC-USD-230428", "DOGE-USD_UM_XPERP-310523")
                .map(name -> "{'instId':'" + name + "','bidPx':'30000','askPx':'30001','ts':'" + TIME + "'}")
                .collect(Collectors.joining(","));

        assertEquals(
                List.of(new Tick.Quote(TIME, "BTC-USD-230428", 30_000, 30_001)),
                ticks(json("{'code':'0','msg':'','data':[" + rows + "]}")));
        assertMentions(warnings.toString(), "passed over 2 rows");
    }

    private long gapWarnings() {
        return warnings.stream().filter(warning -> warning.contains(GAP)).count();
    }

    private List<String> bids(String... frames) {
        return only(Tick.Book.class, ticks(json(String.join("", frames)))).stream()
                .map(tick -> prices(tick.book().bids()))
                .toList();
    }

    private static String prices(Levels levels) {
        return IntStream.range(0, levels.count())
                .mapToObj(level -> Double.toString(levels.price(level)))
                .collect(Collectors.joining(" "));
    }

    private static String snapshot(String channel, int seqId, String bids) {
        return frame(channel, "snapshot", "'prevSeqId':-1,'seqId':" + seqId + ",", bids);
    }

    private static String update(String channel, int prevSeqId, int seqId, String bids) {
        return frame(channel, "update", "'prevSeqId':" + prevSeqId + ",'seqId':" + seqId + ",", bids);
    }

    private static String frame(String channel, String action, String sequence, String bids) {
        String levels = bids.replaceAll("\\S+", "['$0','1','0','1']").replace(' ', ',');
        return "{'arg':{'channel':'" + channel + "','instId':'" + OPTION + "'},"
                + (action.isEmpty() ? "" : "'action':'" + action + "',")
                + "'data':[{" + sequence + "'bids':[" + levels + "],'asks':[],'ts':'" + TIME + "'}]}\n";
    }
}

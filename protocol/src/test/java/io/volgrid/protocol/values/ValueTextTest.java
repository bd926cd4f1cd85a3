package io.volgrid.protocol.values;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Term;
import io.volgrid.calculators.model.Warning;
import io.volgrid.protocol.PushMark;
import io.volgrid.protocol.PushMarkText;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ValueTextTest {
    private static final long TIME = Instant.parse("2021-06-09T13:02:23.557Z").toEpochMilli();

    @Test
    void aValueHasTheFieldsThatProgramsRelyOn() {
        Term term = new Term(TIME + 443, 0.04326, 34924.78, 34000.0, 33, 6000, 160000, Term.Measure.VARIANCE, 1.19672);
        Reading reading = Reading.of(0.1 + 0.2 + 104.625, List.of(term)).withFigure("fee_percent", 0.1);
        IndexValue value =
                new IndexValue("btc-dvix-7d", TIME, TIME, 1, IndexValue.Status.CALCULATED, null, TIME, reading);

        assertEquals(
                "{'index':'btc-dvix-7d','time':'2021-06-09T13:02:23.557Z','status':'calculated','value':104.93,"
                        + "'raw':104.925,'fee_percent':0.1,'warnings':[],"
                        + "'terms':[{'expiry':'2021-06-09T13:02:24Z','years':0.04326,"
                        + "'forward':34924.78,'atm':34000,'strikes':33,'lowest':6000,'highest':160000,'variance':1.19672}]}",
                ValueJson.text(value).replace('"', '\''));
        assertEquals("2021-06-09T13:02:23.557Z,btc-dvix-7d,calculated,104.93,104.925,,", ValueCsv.row(value));
    }

    @Test
    void aRunWithoutAValueHasNullsAReasonAndAnEnd() {
        Reading none = Reading.missing(Reason.FEED_DOWN, List.of());
        IndexValue run = new IndexValue("x", 0, 9_000, 1_000, IndexValue.Status.UNAVAILABLE, Reason.FEED_DOWN, 0, none);

        assertEquals(
                "{'index':'x','time':'1970-01-01T00:00:00Z','until':'1970-01-01T00:00:09Z','status':'unavailable',"
                        + "'value':null,'raw':null,'reason':'feed-down','warnings':[],'terms':[]}",
                ValueJson.text(run).replace('"', '\''));
    }

    @Test
    void warningsAreWholeInJsonAndDistinctCodesInCsv() {
        Reading reading = Reading.of(50, List.of())
                .withWarnings(List.of(
                        new Warning("wide-quote", "a, b", "BTC-25JUN21-30000-P", 0L, 30_000.0, 1.5, null),
                        Warning.of("far-expiries", "c"),
                        Warning.of("wide-quote", "d")));
        IndexValue value = new IndexValue("x", 0, 0, 1, IndexValue.Status.CALCULATED, null, 0, reading);

        assertEquals(
                "{'index':'x','time':'1970-01-01T00:00:00Z','status':'calculated','value':50.00,'raw':50,'warnings':["
                        + "{'code':'wide-quote','message':'a, b','instrument':'BTC-25JUN21-30000-P',"
                        + "'expiry':'1970-01-01T00:00:00Z','strike':30000,'points':1.5},"
                        + "{'code':'far-expiries','message':'c'},{'code':'wide-quote','message':'d'}],'terms':[]}",
                ValueJson.text(value).replace('"', '\''));
        assertEquals("1970-01-01T00:00:00Z,x,calculated,50.00,50,,wide-quote far-expiries", ValueCsv.row(value));
    }

    @Test
    void everyNumberReadsBackToTheSameDouble() {
        new Random(1)
                .longs(20_000)
                .mapToDouble(Double::longBitsToDouble)
                .filter(Double::isFinite)
                .forEach(number -> assertEquals(number, Double.parseDouble(Numbers.text(number))));
    }

    @Test
    void textNeverBecomesAFormulaOrAnotherCell() {
        assertEquals("'=1+1", ValueCsv.text("=1+1"));
        assertEquals("\"'@a,\"\"b\"\"\"", ValueCsv.text("@a,\"b\""));
    }

    @Test
    void pushMarksReadBackAndOtherTextIsRefused() {
        List<PushMark> marks =
                List.of(new PushMark("a1", "", "b2", 7, TIME, false), new PushMark("a1", "b2", "c3", 9, 0, true));

        assertEquals(marks, PushMarkText.parse(PushMarkText.format(marks)));
        assertEquals(List.of(), PushMarkText.parse(PushMarkText.format(List.of())));
        assertThrows(BadInputException.class, () -> PushMarkText.parse("a1::b2:-7:0:end"));
    }
}

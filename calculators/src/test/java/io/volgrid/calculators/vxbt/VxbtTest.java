package io.volgrid.calculators.vxbt;

import static io.volgrid.calculators.ChainBuilder.UNLISTED;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.ChainBuilder;
import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.model.Reason;
import org.junit.jupiter.api.Test;

class VxbtTest {
    private static final Calculator VXBT = ChainBuilder.calculator("vxbt");

    @Test
    void theAtmStrikeIsTheHighestAtOrBelowTheForwardWithBothLegs() {
        ChainBuilder chain = new ChainBuilder().small().rows(105, 3, 0);

        assertEquals(100, chain.forward(109.9).term(VXBT).atm());
        assertEquals(100, chain.forward(100).term(VXBT).atm());
        assertEquals(Reason.TOO_FEW_STRIKES, chain.forward(99.9).result(VXBT).reason());
        assertEquals(Reason.NO_ATM, chain.forward(79).result(VXBT).reason());
    }

    @Test
    void theWalkSkipsOneUnpricedOptionAndStopsAtTwo() {
        ChainBuilder chain = new ChainBuilder()
                .small()
                .rows(130, 0, 0, 135, UNLISTED, 40, 140, 1, 0, 150, 0, 0, 160, 0, 0, 170, 1, 0);

        assertEquals(140, chain.term(VXBT).highest());
        assertEquals("beyond-tail", chain.leftOut(VXBT).get(170.0));
    }

    @Test
    void withNoCurveTheRateIsZero() {
        assertEquals(
                new ChainBuilder().small().term(VXBT),
                new ChainBuilder().small().rate(null).term(VXBT));
    }
}

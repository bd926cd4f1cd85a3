package io.volgrid.calculators.venue;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.state.MarketRules;
import java.time.Instant;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VenuesTest {
    /** CME's options expire at 16:00 in London, which is 15:00 UTC in summer. */
    @ParameterizedTest
    @CsvSource({
        "deribit, 2023-04-28T08:00:00Z",
        "okx, 2023-04-28T08:00:00Z",
        "binance, 2023-04-28T08:00:00Z",
        "bybit, 2023-04-28T08:00:00Z",
        "sim, 2023-04-28T08:00:00Z",
        "cme, 2023-04-28T15:00:00Z",
        "cme, 2023-01-27T16:00:00Z"
    })
    void optionsExpireAtTheVenuesHour(String venue, Instant expiry) {
        LocalDate date = LocalDate.parse(expiry.toString().substring(0, 10));
        assertEquals(expiry.toEpochMilli(), Venues.named(venue).expiryMillis(date));
    }

    @Test
    void anUnlistedVenueHasNoExpiryHourAndNoDefaults() {
        assertNull(Venues.named("mine").expiryMillis(LocalDate.of(2023, 4, 28)));
        assertTrue(Venues.named("mine").parameterDefaults().isEmpty());
    }

    @ParameterizedTest
    @CsvSource({"okex, okx", "xcme, cme", "glbx, cme", "globex, cme", "cme, cme", "mine, mine"})
    void anAliasResolvesToItsVenue(String word, String venue) {
        assertEquals(venue, Venues.resolveAlias(word));
    }

    @Test
    void bybitQuotesInDollarsUnderNamesThatMeanCoinOnDeribit() {
        Instrument named = InstrumentNames.parse("BTC-28APR23-30000-C");
        assertEquals(Instrument.Currency.COIN, Venues.named("deribit").quotedIn(named));
        assertEquals(Instrument.Currency.USD, Venues.named("bybit").quotedIn(named));
    }

    @ParameterizedTest
    @CsvSource({
        "deribit-btc, continuous, 2026-08-01, 2026-04-01, 0.1",
        "okx-btc, continuous, never, never, 0.1",
        "okx-eth, continuous, never, never, 1",
        "cme-btc, cme, always, always, 1"
    })
    void aVenuesDefaultsReplaceTheGeneralOnes(String market, String calendar, String coin, String usd, String step) {
        MarketSettings settings = MarketRules.defaults(MarketId.parse(market), 1_000);
        Map<String, String> values = new HashMap<>(settings.parameters().values());
        for (IndexSpec index : settings.indices()) {
            values.putAll(index.parameters().values());
        }
        assertEquals(calendar, values.get("calendar"));
        assertEquals(coin, values.get("coin-settles-into-future"));
        assertEquals(usd, values.get("usd-settles-into-future"));
        assertEquals(step, values.get("option-step"));
        assertEquals(step, values.get("future-step"));
    }
}

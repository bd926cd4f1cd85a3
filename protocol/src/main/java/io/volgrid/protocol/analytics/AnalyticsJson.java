package io.volgrid.protocol.analytics;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import io.volgrid.calculators.analytics.RealisedVariance;
import io.volgrid.calculators.analytics.Smile;
import io.volgrid.calculators.analytics.SmilePoint;
import io.volgrid.calculators.analytics.TermStructure;
import io.volgrid.calculators.analytics.VariancePremium;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Warning;
import io.volgrid.protocol.values.WarningJson;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The term structure, smile and variance premium as JSON. Units are those of the analytics classes. */
public final class AnalyticsJson {
    private AnalyticsJson() {}

    public static ObjectNode termStructure(MarketId market, long cutMillis, List<TermStructure.Point> points) {
        ObjectNode json = heading(market, cutMillis);
        ArrayNode rows = json.putArray("points");
        for (TermStructure.Point point : points) {
            ObjectNode row = rows.addObject()
                    .put("tenor_days", point.tenorDays())
                    .put("raw", point.reading().raw());
            putReason(row, point.reading().reason());
            putWarnings(row, point.reading().warnings());
        }
        return json;
    }

    public static ObjectNode smile(MarketId market, long cutMillis, int tenorDays, Smile.Result result) {
        ObjectNode json = heading(market, cutMillis).put("tenor_days", tenorDays);
        Smile smile = result.smile();
        json.put("forward", smile == null ? null : Double.valueOf(smile.forward()));
        putReason(json, result.reason());
        ArrayNode points = json.putArray("points");
        ArrayNode expiries = json.putArray("expiries");
        if (smile != null) {
            smile.points().forEach(point -> putPoint(points.addObject(), point));
            smile.expiries().forEach(expiry -> putExpiry(expiries.addObject(), expiry));
        }
        return json;
    }

    /** The realised figures are given even if there is no implied volatility at the window's start. */
    public static ObjectNode variancePremium(
            MarketId market, long cutMillis, int tenorDays, Reading implied, RealisedVariance realised) {
        Double impliedPercent = implied.raw();
        VariancePremium premium = impliedPercent == null ? null : new VariancePremium(impliedPercent, realised);
        ObjectNode json = heading(market, cutMillis)
                .put("tenor_days", tenorDays)
                .put("from", Millis.iso(realised.fromMillis()))
                .put("to", Millis.iso(realised.toMillis()))
                .put("implied", impliedPercent)
                .put("realised", realised.volatilityPercent())
                .put("implied_variance", premium == null ? null : Double.valueOf(premium.impliedVariance()))
                .put("realised_variance", realised.variance())
                .put("premium", premium == null ? null : premium.premium())
                .put("returns", realised.returns())
                .put("coverage", realised.coverage());
        putReason(json, implied.reason());
        putWarnings(json, VariancePremium.warnings(implied, realised));
        return json;
    }

    private static ObjectNode heading(MarketId market, long cutMillis) {
        return JsonNodeFactory.instance
                .objectNode()
                .put("market", market.toString())
                .put("time", Millis.iso(cutMillis));
    }

    private static void putReason(ObjectNode json, @Nullable Reason reason) {
        if (reason != null) {
            json.put("reason", reason.code());
        }
    }

    private static void putWarnings(ObjectNode json, List<Warning> warnings) {
        json.putRawValue("warnings", new RawValue(WarningJson.text(warnings)));
    }

    private static void putPoint(ObjectNode json, SmilePoint point) {
        json.put("moneyness", point.moneyness())
                .put("strike", point.strike())
                .put("volatility", point.volatility())
                .put("slope", point.slope())
                .put("vega", point.vega());
        putDeltas(json.putObject("call_delta"), point.call());
        putDeltas(json.putObject("put_delta"), point.put());
        putWarnings(json, point.warnings());
    }

    private static void putDeltas(ObjectNode json, SmilePoint.Deltas deltas) {
        json.put("sticky_strike", deltas.stickyStrike())
                .put("sticky_tree", deltas.stickyTree())
                .put("sticky_delta", deltas.stickyDelta())
                .put("minimum_variance", deltas.minimumVariance());
    }

    private static void putExpiry(ObjectNode json, Smile.Expiry expiry) {
        ArrayNode quotes = json.put("expiry", Millis.iso(expiry.expiryMillis()))
                .put("years", expiry.years())
                .put("forward", expiry.forward())
                .putArray("quotes");
        for (Smile.Node node : expiry.nodes()) {
            quotes.addObject()
                    .put("moneyness", node.moneyness())
                    .put("strike", node.strike())
                    .put("volatility", node.volatility());
        }
    }
}

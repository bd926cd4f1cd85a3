package io.volgrid.protocol.cluster;

import io.volgrid.calculators.method.Prices;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.state.CutPlan;
import io.volgrid.calculators.state.InstrumentState;
import io.volgrid.protocol.binary.ByteReader;
import io.volgrid.protocol.binary.ByteWriter;
import io.volgrid.protocol.binary.TickBlock;
import io.volgrid.protocol.binary.TickDecoder;
import io.volgrid.protocol.binary.TickEncoder;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Encodes bundles, which are nearly all the traffic between nodes, with the primitives of the stored ticks. CBOR by
 * field name takes several times the bytes and the time. A change of this format needs a new manifest.
 */
public final class BundleCodec {
    private static final int UPDATE = 1;
    private static final int RETIRE = 2;
    private static final int DEFAULT_MESSAGE_BYTES = 160;

    private BundleCodec() {}

    public static byte[] write(ToInstrument.Bundle bundle) {
        Packer writer = new Packer(bundle.messages().size());
        writer.out.putText(bundle.entityId());
        bundle.messages().forEach(writer::put);
        return writer.out.toArray();
    }

    public static byte[] write(ToExpiry.Reports bundle) {
        Packer writer = new Packer(bundle.reports().size());
        bundle.reports().forEach(writer::put);
        return writer.out.toArray();
    }

    public static ToInstrument.Bundle readBundle(byte[] bytes) {
        Unpacker reader = new Unpacker(bytes);
        int count = reader.in.getCount();
        return new ToInstrument.Bundle(reader.in.getText(), ByteReader.getItems(count, reader::toInstrument));
    }

    public static ToExpiry.Reports readReports(byte[] bytes) {
        Unpacker reader = new Unpacker(bytes);
        return new ToExpiry.Reports(reader.in.getList(reader::report));
    }

    /** An upper bound in any encoding, with room for the instrument's definition. */
    public static int maxBytes(Prices prices) {
        int bytes = 1_000 + TickBlock.maxBytes(prices.book());
        for (Prices.PastBook past : prices.pastBooks()) {
            bytes += 40 + TickBlock.maxBytes(past.book());
        }
        return bytes;
    }

    /** An upper bound for the message's share of a bundle. */
    public static int maxBytes(ToInstrument message) {
        if (!(message instanceof ToInstrument.Update update)) {
            return 400;
        }
        InstrumentState.Snapshot base = update.base();
        int baseBytes = base == null
                ? 0
                : maxBytes(base.prices()) + 302 * base.tradeIds().size();
        return 1_000
                + 10 * update.change().expiries().size()
                + baseBytes
                + update.ticks().maxBytes();
    }

    private static final class Packer {
        private final ByteWriter out;
        private final TickEncoder ticks;
        private @Nullable Stamp stamp;

        Packer(int messages) {
            out = new ByteWriter(DEFAULT_MESSAGE_BYTES * messages);
            ticks = new TickEncoder(out);
            out.putUnsigned(messages);
        }

        void put(ToInstrument message) {
            if (!(message instanceof ToInstrument.Update update)) {
                out.putByte(RETIRE);
                out.putText(((ToInstrument.Retire) message).entityId());
                return;
            }
            out.putByte(UPDATE);
            put(update.stamp());
            put(update.change().instrument());
            out.putSigned(update.stamp().cutMillis() - update.previousMillis());
            out.putList(update.change().expiries(), out::putSigned);
            InstrumentState.Snapshot base = update.base();
            out.putByte(base == null ? 0 : 1);
            if (base != null) {
                put(base.prices());
                out.putDouble(base.lastTraded());
                out.putList(base.tradeIds(), out::putText);
            }
            out.putUnsigned(update.part());
            out.putUnsigned(update.parts());
            out.putList(update.ticks().ticks(), ticks::put);
        }

        void put(ToExpiry.Report report) {
            put(report.stamp());
            out.putSigned(report.expiryMillis());
            put(report.priced().instrument());
            put(report.priced().prices());
        }

        private void put(Stamp next) {
            boolean isNew = !next.equals(stamp);
            stamp = next;
            out.putByte(isNew ? 1 : 0);
            if (isNew) {
                out.putText(next.market().toString());
                out.putSigned(next.generation());
                out.putSigned(next.cutMillis());
                out.putSigned(next.confirmedMillis());
            }
        }

        private void put(Instrument instrument) {
            ticks.putName(instrument.asset());
            ticks.putInstrument(instrument);
        }

        private void put(Prices prices) {
            out.putDouble(prices.dragged());
            ticks.putBook(prices.book());
            out.putList(prices.pastBooks(), past -> {
                ticks.putBook(past.book());
                out.putSigned(past.replacedMillis());
            });
        }
    }

    /** Arguments are evaluated left to right, which is the order of the bytes. */
    private static final class Unpacker {
        private final ByteReader in;
        private final TickDecoder ticks;
        private @Nullable Stamp stamp;

        Unpacker(byte[] bytes) {
            in = new ByteReader(bytes);
            ticks = new TickDecoder(in);
        }

        ToInstrument toInstrument() {
            if (in.getByte() == RETIRE) {
                return new ToInstrument.Retire(in.getText());
            }
            Stamp at = stamp();
            Instrument instrument = instrument();
            return new ToInstrument.Update(
                    ClusterMessage.entityId(at.market(), instrument.name()),
                    at,
                    at.cutMillis() - in.getSigned(),
                    new CutPlan.Change(instrument, in.getList(in::getSigned)),
                    in.getByte() == 0
                            ? null
                            : new InstrumentState.Snapshot(prices(), in.getDouble(), in.getList(in::getText)),
                    in.getCount(),
                    in.getCount(),
                    TickBlock.of(in.getList(ticks::tick)));
        }

        ToExpiry.Report report() {
            return new ToExpiry.Report(stamp(), in.getSigned(), new ToExpiry.Priced(instrument(), prices()));
        }

        private Stamp stamp() {
            if (in.getByte() != 0) {
                stamp = new Stamp(MarketId.parse(in.getText()), in.getSigned(), in.getSigned(), in.getSigned());
            }
            return Objects.requireNonNull(stamp);
        }

        private Instrument instrument() {
            return ticks.instrument(ticks.name());
        }

        private Prices prices() {
            return new Prices(
                    in.getDouble(), ticks.book(), in.getList(() -> new Prices.PastBook(ticks.book(), in.getSigned())));
        }
    }
}

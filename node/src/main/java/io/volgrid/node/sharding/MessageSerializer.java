package io.volgrid.node.sharding;

import akka.actor.ExtendedActorSystem;
import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorRefResolver;
import akka.actor.typed.javadsl.Adapter;
import akka.serialization.SerializerWithStringManifest;
import com.fasterxml.jackson.databind.module.SimpleModule;
import io.volgrid.node.market.Requests;
import io.volgrid.protocol.binary.Cbor;
import io.volgrid.protocol.cluster.BundleCodec;
import io.volgrid.protocol.cluster.Fragment;
import io.volgrid.protocol.cluster.Published;
import io.volgrid.protocol.cluster.ToExpiry;
import io.volgrid.protocol.cluster.ToIndex;
import io.volgrid.protocol.cluster.ToInstrument;
import io.volgrid.protocol.cluster.ToMarket;
import java.io.NotSerializableException;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * Serializes cluster messages as CBOR, and bundles with {@link BundleCodec}. Only the listed types can be read, and
 * their manifests must stay the same in every release.
 */
public class MessageSerializer extends SerializerWithStringManifest {
    private static final int IDENTIFIER = 7_301;

    /** Reserved for the transport's header and the sharding envelope. */
    private static final int FRAME_OVERHEAD_BYTES = 4_096;

    private static final String BUNDLE = "instrument.bundle/1";
    private static final String REPORTS = "expiry.reports/1";

    private static final Map<String, Class<?>> TYPES = Map.ofEntries(
            Map.entry(BUNDLE, ToInstrument.Bundle.class),
            Map.entry(REPORTS, ToExpiry.Reports.class),
            Map.entry("instrument.update", ToInstrument.Update.class),
            Map.entry("instrument.retire", ToInstrument.Retire.class),
            Map.entry("expiry.task", ToExpiry.Task.class),
            Map.entry("expiry.seed", ToExpiry.Seed.class),
            Map.entry("expiry.report", ToExpiry.Report.class),
            Map.entry("expiry.retire", ToExpiry.Retire.class),
            Map.entry("index.task", ToIndex.Task.class),
            Map.entry("index.term", ToIndex.TermReady.class),
            Map.entry("index.retire", ToIndex.Retire.class),
            Map.entry("market.wake", ToMarket.Wake.class),
            Map.entry("market.expiry-closed", ToMarket.ExpiryClosed.class),
            Map.entry("market.index-stored", ToMarket.IndexStored.class),
            Map.entry("market.state-lost", ToMarket.StateLost.class),
            Map.entry("market.append", Requests.Append.class),
            Map.entry("market.answer", Requests.Answer.class),
            Map.entry("market.get-marks", Requests.GetMarks.class),
            Map.entry("market.marks", Requests.Marks.class),
            Map.entry("market.get-status", Requests.GetStatus.class),
            Map.entry("market.status", Requests.Status.class),
            Map.entry("market.stop", Requests.Stop.class),
            Map.entry("fragment", Fragment.class),
            Map.entry("published", Published.class));
    private static final Map<Class<?>, String> MANIFESTS =
            TYPES.entrySet().stream().collect(Collectors.toMap(Map.Entry::getValue, Map.Entry::getKey));

    private final Cbor cbor;
    private final long maxBytes;

    public MessageSerializer(ExtendedActorSystem system) {
        // Look up lazily: Akka creates serializers before its extensions are ready.
        Supplier<ActorRefResolver> resolver = () -> ActorRefResolver.get(Adapter.toTyped(system));
        SimpleModule refs = new SimpleModule("refs");
        Cbor.represent(
                refs,
                ActorRef.class,
                String.class,
                ref -> resolver.get().toSerializationFormat((ActorRef<?>) ref),
                text -> resolver.get().resolveActorRef(text));
        cbor = new Cbor(refs);
        maxBytes = system.settings().config().getBytes("akka.remote.artery.advanced.maximum-frame-size")
                - FRAME_OVERHEAD_BYTES;
    }

    @Override
    public int identifier() {
        return IDENTIFIER;
    }

    @Override
    public String manifest(Object message) {
        return Objects.requireNonNull(MANIFESTS.get(message.getClass()), () -> message.getClass() + " has no manifest");
    }

    @Override
    public byte[] toBinary(Object message) {
        byte[] bytes = write(message);
        if (bytes.length > maxBytes) {
            // The transport would drop it. Failing here lets a test on a single node catch that.
            throw new IllegalArgumentException(
                    "a " + manifest(message) + " of " + bytes.length + " bytes cannot cross between nodes");
        }
        return bytes;
    }

    @Override
    public Object fromBinary(byte[] bytes, String manifest) throws NotSerializableException {
        Class<?> type = TYPES.get(manifest);
        if (type == null) {
            throw new NotSerializableException(manifest);
        }
        return switch (manifest) {
            case BUNDLE -> BundleCodec.readBundle(bytes);
            case REPORTS -> BundleCodec.readReports(bytes);
            default -> cbor.read(bytes, type);
        };
    }

    /** The size of the largest message that can be sent. */
    long maxBytes() {
        return maxBytes;
    }

    /** Serializes a message of any size. */
    byte[] write(Object message) {
        if (message instanceof ToInstrument.Bundle bundle) {
            return BundleCodec.write(bundle);
        }
        return message instanceof ToExpiry.Reports reports ? BundleCodec.write(reports) : cbor.write(message);
    }
}

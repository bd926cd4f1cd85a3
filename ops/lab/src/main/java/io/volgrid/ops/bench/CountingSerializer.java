package io.volgrid.ops.bench;

import akka.actor.ExtendedActorSystem;
import akka.serialization.SerializerWithStringManifest;
import io.volgrid.node.Node;
import io.volgrid.node.sharding.MessageSerializer;
import io.volgrid.protocol.cluster.Published;
import java.io.NotSerializableException;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;

/** The node's own serializer, counting what it sends to other nodes. Akka creates it by name. */
public final class CountingSerializer extends SerializerWithStringManifest {
    static final String SETTINGS = "akka.actor.serializers.volgrid-message = " + CountingSerializer.class.getName();

    final LongAdder messages = new LongAdder();
    final LongAdder bytes = new LongAdder();

    private final MessageSerializer real;

    public CountingSerializer(ExtendedActorSystem system) {
        real = new MessageSerializer(system);
    }

    static CountingSerializer of(Node node) {
        return (CountingSerializer) akka.serialization.SerializationExtension.get(node.system())
                .findSerializerFor(new Published(List.of()));
    }

    @Override
    public int identifier() {
        return real.identifier();
    }

    @Override
    public String manifest(Object message) {
        return real.manifest(message);
    }

    @Override
    public byte[] toBinary(Object message) {
        byte[] written = real.toBinary(message);
        messages.increment();
        bytes.add(written.length);
        return written;
    }

    @Override
    public Object fromBinary(byte[] written, String manifest) throws NotSerializableException {
        return real.fromBinary(written, manifest);
    }
}

package io.volgrid.ops.bench;

import akka.actor.ExtendedActorSystem;
import akka.serialization.SerializationExtension;
import akka.serialization.SerializerWithStringManifest;
import io.volgrid.node.Node;
import io.volgrid.node.sharding.MessageSerializer;
import io.volgrid.protocol.cluster.Published;
import java.io.NotSerializableException;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;

/** Wraps the node's serializer to count the messages and bytes sent to other nodes. Akka creates it by name. */
public final class CountingSerializer extends SerializerWithStringManifest {
    static final String SETTINGS = "akka.actor.serializers.volgrid-message = " + CountingSerializer.class.getName();

    final LongAdder messages = new LongAdder();
    final LongAdder bytes = new LongAdder();

    private final MessageSerializer delegate;

    public CountingSerializer(ExtendedActorSystem system) {
        delegate = new MessageSerializer(system);
    }

    static CountingSerializer of(Node node) {
        return (CountingSerializer)
                SerializationExtension.get(node.system()).findSerializerFor(new Published(List.of()));
    }

    @Override
    public int identifier() {
        return delegate.identifier();
    }

    @Override
    public String manifest(Object message) {
        return delegate.manifest(message);
    }

    @Override
    public byte[] toBinary(Object message) {
        byte[] written = delegate.toBinary(message);
        messages.increment();
        bytes.add(written.length);
        return written;
    }

    @Override
    public Object fromBinary(byte[] written, String manifest) throws NotSerializableException {
        return delegate.fromBinary(written, manifest);
    }
}

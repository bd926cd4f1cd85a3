package io.volgrid.ops.bench;

import akka.actor.ExtendedActorSystem;
import akka.serialization.SerializationExtension;
import io.volgrid.node.Node;
import io.volgrid.node.sharding.MessageSerializer;
import io.volgrid.protocol.cluster.Published;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;

/** Extends the node's serializer to count the messages and bytes sent to other nodes. Akka creates it by name. */
public final class CountingSerializer extends MessageSerializer {
    static final String SETTINGS = "akka.actor.serializers.volgrid-message = " + CountingSerializer.class.getName();

    final LongAdder messages = new LongAdder();
    final LongAdder bytes = new LongAdder();

    public CountingSerializer(ExtendedActorSystem system) {
        super(system);
    }

    static CountingSerializer of(Node node) {
        return (CountingSerializer)
                SerializationExtension.get(node.system()).findSerializerFor(new Published(List.of()));
    }

    @Override
    public byte[] toBinary(Object message) {
        byte[] written = super.toBinary(message);
        messages.increment();
        bytes.add(written.length);
        return written;
    }
}

package io.volgrid.node.sharding;

import akka.actor.ExtendedActorSystem;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.BehaviorInterceptor;
import akka.actor.typed.TypedActorContext;
import akka.actor.typed.javadsl.Behaviors;
import io.volgrid.node.market.Requests;
import io.volgrid.protocol.cluster.ClusterMessage;
import io.volgrid.protocol.cluster.Fragment;
import io.volgrid.protocol.cluster.MessageSizes;
import java.io.ByteArrayOutputStream;
import java.io.NotSerializableException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a message that is too large for one frame into {@link Fragment}s, and joins them in front of its entity. If one
 * is lost, the whole message is, and its sender repeats it like any other.
 */
final class Fragments {
    private static final long ABANDONED_NANOS = TimeUnit.SECONDS.toNanos(10);
    private static final int MARK_BYTES = 300;

    private final MessageSerializer serializer;

    Fragments(ActorSystem<?> system) {
        serializer = new MessageSerializer((ExtendedActorSystem) system.classicSystem());
    }

    /** The message's fragments; none if it fits in a frame. */
    List<Fragment> split(ClusterMessage.Addressed message) {
        if (maxBytes(message) <= serializer.maxBytes()) {
            return List.of();
        }
        byte[] bytes = serializer.write(message);
        if (bytes.length <= serializer.maxBytes()) {
            return List.of();
        }
        String id = UUID.randomUUID().toString();
        int size = ClusterMessage.PART_BYTES;
        int parts = (bytes.length - 1) / size + 1;
        List<Fragment> fragments = new ArrayList<>(parts);
        for (int part = 0; part < parts; part++) {
            byte[] piece = Arrays.copyOfRange(bytes, part * size, Math.min(bytes.length, (part + 1) * size));
            fragments.add(new Fragment(message.entityId(), id, serializer.manifest(message), part, parts, piece));
        }
        return fragments;
    }

    /** The entity, made to take its messages in fragments too. */
    @SuppressWarnings("unchecked") // Akka passes any message but a Fragment straight to the entity.
    <M> Behavior<M> joiningFor(Behavior<M> entity) {
        return (Behavior<M>) Behaviors.intercept(Joiner::new, (Behavior<Object>) entity);
    }

    private static long maxBytes(ClusterMessage.Addressed message) {
        if (message instanceof Requests.Append append) {
            int marks = append.header() == null ? 0 : append.header().marks().size();
            return 2_000L + append.ticks().maxBytes() + (long) MARK_BYTES * marks;
        }
        return MessageSizes.maxBytes(message);
    }

    private static final class Unfinished {
        private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        private int parts;
        private long lastNanos;
    }

    private final class Joiner extends BehaviorInterceptor<Fragment, Object> {
        private final Map<String, Unfinished> unfinished = new HashMap<>();

        Joiner() {
            super(Fragment.class);
        }

        @Override
        public Behavior<Object> aroundReceive(
                TypedActorContext<Fragment> context, Fragment fragment, ReceiveTarget<Object> entity) {
            byte[] whole = add(fragment);
            try {
                return whole == null
                        ? Behaviors.same()
                        : entity.apply(context, serializer.fromBinary(whole, fragment.manifest()));
            } catch (NotSerializableException e) {
                throw new UncheckedIOException(e);
            }
        }

        /** The message's bytes, once it is complete. One sender's fragments are never reordered or duplicated. */
        private byte @Nullable [] add(Fragment fragment) {
            long nowNanos = System.nanoTime();
            unfinished.values().removeIf(message -> nowNanos - message.lastNanos > ABANDONED_NANOS);
            Unfinished message = fragment.part() == 0 ? new Unfinished() : unfinished.remove(fragment.messageId());
            if (message == null || message.parts != fragment.part()) {
                return null;
            }
            message.bytes.writeBytes(fragment.bytes());
            message.lastNanos = nowNanos;
            if (++message.parts == fragment.parts()) {
                return message.bytes.toByteArray();
            }
            unfinished.put(fragment.messageId(), message);
            return null;
        }
    }
}

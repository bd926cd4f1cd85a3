package io.volgrid.protocol.cluster;

/**
 * A piece of the bytes of a message that is too large for one frame. A node of release 0.1.0 cannot read it, so a
 * message that fits is never sent this way.
 *
 * @param messageId the same in all pieces of one sending, and in no other
 * @param manifest that of the whole message
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record Fragment(String entityId, String messageId, String manifest, int part, int parts, byte[] bytes)
        implements ClusterMessage.Addressed {}

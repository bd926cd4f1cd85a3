package io.volgrid.node.store;

import akka.serialization.SerializerWithStringManifest;
import io.volgrid.protocol.stored.StoredFormat;

/** Adapts {@link StoredFormat} to akka-persistence. Its identifier is written in every row, and must never change. */
public final class StoredSerializer extends SerializerWithStringManifest {
    private static final int IDENTIFIER = 7_300;

    @Override
    public int identifier() {
        return IDENTIFIER;
    }

    @Override
    public String manifest(Object record) {
        return StoredFormat.nameOf(record);
    }

    @Override
    public byte[] toBinary(Object record) {
        return StoredFormat.write(record);
    }

    @Override
    public Object fromBinary(byte[] bytes, String manifest) {
        return StoredFormat.read(manifest, bytes);
    }
}

package io.volgrid.protocol.files.input;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;

/** An input stream whose bytes are produced a block at a time. */
public abstract class BlockStream extends InputStream {
    private ByteBuffer block = ByteBuffer.allocate(0);

    /** The next block, or an empty one at the end of the stream. */
    protected abstract ByteBuffer nextBlock() throws IOException;

    @Override
    public final int read() throws IOException {
        return fill() ? block.get() & 0xFF : -1;
    }

    @Override
    public final int read(byte[] into, int offset, int length) throws IOException {
        if (!fill()) {
            return -1;
        }
        int count = Math.min(length, block.remaining());
        block.get(into, offset, count);
        return count;
    }

    private boolean fill() throws IOException {
        if (!block.hasRemaining()) {
            block = nextBlock();
        }
        return block.hasRemaining();
    }
}

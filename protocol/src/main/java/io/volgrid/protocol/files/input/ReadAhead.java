package io.volgrid.protocol.files.input;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Reads a stream a few blocks ahead on a thread of its own, so that inflating runs beside parsing. */
final class ReadAhead extends InputStream {
    private static final int BLOCK_BYTES = 1 << 17;
    private static final int BLOCKS_AHEAD = 8;

    /** The first blocks are read on the caller's thread: a small file, or a glance at a large one, needs no other. */
    private static final int BLOCKS_ALONE = 8;

    private final InputStream in;
    private final BlockingQueue<Block> ready = new LinkedBlockingQueue<>(BLOCKS_AHEAD);
    private Block block = new Block(ByteBuffer.allocate(0), false, null);
    private int blocksAlone;
    private @Nullable Thread thread;

    private record Block(
            ByteBuffer bytes, boolean last, @Nullable IOException fault) {}

    ReadAhead(InputStream in) {
        this.in = in;
    }

    @Override
    public int read() throws IOException {
        return fill() ? block.bytes().get() & 0xFF : -1;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        if (!fill()) {
            return -1;
        }
        int count = Math.min(length, block.bytes().remaining());
        block.bytes().get(into, offset, count);
        return count;
    }

    @Override
    public void close() throws IOException {
        if (thread != null) {
            thread.interrupt();
            try {
                thread.join();
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
        in.close();
    }

    private boolean fill() throws IOException {
        while (!block.bytes().hasRemaining() && !block.last()) {
            block = blocksAlone++ < BLOCKS_ALONE ? readBlock() : take();
        }
        IOException fault = block.fault();
        if (fault != null) {
            throw fault;
        }
        return block.bytes().hasRemaining();
    }

    private Block take() throws IOException {
        blocksAlone = BLOCKS_ALONE;
        if (thread == null) {
            thread = new Thread(this::readAll, "volgrid-inflate");
            thread.setDaemon(true);
            thread.start();
        }
        try {
            Block next = ready.poll(1, TimeUnit.SECONDS);
            if (next == null && !thread.isAlive() && ready.isEmpty()) {
                throw new IOException("inflating stopped");
            }
            return next == null ? block : next;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("reading was interrupted");
        }
    }

    private void readAll() {
        try {
            Block next;
            do {
                next = readBlock();
                ready.put(next);
            } while (!next.last());
        } catch (InterruptedException closed) {
            Thread.currentThread().interrupt();
        }
    }

    private Block readBlock() {
        byte[] bytes = new byte[BLOCK_BYTES];
        try {
            int count = in.readNBytes(bytes, 0, bytes.length);
            return new Block(ByteBuffer.wrap(bytes, 0, count), count < bytes.length, null);
        } catch (IOException e) {
            return new Block(ByteBuffer.allocate(0), true, e);
        }
    }
}

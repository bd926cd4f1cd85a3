package io.volgrid.protocol.files.input;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Reads a stream a few blocks ahead on another thread, so that decompression runs in parallel with parsing. Anything
 * thrown on that thread is thrown to the reader when it reaches the block that failed.
 */
final class ReadAhead extends BlockStream {
    private static final int BLOCK_BYTES = 1 << 17;
    private static final int BLOCKS_AHEAD = 8;

    /** The caller's thread reads the first blocks, so a small file or a peek at a large one starts no thread. */
    private static final int BLOCKS_WITHOUT_THREAD = 8;

    private final InputStream in;
    private final Queue<Future<ByteBuffer>> pending = new ArrayDeque<>();
    private final ExecutorService worker =
            new ThreadPoolExecutor(0, 1, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), task -> {
                Thread thread = new Thread(task, "volgrid-inflate");
                thread.setDaemon(true);
                return thread;
            });
    private long blocksRead;

    ReadAhead(InputStream in) {
        this.in = in;
    }

    @Override
    protected ByteBuffer nextBlock() throws IOException {
        if (blocksRead++ < BLOCKS_WITHOUT_THREAD) {
            return readBlock();
        }
        while (pending.size() < BLOCKS_AHEAD) {
            pending.add(worker.submit(this::readBlock));
        }
        try {
            ByteBuffer block = pending.element().get();
            // A failed block stays at the head, so that no later read can get past it.
            pending.poll();
            return block;
        } catch (ExecutionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("reading was interrupted");
        }
    }

    @Override
    public void close() throws IOException {
        worker.shutdownNow();
        try {
            worker.awaitTermination(Long.MAX_VALUE, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        in.close();
    }

    private ByteBuffer readBlock() throws IOException {
        byte[] bytes = new byte[BLOCK_BYTES];
        return ByteBuffer.wrap(bytes, 0, in.readNBytes(bytes, 0, bytes.length));
    }
}

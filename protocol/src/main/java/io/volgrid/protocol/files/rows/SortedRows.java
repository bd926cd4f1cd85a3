package io.volgrid.protocol.files.rows;

import io.volgrid.protocol.files.input.BlockStream;
import io.volgrid.protocol.files.input.FileFault;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** Sorts rows by time, keeping the order of ties. Rows beyond the memory limit spill to a temporary file. */
public final class SortedRows extends Rows {
    private static final int OVERHEAD_BYTES = 56;
    private static final int RUN_BUFFER_BYTES = 1 << 13;

    private final long memoryBytes;
    private final List<Stored> held = new ArrayList<>();
    private final List<Run> runs = new ArrayList<>();
    private final PriorityQueue<Run> merging = new PriorityQueue<>();
    private long heldBytes;
    private int position;
    private @Nullable FileChannel spill;

    /** A row's cells, each as its length and its bytes. */
    private record Stored(long timeMillis, long line, ByteBuffer cells) {}

    public SortedRows(long memoryBytes) {
        this.memoryBytes = memoryBytes;
    }

    public void add(long timeMillis, Rows row) throws IOException {
        int length = 0;
        for (int i = 0; i < row.count; i++) {
            length += Integer.BYTES + row.ends[i] - row.starts[i];
        }
        ByteBuffer cells = ByteBuffer.allocate(length);
        for (int i = 0; i < row.count; i++) {
            cells.putInt(row.ends[i] - row.starts[i]).put(row.bytes, row.starts[i], row.ends[i] - row.starts[i]);
        }
        held.add(new Stored(timeMillis, row.line, cells));
        heldBytes += length + 2 * OVERHEAD_BYTES;
        if (heldBytes > memoryBytes) {
            spillRun();
        }
    }

    /** Call once, after the last {@link #add} and before the first {@link #next}. */
    public void sort() throws IOException {
        if (runs.isEmpty()) {
            held.sort(Comparator.comparingLong(Stored::timeMillis));
            return;
        }
        spillRun();
        for (Run run : runs) {
            if (run.advance()) {
                merging.add(run);
            }
        }
    }

    @Override
    public boolean next() throws IOException {
        if (position < held.size()) {
            moveTo(held.get(position++));
            return true;
        }
        Run earliest = merging.poll();
        if (earliest == null) {
            return false;
        }
        moveTo(earliest.current);
        if (earliest.advance()) {
            merging.add(earliest);
        }
        return true;
    }

    @Override
    public void close() throws IOException {
        if (spill != null) {
            spill.close();
        }
    }

    @SuppressWarnings("ByteBufferBackingArray") // each buffer here is a whole array of its own
    private void moveTo(Stored row) {
        line = row.line();
        bytes = row.cells().array();
        count = 0;
        for (int at = 0; at < bytes.length; at = ends[count - 1]) {
            addCell(at + Integer.BYTES, at + Integer.BYTES + row.cells().getInt(at));
        }
    }

    @SuppressWarnings("ByteBufferBackingArray")
    private void spillRun() throws IOException {
        held.sort(Comparator.comparingLong(Stored::timeMillis));
        try {
            if (spill == null) {
                spill = FileChannel.open(
                        Files.createTempFile("volgrid-sort-", ".tmp"),
                        StandardOpenOption.READ,
                        StandardOpenOption.WRITE,
                        StandardOpenOption.DELETE_ON_CLOSE);
            }
            runs.add(new Run(runs.size(), held.size(), new Region(spill, spill.position())));
            DataOutputStream out =
                    new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(spill), 1 << 16));
            for (Stored row : held) {
                out.writeLong(row.timeMillis());
                out.writeLong(row.line());
                out.writeInt(row.cells().capacity());
                out.write(row.cells().array());
            }
            out.flush();
        } catch (IOException e) {
            throw new FileFault("the rows are too many to sort in memory, and the temporary folder "
                    + System.getProperty("java.io.tmpdir") + " cannot hold them: " + e.getMessage());
        }
        held.clear();
        heldBytes = 0;
    }

    private static final class Run implements Comparable<Run> {
        private final int number;
        private final DataInputStream in;
        private int rowsLeft;
        private Stored current = new Stored(0, 0, ByteBuffer.allocate(0));

        Run(int number, int rows, InputStream region) {
            this.number = number;
            rowsLeft = rows;
            in = new DataInputStream(region);
        }

        boolean advance() throws IOException {
            if (rowsLeft-- == 0) {
                return false;
            }
            current = new Stored(in.readLong(), in.readLong(), ByteBuffer.wrap(in.readNBytes(in.readInt())));
            return true;
        }

        @Override
        public int compareTo(Run other) {
            int byTime = Long.compare(current.timeMillis(), other.current.timeMillis());
            return byTime != 0 ? byTime : Integer.compare(number, other.number);
        }
    }

    /** Reads the spill file from an offset. All runs share one channel. */
    private static final class Region extends BlockStream {
        private final FileChannel file;
        private final ByteBuffer buffer = ByteBuffer.allocate(RUN_BUFFER_BYTES);
        private long offset;

        Region(FileChannel file, long offset) {
            this.file = file;
            this.offset = offset;
        }

        @Override
        protected ByteBuffer nextBlock() throws IOException {
            offset += Math.max(file.read(buffer.clear(), offset), 0);
            return buffer.flip();
        }
    }
}

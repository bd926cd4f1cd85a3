package io.volgrid.ops.bench;

import io.volgrid.calculators.model.Millis;
import io.volgrid.node.Node;
import io.volgrid.node.api.Series;
import io.volgrid.ops.harness.LabFailure;
import io.volgrid.ops.harness.Timing;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Measures the delay on many streams of server-sent events. Each must get every cut once, in order. */
final class StreamsBench implements Benchmark {
    private static final String ID_PREFIX = "id: ";

    private final Delays delays = new Delays();
    private final ByteBuffer buffer = ByteBuffer.allocate(1 << 16);
    private long intervalMillis;
    private long firstMillis = Long.MAX_VALUE;
    private long lastMillis = Long.MAX_VALUE;

    /** Reads one stream. An event never spans HTTP chunks, so the chunk headers can be skipped as unknown lines. */
    private final class EventReader {
        private final StringBuilder line = new StringBuilder();
        private long seenMillis = Millis.NEVER;

        void read(SocketChannel channel) throws IOException {
            LabFailure.unless(channel.read(buffer.clear()) >= 0, "a stream was closed");
            double nowMillis = Timing.nowMillis();
            buffer.flip();
            while (buffer.hasRemaining()) {
                char next = (char) buffer.get();
                if (next != '\n') {
                    line.append(next);
                    continue;
                }
                if (line.length() > ID_PREFIX.length()
                        && line.substring(0, ID_PREFIX.length()).equals(ID_PREFIX)) {
                    onEvent(Instant.parse(line.substring(ID_PREFIX.length())).toEpochMilli(), nowMillis);
                }
                line.setLength(0);
            }
        }

        private void onEvent(long cutMillis, double nowMillis) {
            LabFailure.unless(
                    seenMillis == Millis.NEVER || cutMillis == seenMillis + intervalMillis,
                    "a stream skipped or repeated a cut");
            seenMillis = cutMillis;
            if (cutMillis >= firstMillis && cutMillis <= lastMillis) {
                delays.addMillis(nowMillis - (double) (cutMillis + LiveLoad.GRACE_MILLIS));
            }
        }
    }

    @Override
    public void run(BenchRun bench) throws IOException {
        int streams = bench.size(1_000, 10);
        intervalMillis = bench.size(1_000, 100);
        long cuts = Math.max(1, bench.loadMillis(20_000, 200) / intervalMillis);
        List<TickLoop> loops = LiveLoad.loops(bench, 1, bench.options(), bench.size(5_000, 500));
        List<SocketChannel> channels = new ArrayList<>();
        try (Node node = bench.startEmbeddedNode("volgrid.every = " + intervalMillis + "ms");
                Selector selector = Selector.open()) {
            LiveLoad load = new LiveLoad(List.of(node.grid()), loops);
            try (load) {
                List<Series> indices = node.grid().indices();
                for (int i = 0; i < streams; i++) {
                    SocketChannel channel = SocketChannel.open(
                            new InetSocketAddress(InetAddress.getLoopbackAddress(), node.httpPort()));
                    channels.add(channel);
                    String path =
                            "/v1/indices/" + indices.get(i % indices.size()).id() + "/stream";
                    channel.write(ByteBuffer.wrap(RawHttpClient.getRequest(path)));
                    channel.configureBlocking(false).register(selector, SelectionKey.OP_READ, new EventReader());
                }
                readUntil(
                        selector,
                        () -> selector.keys().stream()
                                .allMatch(key -> ((EventReader) key.attachment()).seenMillis != Millis.NEVER));
                firstMillis = Millis.ceil(System.currentTimeMillis() + bench.size(5_000, 1), intervalMillis);
                lastMillis = firstMillis + (cuts - 1) * intervalMillis;
                readUntil(selector, () -> delays.count() == streams * cuts);
            } finally {
                for (SocketChannel channel : channels) {
                    channel.close();
                }
            }
        }
        bench.report.figure("a cut's close to its event, on " + BenchReport.number(streams) + " streams", delays);
        bench.report.atMost("later than the next cut's close", (double) delays.countOver(intervalMillis), "events", 0);
    }

    private static void readUntil(Selector selector, BooleanSupplier done) throws IOException {
        while (!done.getAsBoolean()) {
            LabFailure.unless(selector.select(Millis.MINUTE) > 0, "the streams fell silent");
            for (SelectionKey key : selector.selectedKeys()) {
                ((EventReader) key.attachment()).read((SocketChannel) key.channel());
            }
            selector.selectedKeys().clear();
        }
    }
}

package io.volgrid.ops.harness;

import akka.NotUsed;
import akka.actor.ActorSystem;
import akka.http.javadsl.Http;
import akka.http.javadsl.model.ws.Message;
import akka.http.javadsl.model.ws.TextMessage;
import akka.http.javadsl.model.ws.WebSocket;
import akka.stream.BoundedSourceQueue;
import akka.stream.Materializer;
import akka.stream.javadsl.Flow;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;

/** A server on loopback that implements Deribit's protocol and limits, and publishes ticks as frames. */
public final class FakeDeribit implements AutoCloseable {
    public static final ObjectMapper JSON = new ObjectMapper();

    public final List<Client> clients = new CopyOnWriteArrayList<>();
    public final List<Request> requests = new CopyOnWriteArrayList<>();
    public final Map<String, Object> listing = Collections.synchronizedMap(new LinkedHashMap<>());

    /** Instruments for which a subscribe is rejected. */
    public final Set<String> expired = ConcurrentHashMap.newKeySet();

    /** Instruments for which a subscribe is granted but no first frame is sent. */
    public final Set<String> muted = ConcurrentHashMap.newKeySet();

    /** Sees each request first, and returns true if it has handled the request. */
    public volatile Predicate<Request> interceptor = request -> false;

    /** The result of {@code public/status}. */
    public volatile Object status = Map.of("locked", "false");

    public volatile int maxRequestBytes = 32_768;
    public volatile long nowMillis = System.currentTimeMillis();

    private final ActorSystem system = ActorSystem.create(
            "fake-deribit", ConfigFactory.parseString("akka { actor.provider = local, loglevel = OFF }"));
    private final Materializer materializer = Materializer.matFromSystem(system);
    private final Map<String, OrderBook> books = new HashMap<>();
    private final Map<String, Long> changeIds = new HashMap<>();
    private final Map<String, String> states = new HashMap<>();
    private final Map<String, Double> lastPrices = new HashMap<>();
    private final Map<Long, Double> forwards = new HashMap<>();
    private final Map<Long, String> tickerOfExpiry = new HashMap<>();
    private final int port;
    private double spot = 70_000;

    public record Request(Client client, JsonNode json, int bytes, long nanos) {
        public String method() {
            return json.path("method").asText();
        }

        public List<String> channels() {
            List<String> channels = new ArrayList<>();
            json.path("params").path("channels").forEach(channel -> channels.add(channel.asText()));
            return channels;
        }

        public void answer(Object result) {
            client.send(Map.of("jsonrpc", "2.0", "id", json.path("id"), "result", result));
        }

        public void refuse(int code) {
            client.send(
                    Map.of("jsonrpc", "2.0", "id", json.path("id"), "error", Map.of("code", code, "message", "no")));
        }
    }

    public static final class Client {
        public final Set<String> channels = ConcurrentHashMap.newKeySet();
        public final long openedNanos = System.nanoTime();
        public final BoundedSourceQueue<Message> queue;
        public volatile boolean silent;
        public volatile boolean closed;

        Client(BoundedSourceQueue<Message> queue) {
            this.queue = queue;
        }

        public synchronized void send(Object frame) {
            if (!silent && !closed) {
                queue.offer(TextMessage.create(
                        frame instanceof String text
                                ? text
                                : JSON.valueToTree(frame).toString()));
            }
        }

        public synchronized void close() {
            if (!closed) {
                closed = true;
                queue.complete();
            }
        }
    }

    public FakeDeribit() {
        port = Http.get(system)
                .newServerAt("127.0.0.1", 0)
                .bindSync(request -> WebSocket.handleWebSocketRequestWith(request, connection()))
                .toCompletableFuture()
                .join()
                .localAddress()
                .getPort();
    }

    public String option() {
        return "deribit=ws://127.0.0.1:" + port + "/ws/api/v2";
    }

    public Client latest() {
        return clients.get(clients.size() - 1);
    }

    public List<Request> requests(String method) {
        return requests.stream()
                .filter(request -> request.method().equals(method))
                .toList();
    }

    public synchronized void list(String name) {
        Instrument instrument = InstrumentNames.parse(name);
        String kind = instrument != null && instrument.kind() == Instrument.Kind.FUTURE ? "future" : "option";
        listing.put(name, Map.of("instrument_name", name, "kind", kind, "is_active", true));
        if (instrument != null) {
            tickerOfExpiry.putIfAbsent(instrument.expiryMillis(), name);
        }
        state(name, "open");
    }

    public synchronized void state(String name, String state) {
        states.put(name, state);
        push(
                "instrument.state.option." + currency(name),
                Map.of("timestamp", nowMillis, "state", state, "instrument_name", name));
    }

    public synchronized void stateOfAll(String state) {
        List.copyOf(listing.keySet()).forEach(name -> state(name, state));
    }

    /** Makes the next change of the book look as if one before it was lost. */
    public synchronized void loseChange(String name) {
        changeIds.merge(name, 1L, Long::sum);
    }

    public synchronized void publish(Tick tick) {
        nowMillis = tick.timeMillis();
        if (tick instanceof Tick.OnInstrument priced && !listing.containsKey(priced.instrument())) {
            list(priced.instrument());
        }
        if (tick instanceof Tick.Spot index) {
            spot = index.price();
            push("deribit_price_index." + index.asset() + "_usd", Map.of("timestamp", nowMillis, "price", spot));
        } else if (tick instanceof Tick.Forward forward) {
            forwards.put(forward.expiryMillis(), forward.price());
            String name = tickerOfExpiry.get(forward.expiryMillis());
            if (name != null) {
                push("ticker." + name + ".agg2", ticker(name));
            }
        } else if (tick instanceof Tick.Last last) {
            lastPrices.put(last.instrument(), last.price());
        } else if (tick instanceof Tick.Trade trade) {
            lastPrices.put(trade.instrument(), trade.price());
            Map<String, Object> data = dataFor(trade.instrument());
            data.putAll(Map.of("price", trade.price(), "amount", trade.size(), "trade_id", String.valueOf(trade.id())));
            if (trade.block()) {
                data.put("block_trade_id", "1");
            }
            push("trades.option." + currency(trade.instrument()) + ".100ms", List.of(data));
        } else if (tick instanceof Tick.Book book) {
            String name = book.instrument();
            Map<String, Object> data = changes(name, books.getOrDefault(name, OrderBook.EMPTY), book.book());
            books.put(name, book.book());
            data.putAll(Map.of("type", "change", "prev_change_id", changeIds.getOrDefault(name, 0L) + 1));
            data.put("change_id", changeIds.merge(name, 1L, Long::sum) + 1);
            push("book." + name + ".100ms", data);
        }
    }

    public synchronized void push(String channel, Object data) {
        clients.stream()
                .filter(client -> client.channels.contains(channel))
                .forEach(client -> push(client, channel, data));
    }

    @Override
    public void close() {
        system.terminate();
        system.getWhenTerminated().toCompletableFuture().join();
    }

    private Flow<Message, Message, NotUsed> connection() {
        var source = Source.<Message>queue(500_000).preMaterialize(materializer);
        Client client = new Client(source.first());
        clients.add(client);
        Sink<Message, ?> sink = Flow.<Message>create()
                .mapAsync(1, message -> message.asTextMessage().toStrict(10_000, materializer))
                .map(message -> {
                    String text = message.getStrictText();
                    serve(new Request(client, JSON.readTree(text), text.length(), System.nanoTime()));
                    return text;
                })
                .to(Sink.onComplete(done -> client.closed = true));
        return Flow.fromSinkAndSourceCoupled(sink, source.second());
    }

    private synchronized void serve(Request request) {
        requests.add(request);
        if (request.bytes() > maxRequestBytes) {
            request.client().send(Map.of("jsonrpc", "2.0", "error", Map.of("code", -32600, "message", "too large")));
        } else if (!interceptor.test(request)) {
            switch (request.method()) {
                case "public/get_instruments" -> answerListing(request);
                case "public/subscribe" -> subscribe(request);
                case "public/unsubscribe" -> {
                    request.channels().forEach(request.client().channels::remove);
                    request.answer(request.channels());
                }
                case "public/status" -> request.answer(status);
                case "public/set_heartbeat", "public/test" -> request.answer("ok");
                default -> request.refuse(-32601);
            }
        }
    }

    private void answerListing(Request request) {
        String currency = request.json().at("/params/currency").asText();
        if (!Set.of("BTC", "ETH", "USDC").contains(currency)) {
            request.refuse(-32602);
            return;
        }
        request.answer(List.copyOf(listing.values()).stream()
                .map(entry -> JSON.<JsonNode>valueToTree(entry))
                .filter(entry ->
                        currency(entry.path("instrument_name").asText()).equals(currency)
                                && entry.path("kind").equals(request.json().at("/params/kind")))
                .toList());
    }

    private void subscribe(Request request) {
        List<String> channels = request.channels();
        if (channels.size() > 500 || channels.stream().anyMatch(channel -> expired.contains(nameIn(channel)))) {
            request.refuse(-32602);
            return;
        }
        request.answer(channels);
        for (String channel : channels) {
            String name = nameIn(channel);
            if (!request.client().channels.add(channel) || muted.contains(name)) {
                continue;
            }
            if (channel.startsWith("book.")) {
                Map<String, Object> data = changes(name, OrderBook.EMPTY, books.getOrDefault(name, OrderBook.EMPTY));
                data.putAll(Map.of("type", "snapshot", "change_id", changeIds.getOrDefault(name, 0L) + 1));
                push(request.client(), channel, data);
            } else if (channel.startsWith("ticker.")) {
                push(request.client(), channel, ticker(name));
            }
        }
    }

    private Map<String, Object> ticker(String name) {
        OrderBook book = books.getOrDefault(name, OrderBook.EMPTY);
        Map<String, Object> data = dataFor(name);
        data.putAll(Map.of("state", states.getOrDefault(name, "open"), "index_price", spot));
        data.putAll(Map.of(
                "best_bid_price",
                book.bids().best(),
                "best_ask_price",
                book.asks().best()));
        data.put("last_price", lastPrices.get(name));
        data.put(
                "underlying_price",
                forwards.get(Objects.requireNonNull(InstrumentNames.parse(name)).expiryMillis()));
        return data;
    }

    private Map<String, Object> changes(String name, OrderBook from, OrderBook to) {
        Map<String, Object> data = dataFor(name);
        data.putAll(Map.of("bids", changes(from.bids(), to.bids()), "asks", changes(from.asks(), to.asks())));
        return data;
    }

    private static Collection<List<Object>> changes(Levels from, Levels to) {
        Map<Double, List<Object>> changes = new TreeMap<>();
        for (int i = 0; i < from.count(); i++) {
            changes.put(from.price(i), List.of("delete", from.price(i), 0));
        }
        for (int i = 0; i < to.count(); i++) {
            changes.put(
                    to.price(i), List.of(changes.containsKey(to.price(i)) ? "change" : "new", to.price(i), to.size(i)));
        }
        return changes.values();
    }

    private Map<String, Object> dataFor(String name) {
        return new HashMap<>(Map.of("timestamp", nowMillis, "instrument_name", name));
    }

    private static void push(Client client, String channel, Object data) {
        client.send(
                Map.of("jsonrpc", "2.0", "method", "subscription", "params", Map.of("channel", channel, "data", data)));
    }

    private static String nameIn(String channel) {
        return channel.contains(".") ? channel.split("\\.", -1)[1] : "";
    }

    private static String currency(String name) {
        return name.contains("_USDC") ? "USDC" : name.substring(0, 3);
    }
}

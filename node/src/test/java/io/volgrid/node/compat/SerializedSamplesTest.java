package io.volgrid.node.compat;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import akka.actor.ActorSystem;
import akka.actor.typed.ActorRef;
import akka.serialization.Serialization;
import akka.serialization.SerializationExtension;
import akka.serialization.Serializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.cbor.databind.CBORMapper;
import com.typesafe.config.ConfigFactory;
import io.volgrid.protocol.binary.Cbor;
import io.volgrid.protocol.binary.TickBlock;
import io.volgrid.protocol.stored.StoredFormat;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import java.util.zip.InflaterInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Holds cluster messages and stored records to the bytes that earlier builds wrote. A sample is never edited. For a new
 * manifest, component or enum constant, append {@link SerializedSample#of} a value that has it, as JSON, to
 * {@code samples-added.jsonl}.
 */
class SerializedSamplesTest {
    private static final int STORED = 7300;
    private static final int MESSAGES = 7301;
    private static final List<String> FILES = List.of("samples-0.1.0.jsonl", "samples-added.jsonl");

    /** These two have a binary form of their own. All others are CBOR. */
    private static final Set<String> BUNDLES = Set.of("instrument.bundle/1", "expiry.reports/1");

    /** These are CBOR behind a byte that says whether it is deflated. */
    private static final Set<String> PACKED = Set.of("ledger/1", "checkpoint/1", "index/1");

    /** These are stored beside the journal, so Akka has no binding for them. */
    private static final Set<String> UNBOUND = Set.of("checkpoint/1", "index/1");

    private static final Set<String> DEFAULT_VALUES = Set.of("null", "0", "0.0", "false", "", "[]", "{}");
    private static final ObjectMapper CBOR = new CBORMapper();

    private static ActorSystem system;
    private static Serialization serialization;

    @BeforeAll
    static void start() {
        system = ActorSystem.create(
                "volgrid",
                ConfigFactory.load(ConfigFactory.parseString("akka.actor.provider = local")
                        .withFallback(ConfigFactory.parseResources("volgrid.conf"))));
        serialization = SerializationExtension.get(system);
    }

    @AfterAll
    static void stop() {
        system.terminate();
        system.getWhenTerminated().toCompletableFuture().join();
    }

    static List<SerializedSample> samples() throws IOException {
        List<SerializedSample> samples = new ArrayList<>();
        for (String file : FILES) {
            try (InputStream in = SerializedSamplesTest.class.getResourceAsStream("/compat/" + file)) {
                samples.addAll(new ObjectMapper()
                        .readerFor(SerializedSample.class)
                        .<SerializedSample>readValues(in)
                        .readAll());
            }
        }
        return samples;
    }

    @ParameterizedTest
    @MethodSource("samples")
    void itIsReadAndWrittenBackWithEveryField(SerializedSample sample) throws IOException {
        Object value = read(sample);
        SerializedSample again = SerializedSample.of(serializer(sample.serializer()), value);

        assertKept(sample.manifest() + " as read", sample.holds(), again.holds());
        assertEquals(sample.manifest(), again.manifest());
        if (BUNDLES.contains(sample.manifest())) {
            assertArrayEquals(sample.bytes(), again.bytes(), sample.manifest());
        } else {
            assertKept(sample.manifest() + " as written", cborOf(sample), cborOf(again));
        }
        if (!UNBOUND.contains(sample.manifest())) {
            assertSame(serializer(sample.serializer()), serialization.findSerializerFor(value));
        }
    }

    /** A block that was read keeps its bytes, so writing its record back does not encode the ticks. */
    @Test
    void ticksAreEncodedAsBefore() throws IOException {
        for (Object part : partsOfAllSamples()) {
            if (part instanceof TickBlock block) {
                assertKept(
                        "a block of ticks",
                        CBOR.readTree(Cbor.PLAIN.write(block)),
                        CBOR.readTree(Cbor.PLAIN.write(TickBlock.of(block.ticks()))));
            }
        }
    }

    @Test
    void everyManifestHasASample() throws IOException, IllegalAccessException {
        Set<String> missing = new TreeSet<>(manifests().keySet());
        samples().forEach(sample -> missing.remove(sample.manifest()));

        assertEquals(Set.of(), missing, "add a sample of each to samples-added.jsonl");
    }

    @Test
    void everyComponentAndEnumConstantIsSetInSomeSample() throws IOException, IllegalAccessException {
        Set<Class<?>> types = new HashSet<>();
        manifests().values().forEach(type -> collect(type, types));
        Set<String> missing = new TreeSet<>();
        for (Class<?> type : types) {
            if (type.isEnum()) {
                Stream.of(type.getEnumConstants()).forEach(constant -> missing.add(type.getName() + "." + constant));
            } else if (type.isRecord()) {
                Stream.of(type.getRecordComponents())
                        .forEach(part -> missing.add(type.getName() + "." + part.getName()));
            }
        }
        for (Object part : partsOfAllSamples()) {
            if (part instanceof Enum<?> constant) {
                missing.remove(constant.getDeclaringClass().getName() + "." + constant);
            } else if (part instanceof Record) {
                for (RecordComponent component : part.getClass().getRecordComponents()) {
                    if (!DEFAULT_VALUES.contains(String.valueOf(SerializedSample.get(component, part)))) {
                        missing.remove(part.getClass().getName() + "." + component.getName());
                    }
                }
            }
        }

        assertEquals(Set.of(), missing, "undo the rename, or add a sample that sets each to samples-added.jsonl");
    }

    /** Flyway refuses a database whose migration has changed, if only in a comment. */
    @Test
    void theFirstMigrationIsAsReleased() throws IOException, NoSuchAlgorithmException {
        try (InputStream in = getClass().getResourceAsStream("/volgrid/schema/V1__markets_and_values.sql")) {
            assertEquals(
                    "46d1965916cfc1b43ae81ee04db222f924f1bc56305589b129a4da9e76947b9a",
                    HexFormat.of()
                            .formatHex(MessageDigest.getInstance("SHA-256").digest(in.readAllBytes())));
        }
    }

    private static Serializer serializer(int id) {
        return serialization.serializerByIdentity().apply(id);
    }

    private static Object read(SerializedSample sample) {
        return serialization
                .deserialize(sample.bytes(), sample.serializer(), sample.manifest())
                .get();
    }

    private static List<Object> partsOfAllSamples() throws IOException {
        List<Object> parts = new ArrayList<>();
        samples().forEach(sample -> SerializedSample.describe(read(sample), parts::add));
        return parts;
    }

    /** The serializers do not list their manifests, so this reads their static maps from name to class. */
    private static Map<String, Class<?>> manifests() throws IllegalAccessException {
        Map<String, Class<?>> manifests = new TreeMap<>();
        for (Class<?> owner :
                List.of(serializer(MESSAGES).getClass(), serializer(STORED).getClass(), StoredFormat.class)) {
            for (Field field : owner.getDeclaredFields()) {
                field.setAccessible(true);
                if (Modifier.isStatic(field.getModifiers()) && field.get(null) instanceof Map<?, ?> table) {
                    table.forEach((key, value) -> {
                        if (key instanceof String manifest && value instanceof Class<?> type) {
                            manifests.put(manifest, type);
                        }
                    });
                }
            }
        }
        assertTrue(manifests.keySet().containsAll(Set.of("published", "owned/1")), "a table of manifests has moved");
        return manifests;
    }

    /** Adds the type, and all that a value of it can hold. */
    private static void collect(Type type, Set<Class<?>> types) {
        if (type instanceof ParameterizedType generic && generic.getRawType() != ActorRef.class) {
            Stream.of(generic.getActualTypeArguments()).forEach(argument -> collect(argument, types));
        } else if (type instanceof Class<?> plain && plain.getName().startsWith("io.volgrid.") && types.add(plain)) {
            if (plain.isRecord()) {
                Stream.of(plain.getRecordComponents()).forEach(part -> collect(part.getGenericType(), types));
            } else if (plain.isSealed()) {
                Stream.of(plain.getPermittedSubclasses()).forEach(kind -> collect(kind, types));
            }
        }
    }

    /** Objects may have gained fields, and encoded ticks may have gained bytes at their end. */
    private static void assertKept(String path, JsonNode old, JsonNode now) throws IOException {
        assertFalse(now.isMissingNode(), path + " is gone");
        assertEquals(old.getNodeType(), now.getNodeType(), path);
        if (old.isObject()) {
            for (Map.Entry<String, JsonNode> field : old.properties()) {
                assertKept(path + "." + field.getKey(), field.getValue(), now.path(field.getKey()));
            }
        } else if (old.isArray()) {
            assertEquals(old.size(), now.size(), path);
            for (int i = 0; i < old.size(); i++) {
                assertKept(path + "[" + i + "]", old.get(i), now.get(i));
            }
        } else if (old.isBinary()) {
            byte[] ticks = unpack(old.binaryValue());
            assertArrayEquals(ticks, Arrays.copyOf(unpack(now.binaryValue()), ticks.length), path);
        } else {
            assertEquals(old, now, path);
        }
    }

    private static JsonNode cborOf(SerializedSample sample) throws IOException {
        return CBOR.readTree(PACKED.contains(sample.manifest()) ? unpack(sample.bytes()) : sample.bytes());
    }

    /** Deflated bytes differ between versions of zlib, so they are compared inflated. */
    private static byte[] unpack(byte[] packed) throws IOException {
        InputStream rest = new ByteArrayInputStream(packed, 1, packed.length - 1);
        try (InputStream in = packed[0] == 0 ? rest : new InflaterInputStream(rest)) {
            return in.readAllBytes();
        }
    }
}

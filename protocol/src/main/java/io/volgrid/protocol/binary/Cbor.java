package io.volgrid.protocol.binary;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.dataformat.cbor.databind.CBORMapper;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Function;

/** Records as CBOR, by field name, with every double exact. Unknown fields are skipped, so versions can mix. */
public final class Cbor {
    /** For records that hold no actor reference. */
    public static final Cbor PLAIN = new Cbor(new SimpleModule("plain"));

    private final ObjectMapper mapper;

    /** A codec that also handles the types added to the module with {@link #represent}. */
    public Cbor(SimpleModule module) {
        represent(module, MarketId.class, String.class, MarketId::toString, MarketId::parse);
        represent(module, Levels.class, double[].class, Levels::toArray, Levels::of);
        represent(module, TickBlock.class, byte[].class, TickBlock::bytes, TickBlock::ofBytes);
        representTicks(module, Tick.class);
        mapper = CBORMapper.builder()
                .addModule(module)
                .visibility(PropertyAccessor.IS_GETTER, JsonAutoDetect.Visibility.NONE)
                .defaultPropertyInclusion(
                        JsonInclude.Value.construct(JsonInclude.Include.NON_NULL, JsonInclude.Include.ALWAYS))
                .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
                .build();
    }

    /** Registers a type to be written as a simpler type and converted back when read. */
    public static <T, S> void represent(
            SimpleModule module, Class<T> type, Class<S> simpler, Function<T, S> to, Function<S, T> from) {
        module.addSerializer(type, new JsonSerializer<T>() {
            @Override
            public void serialize(T value, JsonGenerator out, SerializerProvider provider) throws IOException {
                provider.defaultSerializeValue(to.apply(value), out);
            }
        });
        module.addDeserializer(type, new JsonDeserializer<T>() {
            @Override
            public T deserialize(JsonParser in, DeserializationContext context) throws IOException {
                return from.apply(context.readValue(in, simpler));
            }
        });
    }

    public byte[] write(Object record) {
        try {
            return mapper.writeValueAsBytes(record);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public <T> T read(byte[] bytes, Class<T> type) {
        try {
            return mapper.readValue(bytes, type);
        } catch (IOException e) {
            throw new StoredFormatException("cannot read a " + type.getSimpleName() + ": " + e.getMessage(), e);
        }
    }

    /** Registers the type and all its subtypes, since a field may be declared as any kind of tick. */
    private static <T extends Tick> void representTicks(SimpleModule module, Class<T> type) {
        represent(
                module,
                type,
                byte[].class,
                tick -> TickEncoder.encode(List.of(tick)),
                bytes -> type.cast(TickDecoder.decode(bytes).get(0)));
        if (type.isSealed()) {
            for (Class<?> kind : type.getPermittedSubclasses()) {
                representTicks(module, kind.asSubclass(Tick.class));
            }
        }
    }
}

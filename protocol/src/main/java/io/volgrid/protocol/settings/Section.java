package io.volgrid.protocol.settings;

import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueType;
import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Spelling;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One object of a settings file. */
record Section(ConfigObject object) {
    static Section of(ConfigValue value) {
        if (value instanceof ConfigObject object) {
            return new Section(object);
        }
        throw new BadInputException("must be an object in braces");
    }

    /** Runs a step, and puts the key in front of any error. */
    static <T> T at(String key, Supplier<T> step) {
        try {
            return step.get();
        } catch (BadInputException e) {
            throw e.at(Spelling.shorten(key));
        }
    }

    boolean has(String key) {
        ConfigValue value = object.get(key);
        return value != null && value.valueType() != ConfigValueType.NULL;
    }

    void requireOnly(Collection<String> valid) {
        for (String key : new TreeSet<>(object.keySet())) {
            if (!valid.contains(key)) {
                throw Spelling.unknown("key", key, valid);
            }
        }
    }

    /** The key's value parsed by the reader, or null if it is absent. */
    <T> @Nullable T read(String key, Function<String, T> reader) {
        return has(key) ? at(key, () -> reader.apply(text(Objects.requireNonNull(object.get(key))))) : null;
    }

    <T> T read(String key, Function<String, T> reader, T otherwise) {
        return Objects.requireNonNullElse(read(key, reader), otherwise);
    }

    /** A flag, which is off if it is absent. */
    boolean isOn(String key) {
        return read(key, Parameter.flag(key, false).reader(), false);
    }

    /** A list, or comma-separated text as in an environment variable. Empty if the key is absent. */
    List<String> list(String key) {
        return Stream.of(read(key, Function.identity(), "").split(","))
                .map(String::strip)
                .filter(item -> !item.isEmpty())
                .toList();
    }

    /** All keys but the given ones, as parameters. */
    Parameters parametersExcept(Collection<String> others) {
        SortedMap<String, String> values = new TreeMap<>();
        for (String key : object.keySet()) {
            String text = others.contains(key) ? null : read(key, Function.identity());
            if (text != null) {
                values.put(key, text);
            }
        }
        return new Parameters(values);
    }

    /** Visits the sections under a key: an object's in name order, or a list's, each named by its {@code id}. */
    void forEach(String key, BiConsumer<String, Section> reader) {
        if (!has(key)) {
            return;
        }
        at("volgrid." + key, () -> children(Objects.requireNonNull(object.get(key))))
                .forEach((name, value) -> at("volgrid." + key + "." + name, () -> {
                    reader.accept(name, of(value));
                    return name;
                }));
    }

    private static Map<String, ConfigValue> children(ConfigValue value) {
        if (!(value instanceof ConfigList list)) {
            return new TreeMap<>(of(value).object);
        }
        Map<String, ConfigValue> children = new LinkedHashMap<>();
        for (ConfigValue item : list) {
            Section section = of(item);
            String id = section.read("id", Function.identity());
            if (id == null) {
                throw new BadInputException("each entry of the list needs an 'id'");
            }
            if (children.put(id, section.object.withoutKey("id")) != null) {
                throw new BadInputException("'" + Spelling.shorten(id) + "' is defined twice");
            }
        }
        return children;
    }

    private static String text(ConfigValue value) {
        if (value instanceof ConfigList list) {
            return list.stream().map(Section::text).collect(Collectors.joining(","));
        }
        if (value instanceof ConfigObject) {
            throw new BadInputException("must be a value or a list, not an object");
        }
        return value.valueType() == ConfigValueType.NULL ? "" : value.atKey("v").getString("v");
    }
}
